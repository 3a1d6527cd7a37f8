import {
  CLEAR,
  DELETE,
  EVICTION,
  EXCEEDS_MAX_WEIGHT,
  EXPIRY,
  FROM_PANEL,
  HIT,
  IN_PLACE,
  KIND_BITS,
  MISS,
  MORE,
  NOTICE,
  ORIGIN_BITS,
  PENDING,
  PUT,
  RESIZE,
} from '../protocol/event-codes.js';
import type { CacheInfo, CacheMetadata } from '../protocol/events.js';
import { getKeyHash } from './call-key.js';
import type { CallbackQueue } from './callback-queue.js';
import { EntryTable } from './entry-table.js';
import { computeExpiry, ExpiryQueue } from './expiry-queue.js';
import { checkMaxSize, type RemovalReason, throwInvalidOption } from './options.js';
import { droppedEvents, type Probe, type ProbeFields, type RegisteredCache } from './probe.js';
import { WeightTable } from './weight-table.js';

/** `maxWeight` does not bound entries of weight 0, so this does, in a cache that has no `maxSize`. */
const MAX_ZERO_WEIGHT_ENTRIES = 10_000;
/** Decimal fractions are rounded in binary, so that 3 × 0.1 > 0.3. Integers below 2 ** 50 still compare exactly. */
const WEIGHT_TOLERANCE = 1 + 2 ** -50;
/** A table of more slots than this is compacted when three quarters of them are free. */
const MIN_COMPACTED_SLOTS = 256;

/**
 * The LRU policy over an EntryTable: counts, capacity, weights, expiry, and an event for every change.
 *
 * A removal or a `put` may compact the table, so a slot is valid only until the next one.
 */
export class CacheCore<K, V> implements RegisteredCache {
  // With `declare` it is assigned only once, so V8 treats it as a constant field.
  declare readonly table: EntryTable<K, V>;
  hits = 0;
  misses = 0;
  evictions = 0;
  probe: Probe | undefined;
  /** As `Target.droppedEventCount`. */
  droppedEventCount = 0;
  /** True while the cache has no expiry, weights or callbacks. */
  hasFastPath = true;
  /** Created by the first entry that has a ttl. */
  expiries: ExpiryQueue | undefined;
  weights: WeightTable | undefined;
  // These two hooks run during an operation, and must not use the cache. Application code runs from `callbacks`.
  /** An entry was removed, other than by `clear`. */
  onEntryRemoved: ((key: K, code: number) => void) | undefined;
  /** A value is about to be removed or replaced. */
  onValueReleased: ((key: K, value: V, reason: RemovalReason) => void) | undefined;
  /** Each public operation runs these when it is complete. */
  callbacks: CallbackQueue | undefined;
  /** The slots whose value came from the panel. Created by the first edit. */
  editedSlots: Set<number> | undefined;

  constructor(
    readonly metadata: CacheMetadata,
    maxSize: number,
    readonly weigh?: (value: never, key: K) => number,
  ) {
    this.table = new EntryTable(checkMaxSize(maxSize), this);
    if (metadata.ttl || weigh) this.hasFastPath = false;
    if (metadata.ttl) this.expiries = new ExpiryQueue();
    if (weigh) this.weights = new WeightTable();
  }

  get size(): number {
    return this.table.size;
  }

  get maxSize(): number {
    return this.table.maxSize;
  }

  /** The total weight. A total that exceeds `maxWeight` only by rounding reads as `maxWeight`. */
  get weight(): number {
    const total = this.weights?.total ?? 0;
    return this.isTooHeavy(total) ? total : Math.min(total, this.metadata.maxWeight ?? Infinity);
  }

  // FunctionCache overrides these three, since its slots may hold an encoded key or value.

  /** Returns the slot of a stored key, expired or not, or 0. */
  findSlot(key: K): number {
    return this.table.findSlotBeforeInsert(key);
  }

  getKey(slot: number): K {
    return this.table.keys[slot] as K;
  }

  getValue(slot: number): V {
    return this.table.values[slot] as V;
  }

  /** Returns when a slot expires, in epoch milliseconds, or 0 for never. */
  getExpiry(slot: number): number {
    return this.expiries?.getTime(slot) ?? 0;
  }

