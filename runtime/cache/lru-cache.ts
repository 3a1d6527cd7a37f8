import { DELETE, FROM_CODE } from '../protocol/event-codes.js';
import type { CacheInfo } from '../protocol/events.js';
import { CacheCore } from './cache-core.js';
import { CallbackQueue } from './callback-queue.js';
import { computeExpiry } from './expiry-queue.js';
import {
  checkCallback,
  checkLimits,
  checkName,
  checkOptionNames,
  checkTtl,
  getCreationSite,
  type RemovalReason,
  throwInvalidOption,
} from './options.js';
import { iterateKeys } from './order-journal.js';
import { register } from './registry.js';
import { retainHiddenClass } from './retain-hidden-class.js';
import { type LruCacheListener, Subscribers } from './subscribers.js';

export interface LruCacheOptions<K, V> {
  /** Shown in the panel. Default: the file and line that created the cache. */
  name?: string | undefined;
  /** The most entries to keep. Default 128, or no limit with `maxWeight`; `Infinity` is unbounded, and 0 only counts. */
  maxSize?: number | undefined;
  /** The most that the entries may weigh together. A heavier value is not stored. It needs `weigh`. */
  maxWeight?: number | undefined;
  /** What a value weighs, in any unit: a finite number ≥ 0. */
  weigh?: ((value: V, key: K) => number) | undefined;
  /** Milliseconds that an entry lives after each `set`. It is checked on use, with no timer. */
  ttl?: number | undefined;
  /** Called for each entry that is evicted to stay within the limits, once the operation is complete. */
  onEvict?: ((key: K, value: V) => void) | undefined;
  /** Called once for every value that leaves, for whatever reason, once the operation is complete. */
  onRemove?: ((key: K, value: V, reason: RemovalReason) => void) | undefined;
}

export interface SetOptions {
  /** Milliseconds that this entry lives, in place of the cache's `ttl`. `Infinity` disables expiry. */
  ttl?: number | undefined;
}

const OPTION_NAMES = ['name', 'maxSize', 'maxWeight', 'weigh', 'ttl', 'onEvict', 'onRemove'];
const SUBCLASS_HINT = '. A subclass must not pass its own options to super()';

/** A Proxy, such as Vue's `reactive`, has no private fields, but it passes on the function under this key. */
export const GET_CORE: unique symbol = Symbol('core');

/** A least-recently-used cache with O(1) operations and a hit count for each key. Keys compare as in a Map. */
export class LruCache<K = unknown, V = unknown> implements Iterable<[K, V]> {
  readonly #core: CacheCore<K, V>;

  constructor(options: LruCacheOptions<K, V> = {}) {
    checkOptionNames(options, OPTION_NAMES, new.target === LruCache ? '' : SUBCLASS_HINT);
    const { name = getCreationSite(new.target), maxWeight, weigh, onEvict, onRemove } = options;
    checkCallback('onEvict', onEvict);
    const metadata = { name: checkName(name), kind: 'cache', ttl: checkTtl(options.ttl), maxWeight } as const;
    const core = new CacheCore<K, V>(metadata, checkLimits(options), weigh);
    retainHiddenClass(createEmptyCore);
    if (onEvict || onRemove) {
      const callbacks = new CallbackQueue();
      core.callbacks = callbacks;
      core.hasFastPath = false;
      core.onValueReleased = (key, value, reason): void => {
        if (onEvict && reason === 'eviction') callbacks.add(() => onEvict(key, value));
        if (onRemove) callbacks.add(() => onRemove(key, value, reason));
      };
    }
    this.#core = core;
    Object.defineProperty(this, GET_CORE, { value: () => core, configurable: true });
    register(this, core);
  }

