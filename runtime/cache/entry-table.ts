// Entries in a doubly linked list, newest first, with two indexes: hash buckets and a Map.
//
// The buckets never rehash under eviction, as a Map does. They index 32-bit integers, keys that come with a hash,
// and the keys that V8 hashes badly: wide BigInts and very long strings. The Map indexes all other keys.
//
// Short strings are the one adaptive choice. A Map finds one faster, since the engine caches its hash, but evicts
// it far slower. So they are in the Map while removals are rare, and in the buckets otherwise.

import { hashText } from '../protocol/text-hash.js';
import {
  CHAIN,
  HASH,
  IN_MAP,
  MAX_MAP_STRING_LENGTH,
  MAX_SHORT_STRING_LENGTH,
  MIN_SMALL_TABLE_SHIFT,
  NEWER,
  NO_BUCKETS_SHIFT,
  OLDER,
} from './layout.js';

const LARGE_TABLE_SLOTS = 65_536;

// Removals per access below which short strings move to the Map, and above which they move to the buckets.
const MAP_REMOVAL_RATE = 0.05;
const BUCKET_REMOVAL_RATE = 0.08;
const MIN_SAMPLE_SIZE = 1024;
/** A larger table keeps short strings in the buckets, since moving them would be a noticeable pause. */
const MAX_REINDEXED_KEYS = 50_000;

/** Notified before the list changes, other than by an insertion at its front. */
export interface OrderListener {
  beforeUnlink(slot: number): void;
  beforeRearranging(): void;
}

// Shared by every empty table, and never written to.
const EMPTY_LINKS = new Int32Array(4);
const EMPTY_COUNTS = new Float64Array(0);

/** Fibonacci hashing, which spreads consecutive and strided hashes. */
function getBucketIndex(hash: number, shift: number): number {
  if (shift >= MIN_SMALL_TABLE_SHIFT) return Math.imul(hash, -0x61c8864f) >>> shift;
  // In a large table 16 consecutive hashes share a CPU cache line, because a recursion looks up neighbouring keys.
  return (Math.imul(hash >> 4, -0x61c8864f) >>> shift) ^ (hash & 15);
}

/** V8 hashes only the low 64 bits of a BigInt, and only the length of a very long string. */
function collidesInMap(key: unknown): key is string | bigint {
  if (typeof key === 'string') return key.length > MAX_MAP_STRING_LENGTH;
  return typeof key === 'bigint' && BigInt.asIntN(64, key) !== key;
}

function hashContent(key: string | bigint): number {
  const text = typeof key === 'string' ? key : key.toString(32);
  return hashText(text, 0, text.length);
}

/** No method calls a function between its first and last write, so a stack overflow cannot corrupt the table. */
export class EntryTable<K, V> {
  size = 0;
  keys: (K | undefined)[] = [undefined];
  values: (V | undefined)[] = [undefined];
  hitCounts: Float64Array = EMPTY_COUNTS;
  links: Int32Array = EMPTY_LINKS;
  orderListener: OrderListener | undefined;
  private buckets: Int32Array = EMPTY_LINKS;
  private shift = NO_BUCKETS_SHIFT;
  private map = new Map<K, number>();
  /** The head of the free list. If it is 0, slots 1 to `size` are in use. */
  private freeSlot = 0;
  /** Strings up to this length are in the buckets. It is -1 while short strings are in the Map. */
  private maxHashedLength = -1;
  /** The removals and string hashes that remain before the index for short strings is chosen again. */
  private remainingSampleSize = MIN_SAMPLE_SIZE;
  private sampledRemovals = 0;
  private accessesBeforeSample = 0;
  // The last primitive key that was not found. A miss is usually followed by an insertion of the same key, which
  // then needs no second hash and, if nothing was inserted in between, no second search.
  private missedKey: unknown;
  /** 0 if it was not computed. */
  private missedHash = 0;
  private isStillMissing = false;

  /**
   * @param maxSize Storage never grows past this many entries.
   * @param counts The owner's access counts. Reading them spares a hit the cost of another counter.
   */
  constructor(
    public maxSize: number,
    private readonly counts: { hits: number; misses: number } = { hits: 0, misses: 0 },
  ) {}

  /** Returns the slot of a key, compared as in a Map, or 0. It is kept small enough for V8 to inline. */
  findSlot(key: K): number {
    const { shift } = this;
    if (shift === NO_BUCKETS_SHIFT) return this.findInMap(key);
    let hash: number;
    if (typeof key === 'number' && (key | 0) === key) hash = key | 0;
    else if (typeof key === 'string' && key.length <= this.maxHashedLength && --this.remainingSampleSize >= 0)
      hash = hashText(key, 0, key.length);
    else return this.findSlotSlow(key);
    const { links } = this;
    for (
      let slot = this.buckets[getBucketIndex(hash, shift)];
      slot !== 0;
      slot = links[(slot << 2) | CHAIN]
    ) {
      if (links[(slot << 2) | HASH] === hash && this.keys[slot] === key) return slot;
    }
    this.missedKey = key;
    this.missedHash = hash;
    this.isStillMissing = true;
    return 0;
  }

