import type { Agent } from './agent.js';
import { createWorkerAgent } from './worker-agent.js';
import { type ChannelMessage, createRandomId, getChannelName } from './worker-channel.js';

/** The timeout runs twice, so that a claim that arrived while the worker was busy is handled in between. */
const CLAIM_WAIT_MS = 2000;

/** Copies of the runtime in one worker share an id and announce themselves once. */
const WORKER_ID = Symbol.for('lru-lens.worker');

/** Flushes the worker's events before it can be terminated without notice. */
function flushBeforeEnding(agent: Agent): void {
  // A page often terminates a worker as soon as it has the result.
  self.postMessage = new Proxy(self.postMessage, {
    apply(post, receiver, args): void {
      agent.flush();
      Reflect.apply(post, receiver, args);
    },
  });
  // After `close`, the current task continues but the channel is closed, so `close` is deferred to a microtask.
  self.close = new Proxy(self.close, {
    apply(close): void {
      queueMicrotask((): void => {
        agent.stop();
        close();
      });
    },
  });
}

/** Connects this dedicated worker's caches to its page. Only a page that watches workers listens. */
export function linkWorker(): void {
  if (typeof BroadcastChannel !== 'function') return;
  const channel = new BroadcastChannel(getChannelName(location));
  const post = (message: ChannelMessage): void => channel.postMessage(message);
  const label = String(self.name || location.pathname.slice(location.pathname.lastIndexOf('/') + 1));
  const scope = globalThis as { [WORKER_ID]?: string };
  const worker = scope[WORKER_ID] ?? createRandomId();
  if (!scope[WORKER_ID]) {
    Object.defineProperty(scope, WORKER_ID, { value: worker });
    post({ type: 'announce', worker, label, startedAt: Date.now() - performance.now() });
  }
  let isClaimed = false;

  const agent = createWorkerAgent(label, (message) => post({ type: 'report', worker, message }));
  channel.onmessage = ({ data }: MessageEvent<ChannelMessage | null>): void => {
    if (data?.worker !== worker) return;
    isClaimed = true;
    if (data.type === 'request') agent.receive(data.message);
    else if (data.type === 'release') agent.endEarlySession();
    else if (data.type === 'ping') post({ ...data, type: 'pong' });
  };

  const expireIfUnclaimed = (): void => {
    if (isClaimed) return;
    agent.endEarlySession();
    post({ type: 'release', worker });
  };
  setTimeout(() => setTimeout(expireIfUnclaimed, CLAIM_WAIT_MS), CLAIM_WAIT_MS);
  flushBeforeEnding(agent);
}
