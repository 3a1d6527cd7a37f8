import { CacheCore } from '../cache/cache-core.js';
import { CallKey, getKeyHash } from '../cache/call-key.js';
import { computeExpiry } from '../cache/expiry-queue.js';
import { isObject } from '../cache/is-object.js';
import { checkAmount, type RemovalReason } from '../cache/options.js';
import { callStack } from '../cache/probe.js';
import { hasWeakRef } from '../cache/weak.js';
import {
  CALL,
  DELETE,
  FILTERED,
  HIT,
  IN_PLACE,
  ORIGIN_BITS,
  PENDING,
  PINNED,
  RESOLVED,
  SETTLE,
} from '../protocol/event-codes.js';
import type { CacheMetadata } from '../protocol/events.js';
import { type CallTable, findCallSlot, findStructuralSlotOrKey, unpackKey } from './call-index.js';
import { serializeContent } from './content-text.js';
import { copyContent } from './copy-content.js';
import { EvictionCursor } from './eviction-cursor.js';
import { FlatKey } from './flat-key.js';
import { addToHash, serializeIdentity } from './identity.js';
import { createCustomKey, getKeyArguments, isOwnKey } from './keys.js';
import { getOutcome, isPending, isThenable } from './promises.js';
import type { Persistence } from './store.js';
import type { MemoizeOptions } from './types.js';
import { createWeakKey, holdWeakly, readWeakValue } from './weak-keys.js';

export type AnyFunction = (...args: unknown[]) => unknown;
export type AnyOptions = MemoizeOptions<unknown[], unknown>;

/** The cache of a memoized function. It adds keys made from arguments, pinned entries and pending promises. */
export class FunctionCache extends CacheCore<unknown, unknown> {
  /** The `initial` entries. Where a slot may be in either table, theirs are negated. */
  pinned: CallTable | undefined;
  /** The `this` of each call. */
  self: unknown;
  persistence: Persistence | undefined;
  /** Called with each value that is stored, and with `isServed` for each that a hit returns. */
  onResult: ((key: unknown, value: unknown, isServed?: boolean) => void) | undefined;
  /** Called when callers are about to get a promise's result: on its fulfillment, and on each later hit. */
  onDeliver: ((promise: unknown) => void) | undefined;
  /** How many of the promises that it has stored are pending. */
  pendingCount = 0;
  /** Whether callers expect a promise. */
  isAsync: boolean;
  /** By slot, the value that a pending promise replaced. It is restored if the promise is rejected. */
  fallbacks: Map<number, { value: unknown; expiresAt: number }> | undefined;
  /** An option has work to do for each result, so none may be stored by a shortcut. */
  readonly hasResultOptions: boolean;
  readonly isWeak: boolean;
  readonly keyFunction: AnyFunction | undefined;
  readonly cacheIf: AnyOptions['cacheIf'];
  readonly ttlFunction: ((value: unknown) => number) | undefined;