  /** Returns `slot`, or 0 if its entry had expired. */
  removeIfExpired(slot: number): number {
    if (!this.expiries?.hasExpired(slot)) return slot;
    this.removeEntry(slot, EXPIRY);
    return 0;
  }

  /** @param flags MORE, if the operation has further events. */
  removeExpiredEntries(flags: number): void {
    for (let slot = this.expiries?.findExpiredSlot(); slot; slot = this.expiries?.findExpiredSlot())
      this.removeEntry(slot, EXPIRY | flags);
  }

  /** Counts a hit without reporting it, and returns the value. */
  countHit(slot: number): V {
    const { table } = this;
    table.moveToFront(slot);
    table.hitCounts[slot]++;
    this.hits++;
    return table.values[slot] as V;
  }

  recordHit(slot: number, flags: number, depth: number): V {
    const value = this.countHit(slot);
    // `report` is inlined here and below, since on a full stack calling it could throw too.
    try {
      this.probe?.record(HIT | flags, this.getKey(slot), value, depth);
    } catch {
      this.droppedEventCount++;
      droppedEvents.total++;
    }
    return value;
  }

  recordMiss(key: K, flags: number, depth: number): void {
    this.misses++;
    try {
      this.probe?.record(MISS | flags, key, undefined, depth);
    } catch {
      this.droppedEventCount++;
      droppedEvents.total++;
    }
  }

  /** Runs the application's `weigh`, which may throw or use the cache: call it before looking up a slot. */
  computeWeight(key: K, value: unknown): number {
    const weight = this.weigh ? this.weigh(value as never, key) : 0;
    return Number.isFinite(weight) && weight >= 0
      ? weight
      : throwInvalidOption(`${this.metadata.name}: the result of weigh`, 'a finite number ≥ 0', weight);
  }

  isTooHeavy(weight: number): boolean {
    return weight > (this.metadata.maxWeight ?? Infinity) * WEIGHT_TOLERANCE;
  }

  /**
   * Stores a value under a key, unless it is too heavy.
   *
   * @param expiresAt Overrides the cache's ttl.
   * @returns True if it paused at a breakpoint.
   */
  store(
    key: K,
    value: V,
    flags: number,
    expiresAt?: number,
    weight = this.computeWeight(key, value),
  ): boolean {
    let slot = this.findSlot(key);
    const isSameValue = slot !== 0 && Object.is(this.getValue(slot), value);
    // An edit renews an expired entry, which keeps its position and hit count.
    if ((flags & ORIGIN_BITS) !== FROM_PANEL && this.expiries?.hasExpired(slot)) {
      this.removeEntry(slot, EXPIRY, isSameValue && !this.isTooHeavy(weight) ? 'retained' : 'expiry');
      slot = 0;
    }
    if (this.isTooHeavy(weight)) {
      // The old value is stale regardless.
      if (slot !== 0)
        this.removeEntry(slot, DELETE | EXCEEDS_MAX_WEIGHT | (flags & ORIGIN_BITS), 'replacement');
      this.reportNotStored(key, EXCEEDS_MAX_WEIGHT, 'heavier than maxWeight', weight);
      return false;
    }
    if (slot !== 0 && !isSameValue) this.releaseValue(slot, 'replacement');
    return this.put(slot, key, value, flags, getKeyHash(key), expiresAt, weight);
  }

