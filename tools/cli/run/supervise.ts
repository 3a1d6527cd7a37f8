import type { Readable, Writable } from 'node:stream';
import type { ScanReport } from '../../../runtime/protocol/index.js';
import type { RunCommand } from '../command-line.js';
import { readJsonLines } from '../script/json-lines.js';
import {
  type ExitStatus,
  type Message,
  type Request,
  SCRIPT_ID,
  SIGNALS,
  type Signal,
  type Status,
} from '../script/messages.js';
import { Recording } from './recording.js';
import { type LiveSink, ThreadHost } from './thread-host.js';

/** A terminal signals both processes. A script that is not busy has responded within this time. */
const RESPONSE_TIMEOUT_MS = 150;
/** A script that does not respond to an interrupt either is blocked in a system call, such as a read of stdin. */
const INTERRUPT_TIMEOUT_MS = 2000;

/** The script's process, which is the supervisor's child or its parent. */
export interface ScriptProcess {
  pipes: { events: Readable; requests: Readable; control: Writable; responses: Writable };
  /** Node options made it run other code before the script. */
  hasPreloads: boolean;
  /** Resolves when it has exited and its pipes are drained. */
  closed: Promise<ExitStatus>;
  forceKill(): void;
}

export interface Outcome extends ExitStatus {
  recording: Recording;
  isFull: boolean;
  /** The user ended the run, with Ctrl+C or another signal. */
  isStoppedByUser: boolean;
  /** Undefined if the script exited before it sent its last events. */
  status: Status | undefined;
  warnings: Set<string>;
  scan: ScanReport;
}

/** Serves the script's requests and collects its messages until it exits. */
export async function supervise(
  { script, maxEvents }: RunCommand,
  { pipes, hasPreloads, closed, forceKill }: ScriptProcess,
  live: LiveSink | undefined,
): Promise<Outcome> {
  const recording = new Recording(maxEvents);
  const host = new ThreadHost(recording, live);
  const thread = host.addThread({ id: SCRIPT_ID, kind: 'process', label: script, hasPreloads });
  let forcedSignal: Signal | undefined;
  let isStoppedByUser = false;
  const announcedExit = Promise.withResolvers<ExitStatus>();
  let timer: NodeJS.Timeout | undefined;
  let handledAt = -Infinity;

  function onMessage(message: Message): void {
    thread.receive(message);
    if ('exit' in message) announcedExit.resolve(message.exit);
    else if ('handled' in message) {
      handledAt = performance.now();
      clearTimeout(timer);
      timer = undefined;
    }
  }

  function onSignal(signal: Signal): void {
    // A server may handle SIGHUP by reloading its configuration.
    isStoppedByUser ||= signal !== 'SIGHUP';
    if (timer || performance.now() - handledAt < RESPONSE_TIMEOUT_MS) return;
    timer = setTimeout(() => {
      pipes.control.write(`${signal}\n`);
      timer = setTimeout(() => {
        forcedSignal = signal;
        forceKill();
      }, INTERRUPT_TIMEOUT_MS);
    }, RESPONSE_TIMEOUT_MS);
  }

  // A script that is killed resets its pipes.
  for (const pipe of Object.values(pipes)) pipe.on('error', () => {});
  readJsonLines(pipes.events, onMessage);
  readJsonLines(pipes.requests, (request: Request) => void thread.respond(request, pipes.responses));
  for (const signal of SIGNALS) process.on(signal, onSignal);
  try {
    const { code, signal } = await Promise.race([closed, announcedExit.promise]);
    clearTimeout(timer);
    await host.finishRecording();
    return {
      code,
      signal: code === null ? (forcedSignal ?? signal) : null,
      recording,
      isFull: recording.isFull,
      isStoppedByUser: isStoppedByUser || SIGNALS.some((name) => name === signal),
      status: thread.recorder.status,
      warnings: host.warnings,
      scan: host.scan,
    };
  } finally {
    clearTimeout(timer);
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