  /** As `findSlot`, but faster for a key that was just missed. */
  findSlotBeforeInsert(key: K): number {
    return this.isStillMissing && this.missedKey === key ? 0 : this.findSlot(key);
  }

  /** Returns the next slot with `hash` after `previousSlot` (0 to begin), or 0. The caller compares the keys. */
  findSlotByHash(hash: number, previousSlot: number): number {
    const links = this.links;
    let slot = previousSlot
      ? links[(previousSlot << 2) | CHAIN]
      : this.buckets[getBucketIndex(hash, this.shift)];
    while (slot !== 0 && links[(slot << 2) | HASH] !== hash) slot = links[(slot << 2) | CHAIN];
    return slot;
  }

  /** Returns 0 after the oldest slot. `getOlderSlot(0)` is the newest. */
  getOlderSlot(slot: number): number {
    return this.links[(slot << 2) | OLDER];
  }

  /** Returns 0 after the newest slot. `getNewerSlot(0)` is the oldest. */
  getNewerSlot(slot: number): number {
    return this.links[(slot << 2) | NEWER];
  }

  getOldestSlot(): number {
    return this.links[NEWER];
  }

  /** For a slot that is in the buckets. */
  getHash(slot: number): number {
    return this.links[(slot << 2) | HASH];
  }

  /** Returns the slots in use, most recent first. */
  listSlots(): number[] {
    const slots: number[] = [];
    for (let slot = this.getOlderSlot(0); slot !== 0; slot = this.getOlderSlot(slot)) slots.push(slot);
    return slots;
  }

  moveToFront(slot: number): void {
    const links = this.links;
    const front = links[OLDER];
    if (front === slot) return;
    if (this.orderListener !== undefined) this.orderListener.beforeUnlink(slot);
    const older = links[(slot << 2) | OLDER];
    const newer = links[(slot << 2) | NEWER];
    links[(older << 2) | NEWER] = newer;
    links[(newer << 2) | OLDER] = older;
    links[(slot << 2) | OLDER] = front;
    links[(slot << 2) | NEWER] = 0;
    links[(front << 2) | NEWER] = slot;
    links[OLDER] = slot;
  }

  /**
   * Inserts an absent key at the front and returns its slot.
   *
   * @param hash If it is given, only `findSlotByHash` finds the key.
   */
  insert(key: K, value: V, hash: number | undefined): number {
    if (this.remainingSampleSize < 0 || (this.size === MAX_REINDEXED_KEYS && this.maxHashedLength < 0))
      this.#chooseStringIndex();
    hash ??= this.computeHash(key);
    const slot = this.freeSlot || this.size + 1;
    if (slot >= this.hitCounts.length) this.#grow();
    const { links } = this;
    let chain = IN_MAP;
    if (hash === undefined) this.map.set(key, slot);
    else {
      if (this.shift === NO_BUCKETS_SHIFT) this.#rebuildBuckets(links);
      const bucket = getBucketIndex(hash, this.shift);
      chain = this.buckets[bucket];
      this.buckets[bucket] = slot;
      links[(slot << 2) | HASH] = hash;
    }
    this.freeSlot = links[(slot << 2) | CHAIN];
    const front = links[OLDER];
    links[(slot << 2) | OLDER] = front;
    links[(slot << 2) | NEWER] = 0;
    links[(slot << 2) | CHAIN] = chain;
    links[(front << 2) | NEWER] = slot;
    links[OLDER] = slot;
    // -0 is stored as 0, as in a Map.
    this.keys[slot] = hash === 0 && key === 0 ? (0 as K) : key;
    this.values[slot] = value;
    this.hitCounts[slot] = 0;
    this.isStillMissing = false;
    this.size++;
    return slot;
  }

