// A signal listener runs only when the event loop turns, which never happens in an infinite loop. When the script
// does not respond to a signal, the supervisor notifies a worker thread, which interrupts it through the inspector.
import { constants } from 'node:os';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { isOwnFile, toPosixPath } from '../../plugin/host/own-files.js';
import { INTERRUPT_KEY, type Signal } from './messages.js';

const MAX_FRAMES = 50;
/** V8 infers the name of an anonymous function from the code around it, which may be the transform's. */
const ANONYMOUS_NAME = /<anonymous>$|__lens/;

export interface SignalHost {
  /** Runs `action` now, or as soon as the recorder has finished sending. */
  runWhenIdle(action: () => void): void;
  /** The script has its own handler for `signal`. */
  onHandled(signal: Signal): void;
  /** The process dies of `signal` when this returns. */
  onFatal(signal: Signal, frames: string[]): void;
}

/** Returns the script's frames of the current stack, with paths relative to the working directory. */
function getScriptFrames(): string[] {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = MAX_FRAMES;
  const stack = String(new Error().stack);
  Error.stackTraceLimit = limit;
  return [...stack.matchAll(/^ +at (?:(.*?) \()?((?:file:|\/|\w:\\).*):(\d+):\d+\)?$/gm)].flatMap(
    ([, name, file, line]) => {
      const path = file.startsWith('file:') ? fileURLToPath(file) : file;
      const location = `${toPosixPath(relative(process.cwd(), path))}:${line}`;
      return isOwnFile(path) ? [] : [!name || ANONYMOUS_NAME.test(name) ? location : `${name} (${location})`];
    },
  );
}

/** Notifies `host` before one of `signals` terminates the process. The script's own handlers work as usual. */
export function catchSignals(signals: readonly Signal[], controlDescriptor: number, host: SignalHost): void {
  /** Signals whose handler has not run yet, because the script is busy. */
  const pendingSignals = new Set<Signal>();
  const listeners = new Set<unknown>();
  const { kill } = process;
  const hasHandler = (signal: Signal): boolean =>
    process.listeners(signal).some((listener) => !listeners.has(listener));

  function terminate(signal: Signal, frames: string[]): void {
    host.onFatal(signal, frames);
    // With no listener, the signal has its default action again.
    process.removeAllListeners(signal);
    kill(process.pid, process.platform === 'win32' ? 'SIGTERM' : signal);
  }

  function listen(signal: Signal): void {
    const listener = (): void => {
      listeners.delete(listener);
      pendingSignals.delete(signal);
      if (!hasHandler(signal)) terminate(signal, []);
      host.onHandled(signal);
      process.nextTick(listen, signal);
    };
    listeners.add(listener);
    // It is removed while the script's handlers run: some exit only if they are the sole listener.
    process.prependOnceListener(signal, listener);
  }

  function interrupt(signal: Signal): void {
    const frames = getScriptFrames();
    host.runWhenIdle(() => {
      if (!hasHandler(signal) || pendingSignals.has(signal)) terminate(signal, frames);
      pendingSignals.add(signal);
      host.onHandled(signal);
      // The signal may have been sent to the supervisor alone.
      kill(process.pid, signal);
    });
  }

  for (const signal of signals) listen(signal);
  // A script that signals itself dies at once under plain Node. The listener above would let it run on.
  process.kill = (pid, signal): true => {
    const isSent = (name: Signal): boolean =>
      name === (signal || 'SIGTERM') || constants.signals[name] === signal;
    const name = Number(pid) === process.pid && signal !== 0 ? signals.find(isSent) : undefined;
    if (name && !hasHandler(name)) terminate(name, []);
    return kill(pid, signal);
  };
  Object.defineProperty(globalThis, Symbol.for(INTERRUPT_KEY), { value: interrupt });
  // The empty `env` keeps the preloads in NODE_OPTIONS from running again. If the thread fails to start, the
  // supervisor kills a busy script and reports the events that it has received.
  const options = { execArgv: [], env: {}, workerData: controlDescriptor };
  new Worker(new URL('./interrupt-thread.js', import.meta.url), options).on('error', () => {}).unref();
}
