import {
  isPanelMessage,
  type PageMessage,
  PROTOCOL_VERSION,
  type UnwatchedReason,
} from '../protocol/messages.js';
import { type ChannelMessage, createRandomId, getChannelName } from './worker-channel.js';
import { WorkerGroup } from './worker-group.js';

/** A window property, because a second copy of the runtime would make a conflicting claim on every worker. */
const WATCHING = Symbol.for('lru-lens.watchWorkers');

const groups = new Map<string, WorkerGroup>();
/** One hello per reason, because a page may create thousands of such workers. */
const unwatched = new Map<UnwatchedReason, PageMessage>();
/** Weak, so that an unreferenced worker can be collected. */
const endCallbacks = new WeakMap<Worker, () => void>();
let collected: FinalizationRegistry<() => void> | undefined;

const toPanel = (message: PageMessage): void => window.postMessage(message, '*');

function reportUnwatched(reason: UnwatchedReason, worker: string): void {
  if (unwatched.has(reason)) return;
  const address = { lruLens: PROTOCOL_VERSION, to: 'panel', source: createRandomId() } as const;
  const hello: PageMessage = { ...address, type: 'hello', worker, unwatched: reason };
  unwatched.set(reason, hello);
  toPanel(hello);
}

function handlePanelMessage({ source, data }: MessageEvent): void {
  if (source !== window || !isPanelMessage(data)) return;
  if (data.type === 'discover') unwatched.forEach(toPanel);
  for (const group of groups.values()) group.handlePanelMessage(data);
}

function getGroup(script: URL): WorkerGroup {
  const name = getChannelName(script);
  const known = groups.get(name);
  if (known) return known;
  const channel = new BroadcastChannel(name);
  const group = new WorkerGroup({
    toChannel: (message) => channel.postMessage(message),
    toPanel,
    onClaimConflict: (label) => reportUnwatched('contested', String(label)),
    onEmpty(): void {
      channel.close();
      if (groups.get(name) === group) groups.delete(name);
    },
  });
  channel.onmessage = ({ data }: MessageEvent<ChannelMessage | null>): void => {
    if (data) group.handleChannelMessage(data);
  };
  groups.set(name, group);
  return group;
}

function registerWorker(worker: Worker, url: unknown, createdAt: number): void {
  window.addEventListener('message', handlePanelMessage);
  const script = new URL(String(url), document.baseURI);
  if (script.protocol === 'data:') {
    reportUnwatched('unreachable', 'data:');
    return;
  }
  const end = getGroup(script).add(createdAt);
  endCallbacks.set(worker, end);
  collected?.register(worker, end);
  worker.addEventListener('error', (event: Event): void => {
    // A plain Event means that the script failed to load. A worker keeps running after an ErrorEvent.
    if (event.isTrusted && !(event instanceof ErrorEvent)) end();
  });
}

/**
 * Shows in the panel the caches of dedicated workers that this page creates from now on, if they also import
 * `lru-lens/devtools`. It does not change a worker's URL, options or messages. It has no effect outside a page or when
 * called again.
 */
export function watchWorkers(): void {
  if (typeof window === 'undefined' || typeof window.Worker !== 'function' || WATCHING in window) return;
  Object.defineProperty(window, WATCHING, { value: true });
  if (typeof FinalizationRegistry === 'function') collected = new FinalizationRegistry((end) => end());
  // A test double of Worker may lack `terminate`.
  if (Worker.prototype?.terminate) {
    Worker.prototype.terminate = new Proxy(Worker.prototype.terminate, {
      apply(terminate, worker: Worker, args): unknown {
        const result: unknown = Reflect.apply(terminate, worker, args);
        endCallbacks.get(worker)?.();
        return result;
      },
    });
  }
  window.Worker = new Proxy(Worker, {
    construct(original, args, subclass): Worker {
      const createdAt = Date.now();
      const worker: Worker = Reflect.construct(original, args, subclass);
      try {
        registerWorker(worker, args[0], createdAt);
      } catch {
        // The worker has started, and runs unwatched.
      }
      return worker;
    },
  });
}