  /**
   * Removes the oldest entry and inserts an absent key in its slot, which is faster than `remove` and `insert`.
   * Returns false, having changed nothing, in the rare cases that need those two.
   */
  replaceOldest(key: K, value: V, hash: number | undefined): boolean {
    if (this.size < 2 || this.remainingSampleSize < 0 || this.orderListener !== undefined) return false;
    if (hash === undefined && typeof key !== 'object') hash = this.computeHash(key);
    const { links, keys } = this;
    const slot = links[NEWER];
    const chain = links[(slot << 2) | CHAIN];
    if ((hash === undefined) !== (chain === IN_MAP)) return false;
    if (hash === undefined) {
      this.map.set(key, slot);
      this.map.delete(keys[slot] as K);
    } else {
      const { buckets, shift } = this;
      const oldBucket = getBucketIndex(links[(slot << 2) | HASH], shift);
      const bucket = getBucketIndex(hash, shift);
      let previous = buckets[oldBucket];
      if (previous === slot) buckets[oldBucket] = chain;
      else {
        while (links[(previous << 2) | CHAIN] !== slot) previous = links[(previous << 2) | CHAIN];
        links[(previous << 2) | CHAIN] = chain;
      }
      links[(slot << 2) | CHAIN] = buckets[bucket];
      links[(slot << 2) | HASH] = hash;
      buckets[bucket] = slot;
      if (hash === 0 && key === 0) key = 0 as K;
    }
    const front = links[OLDER];
    const newer = links[(slot << 2) | NEWER];
    links[NEWER] = newer;
    links[(newer << 2) | OLDER] = 0;
    links[(slot << 2) | OLDER] = front;
    links[(slot << 2) | NEWER] = 0;
    links[(front << 2) | NEWER] = slot;
    links[OLDER] = slot;
    keys[slot] = key;
    this.values[slot] = value;
    this.hitCounts[slot] = 0;
    this.isStillMissing = false;
    this.sampledRemovals++;
    this.remainingSampleSize--;
    return true;
  }

  remove(slot: number): void {
    this.orderListener?.beforeUnlink(slot);
    const { links, buckets } = this;
    const chain = links[(slot << 2) | CHAIN];
    if (chain === IN_MAP) this.map.delete(this.keys[slot] as K);
    else {
      const bucket = getBucketIndex(links[(slot << 2) | HASH], this.shift);
      let previous = buckets[bucket];
      if (previous === slot) buckets[bucket] = chain;
      else {
        while (links[(previous << 2) | CHAIN] !== slot) previous = links[(previous << 2) | CHAIN];
        links[(previous << 2) | CHAIN] = chain;
      }
    }
    const older = links[(slot << 2) | OLDER];
    const newer = links[(slot << 2) | NEWER];
    links[(older << 2) | NEWER] = newer;
    links[(newer << 2) | OLDER] = older;
    links[(slot << 2) | CHAIN] = this.freeSlot;
    this.freeSlot = slot;
    this.keys[slot] = undefined;
    this.values[slot] = undefined;
    this.size--;
    this.sampledRemovals++;
    this.remainingSampleSize--;
  }

  /** Removes every entry and releases the storage. */
  clear(): void {
    this.orderListener?.beforeRearranging();
    this.map.clear();
    this.size = this.freeSlot = this.sampledRemovals = this.accessesBeforeSample = 0;
    this.keys = [undefined];
    this.values = [undefined];
    this.hitCounts = EMPTY_COUNTS;
    this.links = this.buckets = EMPTY_LINKS;
    this.shift = NO_BUCKETS_SHIFT;
    this.missedKey = undefined;
    this.isStillMissing = false;
  }

  /**
   * Releases unused storage by moving the entries to the lowest slots.
   *
   * @param oldSlots By new slot, the current one: 0, and then `listSlots()`.
   */
  compact(oldSlots: number[]): void {
    const links = new Int32Array(oldSlots.length * 4);
    const map = new Map<K, number>();
    for (const [slot, oldSlot] of oldSlots.entries()) {
      links[(slot << 2) | OLDER] = (slot + 1) % oldSlots.length;
      links[(slot << 2) | NEWER] = slot === 0 ? this.size : slot - 1;
      links[(slot << 2) | HASH] = this.getHash(oldSlot);
      if (this.links[(oldSlot << 2) | CHAIN] !== IN_MAP) continue;
      links[(slot << 2) | CHAIN] = IN_MAP;
      map.set(this.keys[oldSlot] as K, slot);
    }
    const keys = oldSlots.map((slot) => this.keys[slot]);
    const values = oldSlots.map((slot) => this.values[slot]);
    const hitCounts = Float64Array.from(oldSlots, (slot) => this.hitCounts[slot]);
    this.orderListener?.beforeRearranging();
    this.#replaceIndexes(links, map);
    this.keys = keys;
    this.values = values;
    this.hitCounts = hitCounts;
    this.freeSlot = 0;
  }

  private findInMap(key: K): number {
    const slot = this.map.get(key);
    if (slot !== undefined) return slot;
    // Recording an object would keep it alive.
    if (typeof key === 'string') {
      this.missedKey = key;
      this.missedHash = 0;
      this.isStillMissing = true;
    }
    return 0;
  }

