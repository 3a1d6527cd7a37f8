/** What an adapter calls, each time right after the change that it reports. Keys compare as in a Map. */
export interface Report {
  /** A lookup found the key. It moves to the front, unless the order is `insertion`. */
  hit(key: unknown): void;
  miss(key: unknown): void;
  /** A value was stored. `evicted` has the keys that were evicted for it. */
  put(key: unknown, value: unknown, details?: PutDetails): void;
  /** An entry left. A key that was not there is ignored. */
  remove(key: unknown, cause: RemovalCause): void;
  /** An entry went to the front with no lookup. */
  move(key: unknown): void;
  clear(): void;
}

export type RemovalCause = 'delete' | 'eviction' | 'expiry';

export interface PutDetails {
  evicted?: readonly unknown[];
  /** An existing entry kept its position. The default is true where the order is `insertion`. */
  inPlace?: boolean;
  /** Epoch milliseconds. */
  expiresAt?: number;
}

export interface AdapterEntry {
  key: unknown;
  value: unknown;
  /** Epoch milliseconds. */
  expiresAt?: number;
}

/** One observed cache. Each edit must report what it changes; the panel explains those that are left out. */
export interface Attachment {
  /** Newest first. It must change nothing. It is read at the start, and when `size` shows a missed change. */
  entries(): Iterable<AdapterEntry>;
  size(): number;
  /** Undoes all that `attach` did. */
  detach(): void;
  /** The most entries that it holds. The default is Infinity. */
  maxSize?: number;
  /** `insertion` when a hit does not reorder. The default is `recency`. */
  order?: 'recency' | 'insertion';

  /** Replaces or adds an entry. `expiresAt` is given when undo brings back an entry that had one. */
  set?(key: unknown, value: unknown, expiresAt?: number): void;
  delete?(key: unknown): void;
  /** Moves an entry to the front. */
  promote?(key: unknown): void;
  clear?(): void;
}

/** Teaches `observe` one library. */
export interface Adapter<Cache extends object> {
  /** The library's name, as the panel shows it. */
  library: string;
  /** Starts to report the cache's operations. It must alter none of their results. */
  attach(cache: Cache, report: Report): Attachment;
}
