import { type PanelMessage, REQUEST_VERSION } from '../../../runtime/protocol/index.js';

type SessionMessage = Exclude<PanelMessage, { type: 'discover' }>;

/** Far more requests than a user can send before a pause is detected. */
const MAX_QUEUED_REQUESTS = 64;

interface SessionState {
  session: string;
  acknowledged: number;
  connect?: SessionMessage;
  requests: SessionMessage[];
}

/**
 * The messages that one frame may not have received. One sent by port just before a pause is queued until the
 * page resumes, and the page ignores a command that arrives after a later one. So they are resent through the hook.
 */
export class MessageQueue {
  readonly #bySource = new Map<string, SessionState>();

  add(message: PanelMessage): void {
    if (message.type === 'discover') return;
    let state = this.#bySource.get(message.source);
    if (message.type === 'disconnect') {
      if (state?.session === message.session) this.#bySource.delete(message.source);
      return;
    }
    if (state?.session !== message.session) {
      state = { session: message.session, acknowledged: 0, requests: [] };
      this.#bySource.set(message.source, state);
    }
    if (message.type === 'connect') state.connect = message;
    if (message.type === 'ack') {
      state.acknowledged = Math.max(state.acknowledged, message.batch);
      // An `ack` implies a batch, so the page has received the `connect`.
      state.requests = state.requests.filter((request) => request.type !== 'connect');
    } else if (state.requests.push(message) > MAX_QUEUED_REQUESTS) {
      state.requests.shift();
    }
  }

  /** Returns each session's `connect`. Sent after `takeMessages()`, it makes the page resend unacknowledged batches. */
  listConnectMessages(): PanelMessage[] {
    return [...this.#bySource.values()].flatMap(({ connect }) => connect ?? []);
  }

  /** Dequeues the requests in order, and adds each session's last `ack`, which requests the later batches. */
  takeMessages(): PanelMessage[] {
    return [...this.#bySource].flatMap(([source, { session, acknowledged, requests }]): PanelMessage[] => [
      ...requests.splice(0),
      { lruLens: REQUEST_VERSION, to: 'page', source, session, type: 'ack', batch: acknowledged },
    ]);
  }
}
