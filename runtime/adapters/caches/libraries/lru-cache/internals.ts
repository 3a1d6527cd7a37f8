import { PENDING } from '../../../../protocol/event-codes.js';
import type { FullEntry } from '../../../cache-tracker.js';

/** What `LRUCache.unsafeExposeInternals` gives in versions 8 to 11. The tail is the newest entry. */
interface Exposed {
  keyMap: Map<unknown, number>;
  keyList: unknown[];
  valList: unknown[];
  starts: number[] | undefined;
  ttls: number[] | undefined;
  sizes: number[] | undefined;
  /** Towards the tail, and towards the head. */
  next: number[];
  prev: number[];
  readonly head: number;
  readonly tail: number;
  isBackgroundFetch(value: unknown): boolean;
  isStale(index: number): boolean;
  moveToTail(index: number): void;
  indexes(options: { allowStale: boolean }): Iterable<number>;
}

export interface LibraryCache {
  readonly max: number;
  readonly maxSize: number;
  readonly maxEntrySize?: number;
  readonly size: number;
  readonly fetchMethod: unknown;
  readonly perf?: { now(): number };
  ttl: number;
  ttlAutopurge: boolean;
  allowStale: boolean;
  set(key: unknown, value: unknown, options?: { ttl?: number; size?: number }): unknown;
  delete(key: unknown): boolean;
  clear(): void;
}

export interface LookupOptions {
  allowStale?: boolean;
  forceRefresh?: boolean;
}

type LibraryClass = { unsafeExposeInternals?(cache: object): Exposed };

/** Version 7 has the same fields, in the open. Its first releases lack some, and are left alone. */
function isVersion7(cache: object): boolean {
  const fields = ['keyMap', 'keyList', 'valList', 'next', 'prev', 'head', 'tail', 'noDeleteOnStaleGet'];
  return (
    fields.every((name) => Object.hasOwn(cache, name)) &&
    'isBackgroundFetch' in cache &&
    'moveToTail' in cache
  );
}

export function expose(cache: object): Exposed | undefined {
  try {
    if (isVersion7(cache)) return cache as Exposed;
    return (cache.constructor as LibraryClass).unsafeExposeInternals?.(cache);
  } catch {
    // A Proxy around the cache has none of its private fields.
    return undefined;
  }
}

/** Reads an lru-cache without changing it. */
export class Internals {
  exposed: Exposed;
  readonly #cache: LibraryCache;

  constructor(cache: LibraryCache) {
    this.#cache = cache;
    this.exposed = expose(cache) as Exposed;
  }

  indexOf(key: unknown): number | undefined {
    return Map.prototype.get.call(this.exposed.keyMap, key);
  }

  /** Newest first. It stops at the size, since a bug in version 7 can make the list cyclic. */
  indexes(): number[] {
    const indexes: number[] = [];
    for (const index of this.exposed.indexes({ allowStale: true })) {
      if (indexes.push(index) >= this.#cache.size) break;
    }
    return indexes;
  }

  /** When an entry goes stale on the library's clock, or 0 for never. */
  getDeadline(index: number): number {
    // The first entry with a ttl makes the library allocate these arrays, and define this method.
    if (!this.exposed.ttls && Object.hasOwn(this.#cache, 'getRemainingTTL')) {
      this.exposed = expose(this.#cache) as Exposed;
    }
    const { ttls, starts } = this.exposed;
    return ttls?.[index] && starts ? starts[index] + ttls[index] : 0;
  }

  getEntry(index: number): FullEntry {
    const value = this.exposed.valList[index];
    const deadline = this.getDeadline(index);
    return {
      key: this.exposed.keyList[index],
      value,
      flags: this.exposed.isBackgroundFetch(value) ? PENDING : 0,
      weight: this.exposed.sizes?.[index],
      expiresAt: deadline && Math.round(Date.now() + deadline - (this.#cache.perf ?? performance).now()),
    };
  }

  hasExpired(key: unknown): boolean {
    const index = this.indexOf(key);
    return index !== undefined && this.getDeadline(index) !== 0 && this.exposed.isStale(index);
  }

  /** Whether a `delete` of this key is the purge timer's. From version 10.3 on, that calls no public method. */
  isPurged(key: unknown): boolean {
    return this.#cache.ttlAutopurge && !('memo' in this.#cache) && this.hasExpired(key);
  }

  /** Where an entry is being fetched, calls `changed` whenever that may have ended. */
  followFetch(index: number, changed: () => void): void {
    const promise = this.exposed.valList[index] as Promise<unknown> & { __staleWhileFetching: unknown };
    if (!this.exposed.isBackgroundFetch(promise)) return;
    const onSettled = (): void => {
      changed();
      // An aborted fetch settles at once and runs on. If it ends with no value, the library puts the stale one
      // back, and the only sign is that it reads this property.
      const stale = promise.__staleWhileFetching;
      function get(): unknown {
        queueMicrotask(changed);
        return stale;
      }
      if (this.exposed.valList[index] === promise)
        Object.defineProperty(promise, '__staleWhileFetching', { get });
    };
    promise.then(onSettled, onSettled);
  }

  /** Moves an entry to just ahead of `older`, or with none to the end. Only `moveToTail` can change the ends. */
  moveEntry(index: number, older: number | undefined): void {
    const { exposed } = this;
    const { next, prev } = exposed;
    if (older === undefined) {
      const { head } = exposed;
      if (head === index) return;
      this.moveEntry(index, head);
      this.moveEntry(head, index);
      return;
    }
    if (older !== exposed.tail && next[older] === index) return;
    const newest = exposed.tail === index ? prev[index] : exposed.tail;
    exposed.moveToTail(index);
    if (older === newest) return;
    // Now it is at neither end, where the links alone decide.
    exposed.moveToTail(newest);
    const behind = prev[index];
    if (behind === older) return;
    [next[behind], prev[newest]] = [newest, behind];
    const newer = next[older];
    [next[older], prev[index], next[index], prev[newer]] = [index, older, newer, index];
  }

  /** Whether a lookup that is about to run will be answered from the cache. */
  willHit(method: string, key: unknown, options: LookupOptions | undefined): boolean {
    const index = this.indexOf(key);
    if (index === undefined) return false;
    const { exposed } = this;
    const fetches = (method === 'fetch' || method === 'forceFetch') && Boolean(this.#cache.fetchMethod);
    let value = exposed.valList[index];
    if (exposed.isBackgroundFetch(value)) {
      if (fetches) return true;
      value = (value as { __staleWhileFetching: unknown }).__staleWhileFetching;
    }
    if (value === undefined || (options?.forceRefresh && (fetches || method === 'memo'))) return false;
    return !exposed.isStale(index) || (options?.allowStale ?? this.#cache.allowStale);
  }
}
