// Instruments a worker thread or a child process of the script. It installs no signal listener and holds no handle
// that keeps the event loop alive, so the descendant exits exactly as under plain Node. Since it may therefore be
// terminated without notice, it sends its events promptly.
import { openSync, realpathSync } from 'node:fs';
import { Socket } from 'node:net';
import { basename, isAbsolute } from 'node:path';
import { isMainThread, parentPort, threadId } from 'node:worker_threads';
import { isOwnFile } from '../../plugin/host/own-files.js';
import { Connection } from './connection.js';
import { EventSender } from './event-sender.js';
import { installExitHook } from './exit-hook.js';
import { followChildProcesses } from './follow-child-processes.js';
import { followWorkers } from './follow-workers.js';
import type { DescendantSettings, Hello } from './messages.js';
import { registerModuleHooks } from './module-hooks.js';
import { serveCommands } from './serve-commands.js';
import { installStackTraceMapping } from './stack-traces.js';

const PRELOAD_OPTION = /(?:^|\s)(?:-r|--(?:require|import|(?:experimental-)?loader))(?:[=\s]|$)/;

/** Returns a blocking descriptor, or undefined. Node has no public way to use a Unix socket synchronously. */
function openSocket(path: string): number | undefined {
  try {
    if (process.platform === 'win32') return openSync(path, 'r+');
    // libuv calls connect(2) at once. A paused socket never reads, so the responses are left for `readSync`.
    const socket = new Socket().on('error', () => {}).pause();
    const handle = Reflect.get(socket.connect(path).unref(), '_handle');
    return handle.setBlocking(true) === 0 ? handle.fd : undefined;
  } catch {
    return undefined;
  }
}

function createHello({ workerPath }: DescendantSettings): Hello {
  const path = (isMainThread ? process.argv[1] : workerPath) ?? '';
  const name = isAbsolute(path) ? basename(path) : '[eval]';
  return {
    id: `${process.pid}-${threadId}-${process.hrtime.bigint()}`,
    kind: isMainThread ? 'process' : 'worker',
    label: `${name} (${isMainThread ? `pid ${process.pid}` : `thread ${threadId}`})`,
    hasPreloads: PRELOAD_OPTION.test([process.env.NODE_OPTIONS, ...process.execArgv].join(' ')),
  };
}

/** Whether this process is another `lru-lens` command, which instruments its own script. */
function isOwnCommand(): boolean {
  try {
    return isMainThread && isOwnFile(realpathSync(process.argv[1]));
  } catch {
    return false;
  }
}

/** A parent often terminates its descendant as soon as it has the result, so the events are sent first. */
function flushBeforeMessages({ recorder }: EventSender): void {
  const handler: ProxyHandler<(...args: never[]) => unknown> = {
    apply(send, receiver, args): unknown {
      recorder.readBatches(false);
      return Reflect.apply(send, receiver, args);
    },
  };
  if (process.send) process.send = new Proxy(process.send, handler) as typeof process.send;
  if (parentPort) {
    const value = new Proxy(parentPort.postMessage, handler);
    Object.defineProperty(parentPort, 'postMessage', { value, writable: true, configurable: true });
  }
}

export function instrumentDescendant(settings: DescendantSettings): void {
  const descriptor = isOwnCommand() ? undefined : openSocket(settings.socketPath);
  if (descriptor === undefined) return;
  const connection = new Connection({ events: descriptor, requests: descriptor, responses: descriptor });
  const hello = createHello(settings);
  connection.enqueue({ hello });
  connection.flush();
  if (connection.isClosed) return;

  // The supervisor applies --max-events to the sum of all threads.
  const sender = new EventSender(connection, { maxEvents: Infinity, open: settings.open });
  sender.startStreaming();
  if (settings.open) serveCommands(hello.id, settings.socketPath, sender.recorder, connection);
  flushBeforeMessages(sender);
  installExitHook(sender, settings.verify);
  const getSettings = (): DescendantSettings | undefined => (connection.isClosed ? undefined : settings);
  followChildProcesses(getSettings);
  followWorkers(getSettings, true);
  installStackTraceMapping();
  registerModuleHooks(connection);
}
