// The HTTP transport of `lru-lens run --open`. The command reads each thread's batches once, and streams them to every
// tab as lines of JSON. A tab's transport puts them into sessions, and posts its requests as PanelMessages.

import { BatchEncoder, type EncodedBatch } from '../batch-encoder.js';
import { GAP } from '../event-codes.js';
import type { BatchBody, PageReport, Reply } from '../messages.js';
import { REPLY } from '../wire-format.js';

export type { BatchBody, EncodedBatch, PageReport };

export const SERVER_PATHS = {
  /** GET: the stream of ServerMessages. With `run` and `position` it resumes an earlier stream. */
  events: '/events',
  /** POST: one PanelMessage, from the tab named by `tab`. */
  commands: '/commands',
  /** POST: exchanges the single-use ticket for the token. */
  token: '/token',
} as const;

export const MAX_REQUEST_BYTES: number = 4 * 2 ** 20;

export type ServerMessage =
  /** The first message. `run` identifies the command's process, and `tab` this stream. `end` is the newest position. */
  | { type: 'start'; run: string; tab: string; script: string; end: number }
  | { type: 'hello'; source: string; kind: 'process' | 'worker'; label: string }
  | ({ type: 'batch'; source: string } & BatchBody)
  | { type: 'reply'; source: string; id: number; reply: Reply }
  | { type: 'bye'; source: string; time: number }
  /**
   * The history before these sequence numbers has been discarded, and any source that is not listed has exited by `time`.
   * A snapshot of each cache follows.
   */
  | { type: 'skip'; sources: { source: string; next: number; time: number }[]; time: number }
  /** The script, which is `source`, has exited. */
  | { type: 'exit'; source: string; reason: string }
  /** Too many tabs are open, and this one must not reconnect by itself. */
  | { type: 'displaced' }
  /** The messages since the last commit take effect together. A stream can resume from `position`. */
  | { type: 'commit'; position: number };

export function encodeReply(id: number, reply: Reply): EncodedBatch {
  const encoder = new BatchEncoder();
  encoder.writeControl(REPLY, [id, reply]);
  return encoder.finish()[0];
}

export function encodeGap(droppedEventCount: number, time: number): EncodedBatch {
  const encoder = new BatchEncoder();
  encoder.begin();
  encoder.writeEvent(GAP, 0, time, droppedEventCount, undefined, undefined);
  return encoder.finish()[0];
}