  /** `get` and `set` make its first check themselves, to stay small enough to be inlined. */
  static #getCore<K, V>(cache: LruCache<K, V>): CacheCore<K, V> {
    return #core in cache ? cache.#core : getCoreThroughProxy(cache);
  }

  /** The number of entries, counting expired ones that have not been removed yet. */
  get size(): number {
    return LruCache.#getCore(this).size;
  }

  /** Counts a hit and moves the entry to the front, or counts a miss and returns undefined. */
  get(key: K): V | undefined {
    const core = #core in this ? this.#core : getCoreThroughProxy<K, V>(this);
    if (core.hasFastPath === false || core.probe !== undefined) return getSlow(core, key);
    const slot = core.table.findSlot(key);
    if (slot !== 0) return core.countHit(slot);
    core.misses++;
    return undefined;
  }

  /** Stores a value at the front. An existing entry keeps its hit count. */
  set(key: K, value: V, options?: SetOptions): this {
    const core = #core in this ? this.#core : getCoreThroughProxy<K, V>(this);
    if (core.hasFastPath && options === undefined) setFast(core, key, value);
    else setSlow(core, key, value, options);
    return this;
  }

  /** Counts nothing and moves nothing. */
  has(key: K): boolean {
    return findLiveSlot(LruCache.#getCore(this), key) !== 0;
  }

  /** The value, without counting an access or moving the entry. */
  peek(key: K): V | undefined {
    const core = LruCache.#getCore(this);
    const slot = findLiveSlot(core, key);
    return slot ? core.table.values[slot] : undefined;
  }

  /** Hits on this key since it last entered the cache; 0 if it is absent. */
  hitCount(key: K): number {
    const core = LruCache.#getCore(this);
    const slot = findLiveSlot(core, key);
    return slot ? core.table.hitCounts[slot] : 0;
  }

  /** Returns whether there was such an entry. */
  delete(key: K): boolean {
    const core = LruCache.#getCore(this);
    const slot = findLiveSlot(core, key);
    if (slot) core.removeEntry(slot, DELETE);
    core.callbacks?.run();
    return slot !== 0;
  }

  /** Removes every entry and zeroes the counts. */
  clear(): void {
    const core = LruCache.#getCore(this);
    core.clear(FROM_CODE);
    core.callbacks?.run();
  }

  /** Changes maxSize, evicting the oldest entries that no longer fit. */
  resize(maxSize: number): void {
    const core = LruCache.#getCore(this);
    core.resize(maxSize, FROM_CODE);
    core.callbacks?.run();
  }

  info(): CacheInfo {
    return LruCache.#getCore(this).info();
  }

  /** Calls `listener` after each event, until the returned function is called. What it throws is logged. */
  subscribe(listener: LruCacheListener<K, V>): () => void {
    if (typeof listener !== 'function') throwInvalidOption('listener', 'a function', listener);
    const core = LruCache.#getCore(this);
    core.hasFastPath = false;
    core.callbacks ??= new CallbackQueue();
    return Subscribers.getOrCreate(core, core.callbacks).subscribe(listener);
  }

  /** Most recent first, in the order at the first step. A key that is absent at its turn is skipped. */
  *entries(): IterableIterator<[K, V]> {
    const core = LruCache.#getCore(this);
    for (const key of iterateKeys(core.table)) {
      const slot = findLiveSlot(core, key);
      if (slot) yield [key, core.table.values[slot] as V];
    }
  }

  *keys(): IterableIterator<K> {
    for (const [key] of this.entries()) yield key;
  }

  *values(): IterableIterator<V> {
    for (const [, value] of this.entries()) yield value;
  }

  [Symbol.iterator](): IterableIterator<[K, V]> {
    return this.entries();
  }
}

function createEmptyCore(): object {
  return new CacheCore({ name: '', kind: 'cache' }, Infinity);
}

function getCoreThroughProxy<K, V>(cache: object): CacheCore<K, V> {
  return (cache as Record<symbol, () => CacheCore<K, V>>)[GET_CORE]();
}

function getSlow<K, V>(core: CacheCore<K, V>, key: K): V | undefined {
  const slot = core.removeIfExpired(core.table.findSlot(key));
  let value: V | undefined;
  if (slot !== 0) value = core.recordHit(slot, 0, 0);
  else core.recordMiss(key, 0, 0);
  core.callbacks?.run();
  return value;
}

function setFast<K, V>(core: CacheCore<K, V>, key: K, value: V): void {
  const slot = core.table.findSlotBeforeInsert(key);
  if (slot === 0) core.insert(key, value, FROM_CODE);
  else core.put(slot, key, value, FROM_CODE);
}

function setSlow<K, V>(core: CacheCore<K, V>, key: K, value: V, options: SetOptions | undefined): void {
  if (options != null) {
    if (typeof options !== 'object')
      throw new TypeError('The third argument of set must be an object; write set(key, value, { ttl })');
    checkOptionNames(options, ['ttl']);
  }
  const expiresAt = options?.ttl === undefined ? undefined : computeExpiry(checkTtl(options.ttl));
  core.store(key, value, FROM_CODE, expiresAt);
  core.callbacks?.run();
}

/** The key's slot, or 0. Callbacks run only when it is 0, so they cannot outdate the result. */
function findLiveSlot<K, V>(core: CacheCore<K, V>, key: K): number {
  const slot = core.removeIfExpired(core.table.findSlot(key));
  if (slot === 0) core.callbacks?.run();
  return slot;
}
