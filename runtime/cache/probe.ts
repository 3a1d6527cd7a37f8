import type { EventFields } from '../protocol/event-fields.js';
import type { CacheInfo, CacheMetadata } from '../protocol/events.js';
import type { ListStructure } from '../protocol/list-structure.js';

/** Receives a cache's events. An unwatched cache has no probe, which costs one check per operation. */
export interface Probe {
  /**
   * Call it right after the change that it reports.
   *
   * @param code A kind and flags from event-codes.ts.
   * @param key The key itself; for a call, its only argument or its CallKey.
   * @param value The value, result or error; for NOTICE, a Notice; for STRUCTURE, a ListStructure of raw keys.
   * @param amount With CALL, the depth. Otherwise as `CacheEvent.amount`.
   * @returns True if it paused at a breakpoint, during which the cache may have been edited.
   */
  record(code: number, key: unknown, value: unknown, amount: number, fields?: ProbeFields): boolean;
  /** A hit that reports no event, because the caches are isolated, is about to serve `value`. */
  recordUncountedHit?(key: unknown, value: unknown): void;
  /** Whether no panel or recording reads the events now. */
  isIdle?(): boolean;
}

/** An event's fields as a cache reports them. `args` is an only argument or a CallKey, as a key is. */
export type ProbeFields = Omit<EventFields, 'args' | 'older'> & { args?: unknown; older?: unknown };

// These two are plain fields, because they must be updated where a function call would overflow the stack.

/** How many watched memoized calls are running. */
export const callStack: { depth: number } = { depth: 0 };

/**
 * A cache whose change goes unreported, because `record` threw, increments its `droppedEventCount` and `total`.
 * Watchers check only this total, and when it has grown they look for the caches to mark a gap in.
 */
export const droppedEvents: { total: number } = { total: 0 };

/**
 * The number of running `recordTrace` recordings, whose `calls` include the error of a call that threw. Reading an
 * error takes a catch and a rethrow, which moves the line that the engine reports if the error is uncaught. So
 * watchers that the program did not start itself (the panel and the command) leave errors unread.
 */
export const errorReaders: { count: number } = { count: 0 };

export interface TargetEntry {
  key: unknown;
  /** With RESOLVED, what the entry's promise resolved to. */
  value: unknown;
  hits: number;
  /** Any of FROM_PANEL, PINNED, PENDING and RESOLVED. */
  flags: number;
  /** Epoch milliseconds, or 0 for never. */
  expiresAt: number;
  weight?: number;
}

/** Steps through the unpinned entries, each in O(1). */
export interface EntryOrder {
  getNewest(): TargetEntry | undefined;
  getOldest(): TargetEntry | undefined;
  /** Returns the next older entry. */
  getOlder(key: unknown): TargetEntry | undefined;
  getNewer?(key: unknown): TargetEntry | undefined;
}

/** An entry for undo to restore: just ahead of the entry with this key, at the end, or at its current position. */
export interface Placement {
  entry: TargetEntry;
  older: { key: unknown } | 'end' | 'same';
}

/**
 * A cache as its watchers see it. Reading changes nothing. Each edit reports its own events, FROM_PANEL.
 * An edit that is absent has its reason in `metadata.lacks`.
 */
export interface Target {
  probe: Probe | undefined;
  readonly metadata: CacheMetadata;
  /** How many of its changes went unreported: see `droppedEvents`. */
  readonly droppedEventCount: number;
  info(): CacheInfo;
  /** Most recent first, then the pinned entries. */
  list(): TargetEntry[];
  /** In O(1). Without it, each command reads the whole list. */
  findEntry?(key: unknown): TargetEntry | undefined;
  /** Without it, undo restores entries at the end. */
  readonly order?: EntryOrder;
  /** Returns the total weight, in O(1). */
  getWeight?(): number;
  /** Returns the defects that the last STRUCTURE event reported, or undefined if there are none. */
  getStructure?(): ListStructure<unknown> | undefined;

  /** Reports the changes that no operation has revealed. It is called periodically while a panel is connected. */
  sweep?(): void;

  /** Replaces an entry's value in place, or adds an entry at the front. */
  write?(key: unknown, value: unknown): void;
  deleteEntry?(key: unknown): void;
  promote?(key: unknown): void;
  clear?(): void;
  setMaxSize?(maxSize: number): void;
  /** Replaces the unpinned entries and the counts, for undo. It reports nothing: take a snapshot after. */
  restore?(entries: TargetEntry[], info: CacheInfo): void;
  /** As `restore`, for a few entries, in turn and each in O(1). It sets the count of evictions too. */
  restoreEntries?(placements: Placement[], evictions: number): void;

  /** Runs the application's callbacks that the edits above have queued. Call it once a command is done. */
  afterEdit?: () => void;

  /** For a function: the original, and the key that a call with these arguments has. */
  readonly fn?: (...args: never[]) => unknown;
  createCallKey?(args: unknown[]): unknown;
  /** Runs the original for this key and returns its result, without storing it. */
  recompute?(key: unknown): unknown;
  /** Until the result is called, it reports and counts nothing. That call restores its entries. */
  isolate?(): () => void;
  /** It reports a mutated result by itself. */
  readonly checksResults?: boolean;
  /** Its callers are meant to mutate its values. */
  readonly hasMutableValues?: boolean;
}

/** What the registry knows of a cache. `getTarget`, in the devtools, makes a Target of it. */
export type RegisteredCache = Pick<Target, 'probe' | 'metadata' | 'info'>;
