import {
  CLEAR,
  createKindSet,
  DELETE,
  EVICTION,
  EXPIRY,
  getKindName,
  HIT,
  isEntryEvent,
  isInKindSet,
  KIND_BITS,
  MISS,
  PUT,
  RESIZE,
} from '../protocol/event-codes.js';
import { attachProbe, detachProbe } from './attach-probe.js';
import type { CacheCore } from './cache-core.js';
import type { CallbackQueue } from './callback-queue.js';
import type { Probe } from './probe.js';

const SUBSCRIBED_KINDS = /* @__PURE__ */ createKindSet(
  HIT,
  MISS,
  PUT,
  EVICTION,
  DELETE,
  EXPIRY,
  CLEAR,
  RESIZE,
);

/** The event that a subscriber receives. `sequence` counts this cache's events since it first had a subscriber. */
export type LruCacheEvent<K, V> = { sequence: number } & (
  | { type: 'hit' | 'put' | 'eviction' | 'delete' | 'expiry'; key: K; value: V }
  | { type: 'miss'; key: K }
  | { type: 'clear' }
  | { type: 'resize'; maxSize: number }
);

export type LruCacheListener<K, V> = (event: LruCacheEvent<K, V>) => void;

const subscribersByCore = /* @__PURE__ */ new WeakMap<object, unknown>();

/** Turns a cache's events into calls of its subscribers. */
export class Subscribers<K, V> implements Probe {
  readonly #core: CacheCore<K, V>;
  readonly #queue: CallbackQueue;
  readonly #listeners = new Set<{ listener: LruCacheListener<K, V> }>();
  #sequence = 0;

  constructor(core: CacheCore<K, V>, queue: CallbackQueue) {
    this.#core = core;
    this.#queue = queue;
  }

  static getOrCreate<K, V>(core: CacheCore<K, V>, queue: CallbackQueue): Subscribers<K, V> {
    if (!subscribersByCore.has(core)) subscribersByCore.set(core, new Subscribers(core, queue));
    return subscribersByCore.get(core) as Subscribers<K, V>;
  }

  subscribe(listener: LruCacheListener<K, V>): () => void {
    const subscription = { listener };
    if (this.#listeners.size === 0) attachProbe(this.#core, this);
    this.#listeners.add(subscription);
    return (): void => {
      if (this.#listeners.delete(subscription) && this.#listeners.size === 0) detachProbe(this.#core, this);
    };
  }

  record(code: number, key: unknown, value: unknown, amount: number): boolean {
    const kind = code & KIND_BITS;
    if (!isInKindSet(SUBSCRIBED_KINDS, kind)) return false;
    const event: Record<string, unknown> = { type: getKindName(kind), sequence: this.#sequence++ };
    if (kind === RESIZE) event.maxSize = amount;
    if (isEntryEvent(kind)) {
      event.key = key;
      if (kind !== MISS) event.value = value;
    }
    for (const subscription of this.#listeners) {
      this.#queue.add(() => {
        try {
          if (this.#listeners.has(subscription)) subscription.listener(event as LruCacheEvent<K, V>);
        } catch (error) {
          console.error(`A subscriber of the cache "${this.#core.metadata.name}" threw:`, error);
        }
      });
    }
    return false;
  }
}