  private findSlotSlow(key: K): number {
    if (this.remainingSampleSize < 0) {
      this.#chooseStringIndex();
      return this.findSlot(key);
    }
    if (!collidesInMap(key)) return this.findInMap(key);
    // The first long string of each length has its length as its hash, so that finding it reads no characters.
    return (
      (typeof key === 'string' && this.#findInBuckets(key, key.length)) ||
      this.#findInBuckets(key, hashContent(key))
    );
  }

  #findInBuckets(key: unknown, hash: number): number {
    let slot = this.findSlotByHash(hash, 0);
    while (slot !== 0 && this.keys[slot] !== key) slot = this.findSlotByHash(hash, slot);
    return slot;
  }

  /** Returns the hash to insert a key with, or undefined if the key belongs in the Map. */
  private computeHash(key: K): number | undefined {
    if (typeof key === 'number') return (key | 0) === key ? key | 0 : undefined;
    if (typeof key === 'string' && key.length <= this.maxHashedLength)
      return (key === this.missedKey && this.missedHash) || hashContent(key);
    if (!collidesInMap(key)) return undefined;
    return typeof key === 'string' && this.findSlotByHash(key.length, 0) === 0
      ? key.length
      : hashContent(key);
  }

  #chooseStringIndex(): void {
    const accessCount = this.counts.hits + this.counts.misses;
    const removalRate = this.sampledRemovals / Math.max(accessCount - this.accessesBeforeSample, 1);
    // Reindexing is then amortized O(1).
    this.remainingSampleSize = MIN_SAMPLE_SIZE + this.size * 4;
    this.accessesBeforeSample = accessCount;
    this.sampledRemovals = 0;
    const isInMap = this.maxHashedLength < 0;
    const maxRate = isInMap ? BUCKET_REMOVAL_RATE : MAP_REMOVAL_RATE;
    const prefersMap = removalRate < maxRate && this.size < MAX_REINDEXED_KEYS;
    if (prefersMap !== isInMap) this.#reindexStrings(prefersMap ? -1 : MAX_SHORT_STRING_LENGTH);
  }

  #reindexStrings(maxHashedLength: number): void {
    const links = this.links.slice();
    const map = new Map<K, number>();
    for (const slot of this.listSlots()) {
      const key = this.keys[slot] as K;
      if (typeof key === 'string' && key.length <= MAX_SHORT_STRING_LENGTH) {
        links[(slot << 2) | CHAIN] = maxHashedLength < 0 ? IN_MAP : 0;
        links[(slot << 2) | HASH] = hashContent(key);
      }
      if (links[(slot << 2) | CHAIN] === IN_MAP) map.set(key, slot);
    }
    this.#replaceIndexes(links, map);
    this.maxHashedLength = maxHashedLength;
  }

  #replaceIndexes(links: Int32Array, map: Map<K, number>): void {
    if (map.size < this.size) this.#rebuildBuckets(links);
    else {
      this.buckets = EMPTY_LINKS;
      this.shift = NO_BUCKETS_SHIFT;
    }
    this.links = links;
    this.map = map;
  }

  #grow(): void {
    const slotCount = Math.min(Math.max(this.size * 2 + 2, 4), this.maxSize + 1);
    const links = new Int32Array(slotCount * 4);
    const hitCounts = new Float64Array(slotCount);
    links.set(this.links);
    hitCounts.set(this.hitCounts);
    if (this.shift !== NO_BUCKETS_SHIFT && this.#computeShift(links) < this.shift)
      this.#rebuildBuckets(links);
    // Setting the length allocates once, where `push` would grow in steps and leave up to a third unused.
    this.keys.length = this.values.length = slotCount;
    this.hitCounts = hitCounts;
    this.links = links;
  }

  /**
   * Gives four to eight buckets for each slot of `links`: a miss that meets a chain is a mispredicted branch.
   * A large unbounded table gets a quarter of that, since it spends more time on touching new memory.
   */
  #computeShift(links: Int32Array): number {
    const isLargeAndUnbounded = links.length > LARGE_TABLE_SLOTS * 4 && this.maxSize === Infinity;
    return Math.clz32(links.length - 1) + (isLargeAndUnbounded ? 2 : 0);
  }

  /** Chains the slots of `links` into new buckets. The caller then makes `links` the table's own. */
  #rebuildBuckets(links: Int32Array): void {
    const shift = this.#computeShift(links);
    const buckets = new Int32Array(2 ** (32 - shift));
    for (let slot = links[OLDER]; slot !== 0; slot = links[(slot << 2) | OLDER]) {
      if (links[(slot << 2) | CHAIN] === IN_MAP) continue;
      const bucket = getBucketIndex(links[(slot << 2) | HASH], shift);
      links[(slot << 2) | CHAIN] = buckets[bucket];
      buckets[bucket] = slot;
    }
    this.buckets = buckets;
    this.shift = shift;
  }
}