  /**
   * The second half of `store`: evicts until the value fits, and writes it.
   *
   * @param slot The key's slot, or 0 if it is absent.
   * @param hash As for `EntryTable.insert`.
   * @param weight Undefined for a value that has not been weighed.
   */
  put(
    slot: number,
    key: K,
    value: V,
    flags: number,
    hash?: number,
    expiresAt?: number,
    weight?: number,
  ): boolean {
    const { table } = this;
    if (table.maxSize === 0) return false;
    const isEdit = (flags & ORIGIN_BITS) === FROM_PANEL;
    if (!this.hasFastPath) {
      if (slot !== 0) this.expiries?.setTime(slot, 0);
      // An edit removes no more entries than it must, and undo holds slots across it.
      if (!isEdit) this.removeExpiredEntries(MORE);
      if (weight !== undefined) this.evictUntilWeightFits(slot, weight, flags);
      if (!isEdit && this.compactIfSparse() && slot !== 0) slot = this.findSlot(key);
    }
    if (slot !== 0) {
      if (!(flags & IN_PLACE)) table.moveToFront(slot);
      table.values[slot] = value;
    } else {
      if (table.size >= table.maxSize) this.#evict(table.getOldestSlot(), 0, flags);
      slot = table.insert(key, value, hash);
    }
    if (this.expiries !== undefined || expiresAt !== undefined) this.setExpiry(slot, expiresAt);
    if (this.weights !== undefined) this.setWeight(slot, weight);
    if (this.probe === undefined) return false;
    try {
      if (isEdit) this.editedSlots?.add(slot);
      else this.editedSlots?.delete(slot);
      return this.reportValue(slot, PUT | flags, table.values[slot]);
    } catch {
      this.droppedEventCount++;
      droppedEvents.total++;
      return false;
    }
  }

  /** As `put` for an absent key. A full cache with `hasFastPath` evicts and inserts in one step. */
  insert(key: K, value: V, flags: number, hash?: number): void {
    const { table, probe } = this;
    const isFull = table.size === table.maxSize;
    const evictedKey = probe !== undefined && isFull ? this.getKey(table.getOldestSlot()) : undefined;
    if (!isFull || this.hasFastPath === false || !table.replaceOldest(key, value, hash)) {
      this.put(0, key, value, flags, hash);
      return;
    }
    this.evictions++;
    if (probe === undefined) return;
    try {
      const slot = table.getOlderSlot(0);
      this.editedSlots?.delete(slot);
      probe.record(EVICTION | MORE | flags, evictedKey, undefined, 0);
      this.probe?.record(PUT | flags, this.getKey(slot), value, 0);
    } catch {
      this.droppedEventCount++;
      droppedEvents.total++;
    }
  }

  setExpiry(slot: number, expiresAt: number = computeExpiry(this.metadata.ttl)): void {
    this.hasFastPath = false;
    this.expiries ??= new ExpiryQueue();
    this.expiries.setTime(slot, expiresAt < Infinity ? expiresAt : 0);
  }

  setWeight(slot: number, weight: number | undefined): void {
    this.weights?.setWeight(slot, weight);
  }

  /** Evicts other entries until `slot` (0 for a new one) can have this weight. */
  evictUntilWeightFits(slot: number, weight: number, flags: number): void {
    const { weights } = this;
    if (weights === undefined || !Number.isFinite(this.metadata.maxWeight)) return;
    const oldWeight = weights.getWeight(slot);
    const addsZeroWeight = weight === 0 && oldWeight !== 0 && this.maxSize === Infinity;
    while (
      this.isTooHeavy(weights.total - (oldWeight ?? 0) + weight) ||
      (addsZeroWeight && weights.zeroCount >= MAX_ZERO_WEIGHT_ENTRIES)
    ) {
      const oldest = this.findOldestWeighedSlot(slot);
      if (oldest === 0) return;
      this.#evict(oldest, slot, flags);
    }
  }

  /** Returns the oldest slot that has a weight, other than `excludedSlot`, or 0. */
  protected findOldestWeighedSlot(excludedSlot: number): number {
    const oldest = this.table.getOldestSlot();
    return oldest === excludedSlot ? this.table.getNewerSlot(oldest) : oldest;
  }

  /**
   * @param code EVICTION, EXPIRY or DELETE, with flags. With MORE, the other slots stay valid.
   * @param reason Overrides the one that `code` implies. A `retained` value is about to be stored again.
   */
  removeEntry(slot: number, code: number, reason?: RemovalReason | 'retained'): void {
    const kind = code & KIND_BITS;
    const key = this.probe || this.onEntryRemoved ? this.getKey(slot) : undefined;
    const value = this.table.values[slot];
    // With PENDING the entry is a promise whose result was never in the cache.
    if (!(code & PENDING) && reason !== 'retained') {
      this.releaseValue(
        slot,
        reason ?? (kind === EVICTION ? 'eviction' : kind === EXPIRY ? 'expiry' : 'delete'),
      );
    }
    this.table.remove(slot);
    this.expiries?.setTime(slot, 0);
    this.weights?.setWeight(slot, undefined);
    if (kind === EVICTION) this.evictions++;
    try {
      this.probe?.record(code, key, value, 0);
    } catch {
      this.droppedEventCount++;
      droppedEvents.total++;
    }
    this.onEntryRemoved?.(key as K, code);
    if (!(code & MORE)) this.compactIfSparse();
  }

