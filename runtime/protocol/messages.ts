// Every message may arrive twice, by postMessage and by the synchronous hook, and is acted on once.

import type { SkippedCode } from './scan-report.js';

/**
 * The version in each of a page's messages. The panel reads no other, so increment it whenever a page and a panel
 * of different releases could misread each other.
 */
export const PROTOCOL_VERSION = 3;

/** The version in a panel's messages. It never changes, so that any runtime answers `discover` with its version. */
export const REQUEST_VERSION = 1;

/** The global through which a panel reaches a page that is paused in the debugger. */
export const HOOK_NAME = '__LRU_LENS__';

/** Set to true before the page's scripts run, it makes the runtime keep all events for the first panel. */
export const HOLD_NAME = '__LRU_LENS_HOLD__';

export interface Hook {
  /**
   * Delivers a JSON array of PanelMessages to every copy of the runtime in this window. Returns a JSON
   * array of PageMessages: each copy's hello, and the unacknowledged batches of the sessions addressed.
   */
  exchange(messages: string): string;
  /** The function that the last `source` command asked for, for DevTools' `inspect()`. */
  inspected?: unknown;
  /** Present if the plugin is running. Each file that it scanned calls this when it is evaluated. */
  addScan?(file: string | null, skipped: SkippedCode[]): void;
  /** Present if the plugin is running. Returns a ScanReport as JSON. */
  getScanReport?(): string;
}

export type PanelRequest =
  /** Starts a session with the events from sequence number `from` on. A repeat requests a resend. */
  | { type: 'connect'; from: number }
  /** Every batch up to and including this one has been replayed. */
  | { type: 'ack'; batch: number }
  | { type: 'resync' }
  | { type: 'disconnect' }
  /** Replaces the session's breakpoints by cache name, which also apply to later caches and the next load. */
  | { type: 'persistent-breakpoints'; caches: [name: string, breakpoints: unknown][] }
  /** Ids increase within a session. The reply is sent in a batch, after the events that the command caused. */
  | { type: 'command'; id: number; cache: number; command: unknown };

export type PanelMessage = { lruLens: number; to: 'page' } & (
  | { type: 'discover' }
  | ({ source: string; session: string } & PanelRequest)
);

export interface BatchBody {
  /** Packed records: see wire-format.ts. */
  records: string;
  /** The strings that the records refer to, concatenated. */
  text: string;
  /** The sequence number that follows this batch's last event. */
  next: number;
}

export interface Batch extends BatchBody {
  session: string;
  /** From 1 within a session. */
  batch: number;
  /** The page's `Date.now()` as it sent this. */
  clock?: number;
}

/** `unreachable`: its URL gives it an origin of its own. `contested`: another tab claimed it too. */
export const UNWATCHED_REASONS = ['unreachable', 'contested'] as const;
export type UnwatchedReason = (typeof UNWATCHED_REASONS)[number];

export type PageReport =
  /**
   * Sent with a source's first cache, and in answer to `discover`. `worker` is the worker's name, and `version`
   * the package's. With `unwatched` the page reports a worker that it cannot watch, and only a `bye` follows.
   */
  | { type: 'hello'; version?: string; worker?: string; unwatched?: UnwatchedReason }
  | ({ type: 'batch' } & Batch)
  /** `time` is when the source ended, in epoch milliseconds, if that was before this message. */
  | { type: 'bye'; time?: number };

export type PageMessage = { lruLens: number; to: 'panel'; source: string } & PageReport;

export type Reply = { ok: true; result: unknown } | { ok: false; error: string };

type Fields = Record<string, unknown>;

const isId = (value: unknown): boolean => typeof value === 'string' && value !== '' && value.length <= 64;
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;

function isAddressedTo(data: unknown, to: string): data is Fields & { lruLens: number } {
  if (typeof data !== 'object' || data === null) return false;
  return (data as Fields).to === to && isCount((data as Fields).lruLens) && (data as Fields).lruLens !== 0;
}

export function isPanelMessage(data: unknown): data is PanelMessage {
  if (!isAddressedTo(data, 'page') || data.lruLens !== REQUEST_VERSION) return false;
  if (data.type === 'discover') return true;
  if (!isId(data.source) || !isId(data.session)) return false;
  switch (data.type) {
    case 'connect':
      return isCount(data.from);
    case 'ack':
      return isCount(data.batch);
    case 'command':
      return isCount(data.id) && isCount(data.cache);
    case 'persistent-breakpoints':
      return Array.isArray(data.caches);
    default:
      return data.type === 'resync' || data.type === 'disconnect';
  }
}

/** From a runtime of another PROTOCOL_VERSION only hello and bye pass, so that the panel can report the mismatch. */
export function isPageMessage(data: unknown): data is PageMessage {
  if (!isAddressedTo(data, 'panel') || !isId(data.source)) return false;
  switch (data.type) {
    case 'hello':
      return [data.worker, data.version].every((text) => text === undefined || typeof text === 'string');
    case 'batch':
      return (
        data.lruLens === PROTOCOL_VERSION &&
        isId(data.session) &&
        isCount(data.batch) &&
        isCount(data.next) &&
        typeof data.records === 'string' &&
        typeof data.text === 'string'
      );
    default:
      return data.type === 'bye' && (data.time === undefined || Number.isFinite(data.time));
  }
}
