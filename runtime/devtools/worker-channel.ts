// A worker's URL, name and messages belong to the application, so it communicates with its page over a BroadcastChannel
// whose name both derive from the script URL.

import type { PageMessage, PanelMessage } from '../protocol/messages.js';

/** The session that a worker opens itself, because a busy worker cannot receive a panel's `connect`. */
export const EARLY_SESSION = 'early';

/** `worker` is a random id. Other tabs that run the same script are on the channel too. */
export type ChannelMessage = { worker: string } & (
  | { type: 'announce'; startedAt: number; label: string }
  /** A page expects such a worker. Two claims on one worker cancel each other. */
  | { type: 'claim' }
  | { type: 'report'; message: PageMessage }
  | { type: 'request'; message: PanelMessage }
  /** Ends the early session. Sent by an unclaimed worker, or by a page that withdraws its claim. */
  | { type: 'release' }
  /** A page's liveness request, and the worker's response with the same `round`. */
  | { type: 'ping' | 'pong'; round: number }
);

/** Omits the query and the fragment, because a service worker's cache may drop them. */
export function getChannelName({ origin, pathname }: Pick<URL, 'origin' | 'pathname'>): string {
  return `lru-lens ${origin} ${pathname}`;
}

export function createRandomId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join('-');
}
