import type { Target, TargetEntry } from '../cache/probe.js';
import type { CacheMetadata } from '../protocol/events.js';
import type { Attachment } from './adapter.js';
import type { CacheTracker } from './cache-tracker.js';
import type { Library } from './library.js';

/** What built-in adapters may provide in addition to the public `Attachment`. */
export interface FullAttachment extends Attachment, Pick<Target, 'fn' | 'createCallKey' | 'recompute'> {
  metadata?: Partial<CacheMetadata>;
  resize?(maxSize: number): void;
  /** Stores an entry that undo brings back, where `set` would lose something of it. */
  restoreEntry?(entry: TargetEntry): void;
  /** Moves an entry to just ahead of `older`, or with none to the end, in O(1). It reports nothing. */
  moveEntry?(key: unknown, older: { key: unknown } | undefined): void;
  /** For a library that cannot do that: gives it the shadow's order, in which only these newest keys are out of place. */
  reorderEntries?(oldestFirst: unknown[]): void;
}

export interface BuiltInAdapter {
  /** The library's name, as the panel shows it. */
  name: string;
  /** Recognizes a cache by its shape. It must change nothing. */
  accepts(candidate: object): boolean;
  attach(cache: never, tracker: CacheTracker): FullAttachment;
}

/** The registration of one cache library, which `observe` and the build plugin both read. */
export interface CacheLibrary extends Library, BuiltInAdapter {}