  /** Call it before a slot's value is removed or replaced. */
  releaseValue(slot: number, reason: RemovalReason): void {
    this.onValueReleased?.(this.getKey(slot), this.getValue(slot), reason);
  }

  clear(flags: number): void {
    if (this.onValueReleased)
      for (const slot of this.table.listSlots().reverse()) this.releaseValue(slot, 'clear');
    this.reset();
    this.report(CLEAR | flags);
  }

  /** As `clear`, with no event and no callbacks. */
  reset(): void {
    this.table.clear();
    this.hits = this.misses = this.evictions = 0;
    this.expiries &&= new ExpiryQueue();
    this.weights &&= new WeightTable();
    this.editedSlots = undefined;
  }

  resize(maxSize: number, flags: number): void {
    checkMaxSize(maxSize);
    while (this.size > maxSize) this.#evict(this.table.getOldestSlot(), 0, flags);
    this.table.maxSize = maxSize;
    this.compactIfSparse();
    this.report(RESIZE | flags, undefined, undefined, maxSize);
  }

  /** Releases the storage of removed entries, in amortized O(1). Returns true if the slots have changed. */
  compactIfSparse(): boolean {
    const slotCount = this.table.hitCounts.length;
    if (slotCount <= MIN_COMPACTED_SLOTS || this.size * 4 >= slotCount) return false;
    this.compact([0, ...this.table.listSlots()]);
    return true;
  }

  /** As `EntryTable.compact`. It assigns last, so that a stack overflow changes nothing. */
  protected compact(oldSlots: number[]): void {
    const expiries = this.expiries?.createCompacted(oldSlots);
    const weights = this.weights?.createCompacted(oldSlots);
    const editedSlots =
      this.editedSlots &&
      new Set(oldSlots.flatMap((oldSlot, slot) => (this.editedSlots?.has(oldSlot) ? [slot] : [])));
    this.table.compact(oldSlots);
    this.expiries = expiries;
    this.weights = weights;
    this.editedSlots = editedSlots;
  }

  /** For events off the hot path. */
  report(code: number, key?: unknown, value?: unknown, amount = 0, fields?: ProbeFields): void {
    try {
      this.probe?.record(code, key, value, amount, fields);
    } catch {
      this.droppedEventCount++;
      droppedEvents.total++;
    }
  }

  /** Reports a PUT or SETTLE, with the slot's expiry and weight. */
  reportValue(slot: number, code: number, value: unknown): boolean {
    const fields = this.weights && { weight: this.weights.getWeight(slot) ?? 0 };
    return (this.probe as Probe).record(code, this.getKey(slot), value, this.getExpiry(slot), fields);
  }

  /** @param flag FILTERED or EXCEEDS_MAX_WEIGHT. */
  reportNotStored(key: K, flag: number, cause: string, weight = 0): void {
    const notice = { topic: 'not-stored', message: `not stored: ${cause}` };
    this.report(NOTICE | flag, key, notice, 0, weight ? { weight } : undefined);
  }

  info(): CacheInfo {
    const { hits, misses, evictions, size, maxSize, weight } = this;
    const weightInfo = this.weights && { weight, maxWeight: this.metadata.maxWeight ?? Infinity };
    return { hits, misses, evictions, size, maxSize, ...weightInfo };
  }

  /** Removes an expired entry other than `excludedSlot` if there is one, and otherwise evicts `slot`. */
  #evict(slot: number, excludedSlot: number, flags: number): void {
    const expiredSlot = this.expiries?.findExpiredSlot();
    const code = MORE | (flags & ORIGIN_BITS);
    if (expiredSlot && expiredSlot !== excludedSlot) this.removeEntry(expiredSlot, EXPIRY | code);
    else this.removeEntry(slot, EVICTION | code);
  }
}