  constructor(
    metadata: CacheMetadata,
    maxSize: number,
    readonly fn: AnyFunction,
    { key, ttl, weigh, cacheIf, onRemove, store, checkMutation }: AnyOptions,
  ) {
    super(metadata, maxSize, weigh && ((value, key) => weigh(value, this.copyArguments(key))));
    if (typeof key === 'function') this.keyFunction = key;
    if (typeof ttl === 'function') this.ttlFunction = ttl;
    this.cacheIf = cacheIf;
    this.isWeak = key === 'weak' && hasWeakRef;
    this.hasResultOptions = !!(ttl || weigh || cacheIf || onRemove || store || checkMutation);
    if (this.hasResultOptions || this.isWeak) this.hasFastPath = false;
    this.isAsync = (fn as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction';
  }

  /** Returns a key to look a call up with. Pass it through `createStoredKey` before storing it. */
  createLookupKey(args: unknown[]): unknown {
    const { keyMode, store } = this.metadata;
    if (this.keyFunction) {
      const custom = this.keyFunction.apply(this.self, args);
      return createCustomKey(args, store ? serializeContent(custom) : custom);
    }
    if (isOwnKey(args.length, args[0]) && (keyMode === 'identity' || !isObject(args[0]))) return args[0];
    if (keyMode === 'identity') return new CallKey(args.reduce<number>(addToHash, args.length), args);
    if (keyMode === 'weak') return createCustomKey(args, args.map(serializeIdentity).join());
    const slotOrKey = findStructuralSlotOrKey(this.table, args);
    return typeof slotOrKey === 'number' ? this.table.keys[slotOrKey] : slotOrKey;
  }

  /** Returns an equal key that later changes to the arguments do not affect. */
  createStoredKey(key: unknown): unknown {
    if (!CallKey.is(key) || key instanceof FlatKey) return key;
    return this.isWeak
      ? createWeakKey(key, this)
      : new CallKey(key.hash, this.copyArguments(key), key.custom);
  }

  createCallKey(args: unknown[]): unknown {
    return this.createStoredKey(this.createLookupKey(args));
  }

  /** Returns a key's arguments, for code that may mutate them. */
  copyArguments(key: unknown): unknown[] {
    const args = [...getKeyArguments(key)];
    return this.metadata.keyMode === 'structural' ? copyContent(args) : args;
  }

  override findSlot(key: unknown): number {
    return findCallSlot(this.table, key, this.metadata.keyMode);
  }

  override getKey(slot: number): unknown {
    return unpackKey(this.table, slot);
  }

  override getValue(slot: number): unknown {
    if (slot < 0) return this.pinned?.values[-slot];
    const { keys, values } = this.table;
    return this.isWeak ? readWeakValue(keys[slot], values[slot]) : values[slot];
  }

  /** Returns the negated slot of a pinned key, or 0. */
  findPinnedSlot(key: unknown): number {
    return this.pinned ? 0 - findCallSlot(this.pinned, key, this.metadata.keyMode) : 0;
  }

  /** Returns the slot of an unexpired entry, negated if it is pinned, or 0. */
  findLiveSlot(key: unknown): number {
    return this.removeIfExpired(this.findSlot(key)) || this.findPinnedSlot(key);
  }

  peek(args: unknown[]): unknown {
    return this.getValue(this.findLiveSlot(this.createLookupKey(args)));
  }

  /** Records a hit on any kind of entry, and returns its value. */
  serveHit(slot: number, key: unknown): unknown {
    const value = this.getValue(slot);
    if (slot > 0) this.countHit(slot);
    else {
      (this.pinned as CallTable).hitCounts[-slot]++;
      this.hits++;
    }
    // The caller's key, not the stored one: calls that share an entry may differ in their arguments.
    this.report(slot > 0 ? HIT | CALL : HIT | CALL | PINNED | IN_PLACE, key, value, callStack.depth);
    this.onResult?.(key, value, true);
    if (this.onDeliver && getOutcome(value).flags === RESOLVED) this.onDeliver(value);
    return value;
  }

  /** Returns whether `cacheIf` allows a result to be stored. */
  isCacheable(result: unknown): boolean {
    const isAccepted = !this.cacheIf || this.cacheIf(result);
    // A promise is truthy, whatever it resolves to.
    if (isThenable(isAccepted)) throw new TypeError('cacheIf must not be async; it returned a promise');
    return !!isAccepted;
  }

  /** Returns when a result expires, if `ttl` is a function. */
  computeResultExpiry(result: unknown): number | undefined {
    return this.ttlFunction && computeExpiry(checkAmount('The result of ttl', this.ttlFunction(result)));
  }

  /** For an entry that is not pinned. A promise gets its weight and its own ttl when it is fulfilled. */
  override store(key: unknown, value: unknown, flags: number): boolean {
    this.onResult?.(key, value);
    const outcome = getOutcome(value);
    if (outcome.flags === PENDING) return this.#storePending(key, value, flags);
    const expiresAt = this.computeResultExpiry(outcome.value);
    if (expiresAt !== undefined && expiresAt <= Date.now()) {
      // Storing it could evict a live entry. The old value is stale regardless.
      const slot = this.removeIfExpired(this.findSlot(key));
      if (slot !== 0) this.removeEntry(slot, DELETE | FILTERED | (flags & ORIGIN_BITS), 'replacement');
      this.reportNotStored(key, FILTERED, 'its ttl is 0');
      return false;
    }
    const isPaused = super.store(key, value, flags, expiresAt, this.computeWeight(key, outcome.value));
    this.persistence?.save(key);
    return isPaused;
  }

  override put(
    slot: number,
    key: unknown,
    value: unknown,
    flags: number,
    hash?: number,
    expiresAt?: number,
    weight?: number,
  ): boolean {
    return super.put(slot, key, this.isWeak ? holdWeakly(key, value) : value, flags, hash, expiresAt, weight);
  }

  /** Watchers see a promise's result. */
  override reportValue(slot: number, code: number): boolean {
    if (!this.isAsync) return super.reportValue(slot, code, this.getValue(slot));
    const { flags, value } = getOutcome(this.getValue(slot));
    return super.reportValue(slot, code === SETTLE ? code : code | flags, value);
  }

  override releaseValue(slot: number, reason: RemovalReason): void {
    if (this.fallbacks !== undefined) this.releaseFallback(slot, reason);
    if (this.onValueReleased !== undefined) super.releaseValue(slot, reason);
  }

  releaseFallback(slot: number, reason: RemovalReason): void {
    const fallback = this.fallbacks?.get(slot);
    if (!fallback) return;
    this.fallbacks?.delete(slot);
    this.onValueReleased?.(this.getKey(slot), fallback.value, reason);
  }

  override setWeight(slot: number, weight: number | undefined): void {
    super.setWeight(slot, weight);
    (this.table.orderListener as EvictionCursor | undefined)?.markWeighed(slot);
  }

  /** Skips pending promises, since evicting one would free no weight. */
  protected override findOldestWeighedSlot(excludedSlot: number): number {
    let cursor = this.table.orderListener as EvictionCursor | undefined;
    for (;;) {
      const slot = cursor?.getCandidate() ?? this.table.getOldestSlot();
      if (slot === 0 || (slot !== excludedSlot && this.weights?.getWeight(slot) !== undefined)) return slot;
      cursor ??= new EvictionCursor(this.table);
      this.table.orderListener = cursor;
      cursor.skipCandidate();
    }
  }

  override clear(flags: number): void {
    this.pinned?.hitCounts.fill(0);
    super.clear(flags);
    this.persistence?.clear();
  }

  override reset(): void {
    super.reset();
    this.fallbacks = undefined;
  }

  protected override compact(oldSlots: number[]): void {
    const fallbacks: typeof this.fallbacks = this.fallbacks && new Map();
    for (const [slot, oldSlot] of oldSlots.entries()) {
      const fallback = this.fallbacks?.get(oldSlot);
      if (fallback) fallbacks?.set(slot, fallback);
    }
    super.compact(oldSlots);
    this.fallbacks = fallbacks;
  }

  #storePending(key: unknown, promise: unknown, flags: number): boolean {
    const slot = this.removeIfExpired(this.findSlot(key));
    const oldValue = this.getValue(slot);
    if (slot !== 0 && !isPending(oldValue)) {
      this.hasFastPath = false;
      this.fallbacks ??= new Map();
      this.fallbacks.set(slot, { value: oldValue, expiresAt: this.getExpiry(slot) });
    } else if (slot !== 0 && oldValue !== promise) super.releaseValue(slot, 'replacement');
    const fallback = this.fallbacks?.get(slot);
    getOutcome(promise).fallback = fallback;
    // A fallback keeps its weight, and its record in the store.
    const isPaused = this.put(
      slot,
      key,
      promise,
      flags,
      getKeyHash(key),
      undefined,
      this.weights?.getWeight(slot),
    );
    if (!fallback) this.persistence?.save(key);
    return isPaused;
  }
}
