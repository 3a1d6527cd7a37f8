import { computeRoundingError } from '../cache/weight-table.js';
import type { CacheEvent, Preview, Snapshot, SnapshotEntry } from '../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../protocol/key-id.js';
import type { ListStructure } from '../protocol/list-structure.js';
import { CacheCounts } from './cache-counts.js';
import { NumberColumn } from './number-column.js';

// The offsets of a slot's integers in `#links`. Slot 0 is the sentinel of the circular list.
const OLDER = 0;
const NEWER = 1;
const FLAGS = 2;

/** Reuses `reusable`, since a large allocation per seek would trigger major GCs. Its excess slots become free. */
function copyArray<T>(items: (T | undefined)[], reusable: (T | undefined)[] | undefined): (T | undefined)[] {
  if (reusable === undefined || reusable.length < items.length) return items.slice();
  for (let index = 0; index < items.length; index++) reusable[index] = items[index];
  return reusable.fill(undefined, items.length);
}

/**
 * One cache at one moment. An entry is a slot in flat arrays, so a checkpoint is a few block copies.
 * An entry keeps its slot while it stays in the cache, until a snapshot; then the slot is reused.
 */
export class CacheState extends CacheCounts {
  /** For a recursion with no cache: its latest CALL_COUNTS event. */
  declare callCounts?: Pick<CacheEvent, 'code' | 'fields'>;
  /** The entry count, excluding pinned entries. */
  size = 0;
  maxSize = 0;
  pinned: number[] = [];
  /** By slot; undefined in a free slot. */
  keys: (KeyId | undefined)[] = [undefined];
  values: (Preview | undefined)[] = [undefined];
  hitCounts = new NumberColumn(0);
  putTimes = new NumberColumn(0);
  expiries = new NumberColumn(0);
  costs = new NumberColumn(Number.NaN);
  /** By slot, in a cache that weighs its entries. */
  weights: (number | undefined)[] | undefined;
  /** The total weight of all entries. */
  weight = 0;
  /** The rounding error of `weight`, for compensated summation. */
  private weightError = 0;
  /** Whether any entry so far had an expiry time, which is possible even if the cache has no ttl. */
  expires = false;
  /** Whether any key so far was deleted only to be put back at the front. */
  hasReinsertions = false;
  /** The defects of the cache's own linked list, while it has any. Immutable, so copies share it. */
  structure: ListStructure | undefined;
  #links = new Int32Array(3);

  /** Returns the next less recently used slot, or 0. `getOlderSlot(0)` is the most recently used. */
  getOlderSlot(slot: number): number {
    return this.#links[slot * 3 + OLDER];
  }

  /** Returns the next more recently used slot, or 0. `getNewerSlot(0)` is the next to be evicted. */
  getNewerSlot(slot: number): number {
    return this.#links[slot * 3 + NEWER];
  }

  getFlags(slot: number): number {
    return this.#links[slot * 3 + FLAGS];
  }

  getHitCount(slot: number): number {
    return this.hitCounts.get(slot);
  }

  /** The unpinned slots, most recent first. O(n). */
  getOrder(): Int32Array {
    const order = new Int32Array(this.size);
    for (let index = 0, slot = this.getOlderSlot(0); slot !== 0; slot = this.getOlderSlot(slot))
      order[index++] = slot;
    return order;
  }

  /** The slot that holds this key, or 0. O(n). */
  findSlot(key: KeyId): number {
    const identity = getKeyIdentity(key);
    const slot =
      identity === key
        ? this.keys.indexOf(key)
        : this.keys.findIndex((other) => other !== undefined && getKeyIdentity(other) === identity);
    return Math.max(slot, 0);
  }

  getEntry(slot: number): SnapshotEntry {
    const weight = this.weights?.[slot];
    return {
      key: this.keys[slot] as KeyId,
      value: this.values[slot],
      hits: this.getHitCount(slot),
      flags: this.getFlags(slot),
      expiresAt: this.expiries.get(slot),
      putAt: this.putTimes.get(slot),
      cost: this.costs.get(slot),
      ...(weight !== undefined && { weight }),
    };
  }

  toSnapshot(): Snapshot {
    const { hits, misses, evictions, maxSize, structure } = this;
    const entries = [...this.getOrder(), ...this.pinned].map((slot) => this.getEntry(slot));
    return { hits, misses, evictions, maxSize, entries, ...(structure && { structure }) };
  }

  /** @param reusable A state that is no longer needed, possibly `this`. The copy reuses its arrays if they fit. */
  clone(reusable?: CacheState): CacheState {
    const copy = Object.assign(new CacheState(), this);
    copy.#links = this.#links;
    if (reusable === this) return copy;
    const slots = this.keys.length;
    copy.pinned = this.pinned.slice();
    copy.weights = this.weights?.slice();
    copy.keys = copyArray(this.keys, reusable?.keys);
    copy.values = copyArray(this.values, reusable?.values);
    copy.hitCounts = this.hitCounts.copy(slots, reusable?.hitCounts);
    copy.putTimes = this.putTimes.copy(slots, reusable?.putTimes);
    copy.expiries = this.expiries.copy(slots, reusable?.expiries);
    copy.costs = this.costs.copy(slots, reusable?.costs);
    const fits = reusable !== undefined && reusable.#links.length >= slots * 3;
    copy.#links = fits ? reusable.#links : new Int32Array(slots * 3);
    copy.#links.set(this.#links.subarray(0, slots * 3));
    return copy;
  }

  // Only `replay` calls the methods below.

  setFlags(slot: number, flags: number): void {
    this.#links[slot * 3 + FLAGS] = flags;
  }

  setExpiry(slot: number, expiresAt: number): void {
    this.expiries.set(slot, expiresAt);
    if (expiresAt > 0) this.expires = true;
  }

  setWeight(slot: number, weight: number | undefined): void {
    if (weight === undefined && this.weights === undefined) return;
    this.weights ??= [];
    this.#addWeight(-(this.weights[slot] ?? 0));
    this.#addWeight(weight ?? 0);
    this.weights[slot] = weight;
  }

  #addWeight(term: number): void {
    const sum = this.weight + term;
    const error = this.weightError + computeRoundingError(this.weight, term);
    this.weight = sum + error;
    this.weightError = computeRoundingError(sum, error);
  }

  /** Grows the arrays to include `slot`. */
  reserveSlot(slot: number): void {
    while (this.keys.length <= slot) {
      this.keys.push(undefined);
      this.values.push(undefined);
    }
    if (this.#links.length > slot * 3) return;
    const links = new Int32Array(slot * 2 * 3);
    links.set(this.#links);
    this.#links = links;
  }

  /** Inserts `slot` directly after `newer`, or at the front if `newer` is 0. */
  link(slot: number, newer: number): void {
    const links = this.#links;
    const older = links[newer * 3 + OLDER];
    links[slot * 3 + OLDER] = older;
    links[slot * 3 + NEWER] = newer;
    links[older * 3 + NEWER] = slot;
    links[newer * 3 + OLDER] = slot;
    this.size++;
  }

  unlink(slot: number): void {
    const links = this.#links;
    const older = links[slot * 3 + OLDER];
    const newer = links[slot * 3 + NEWER];
    links[older * 3 + NEWER] = newer;
    links[newer * 3 + OLDER] = older;
    this.size--;
  }

  override reset(): void {
    super.reset();
    this.size = this.weight = this.weightError = 0;
    this.weights = this.structure = undefined;
    this.pinned = [];
    this.keys = [undefined];
    this.values = [undefined];
    this.hitCounts = new NumberColumn(0);
    this.putTimes = new NumberColumn(0);
    this.expiries = new NumberColumn(0);
    this.costs = new NumberColumn(Number.NaN);
    this.#links = new Int32Array(3);
  }
}
