import type { RemovalCause } from '../../../adapters/adapter.js';
import type { ShadowEntry } from '../../../adapters/recording/shadow-cache.js';
import { HIT, MORE } from '../../../protocol/event-codes.js';
import type { Operation } from '../operation.js';
import type { LocalChange } from '../order/real-order.js';
import { ABSENT } from '../state/containers.js';
import type { CacheContext } from './cache-context.js';
import { addNeighbours } from './entry-position.js';
import { RemovalSearch } from './removal-search.js';

/** Up to this size, a cache with an unknown capacity is scanned after each insertion. */
const MAX_SCANNED_SIZE = 128;

/** Finds the entries that an operation has removed, and reports each with its cause. */
export class RemovalReporter {
  readonly #context: CacheContext;
  readonly #search: RemovalSearch;

  constructor(context: CacheContext) {
    this.#context = context;
    this.#search = new RemovalSearch(context.tracker.shadow, context.store.index, context.budget);
  }

  /** Call it when the shadow cache is cleared. */
  release(): void {
    this.#search.release();
  }

  /**
   * Returns the entries other than the operation's own, `known`, that have left the index.
   *
   * @param isReplaced The operation has replaced a container of the index.
   */
  findRemoved(operation: Operation, known: ShadowEntry | undefined, isReplaced: boolean): ShadowEntry[] {
    const { store, structure } = this.#context;
    const { key, removedKeys, method } = operation;
    const isPresent = key !== ABSENT && store.index.has(key);
    const addedCount = Number(isPresent) - Number(known !== undefined);
    const minCount = isReplaced || method.role === 'clear' ? Infinity : this.#countRemoved(addedCount);
    let removed = this.#search.findRemoved(removedKeys, minCount, known);

    const isOwnMissing = !isPresent && (known !== undefined || method.role === 'store');
    const missing = removed.at(-1) ?? (isOwnMissing ? (known ?? operation) : undefined);
    const isTransfer = missing !== undefined && store.followEntry(missing.key, missing.value);
    if (isTransfer) removed = this.#search.findRemoved([], Infinity, known);
    if (isTransfer || (isReplaced && store.index.slots.length > 1)) structure.recordTransfer();
    return removed;
  }

  /** Reports the operation's own entry if it has left, or if its value has expired and been computed again. */
  reportOwnRemoval(operation: Operation, known: ShadowEntry, cell: unknown, change: LocalChange): void {
    const { store, tracker } = this.#context;
    const { isAccess, isCounted, result, method } = operation;
    const isServed = isAccess && Object.is(result, known.value);
    if (cell !== ABSENT) {
      const isRecomputed =
        isAccess && !isCounted && !isServed && !store.isOpaque && Object.is(result, store.readPayload(cell));
      if (isRecomputed) this.remove(known, 'expiry', 0, change);
      return;
    }
    const isConsumed = isServed && result !== undefined;
    if (isConsumed && !isCounted) {
      operation.isCounted = true;
      tracker.reportUse(HIT, known, true);
    }
    const isRequested = isConsumed || method.role === 'delete' || method.role === 'store';
    this.remove(known, isRequested ? 'delete' : 'expiry', 0, change);
  }

  /** @param hasEntry The operation's own key is present, so its event is still to come. */
  reportRemovals(operation: Operation, removed: ShadowEntry[], hasEntry: boolean, change: LocalChange): void {
    const { store, tracker, capacity, structure } = this.#context;
    const { size, oldest } = tracker.shadow;
    const { role } = operation.method;
    const threshold = capacity.getThreshold();
    const isGenerational = store.index.slots.length > 1;
    const isStore =
      role === 'store' || (operation.isAccess && hasEntry && (role === 'compute' || isGenerational));
    // A store that has capacity to spare removes entries for another reason, such as their age.
    const isFull = isGenerational || threshold === Infinity || size >= threshold - 1;
    const isEviction = isStore
      ? isFull || !store.hasExpiryData(operation.key)
      : role === 'other' && size > threshold;
    if (isEviction && isStore && !removed.includes(oldest as ShadowEntry))
      structure.recordSelectiveEviction();
    for (const entry of removed)
      this.remove(entry, isEviction ? 'eviction' : 'delete', isStore && hasEntry ? MORE : 0, change);
  }

  /** A store has left no entry for its new key. Reports it if the cache evicted that key, and did not reject it. */
  reportSelfEviction({ key, value, hasWritten, removedKeys }: Operation): void {
    const { tracker, structure, hasHooks } = this.#context;
    const { shadow, maxSize } = tracker;
    if (shadow.size < maxSize && maxSize !== Infinity) return;
    // An LRU cache admits every key, but many ignore a value of undefined.
    const isAdmitted =
      structure.policy === 'lru' && shadow.size === maxSize && maxSize > 0 && value !== undefined;
    if (!(hasHooks ? hasWritten : removedKeys.includes(key) || isAdmitted)) return;
    tracker.reportPut(shadow.add(key), value, false, MORE);
    tracker.remove(key, 'eviction');
  }

  remove(entry: ShadowEntry, cause: RemovalCause, flags: number, change?: LocalChange): void {
    const { tracker } = this.#context;
    if (tracker.shadow.get(entry.key) !== entry) return;
    if (change) addNeighbours(entry, change);
    change?.removedKeys.push(entry.key);
    this.#search.release(entry);
    tracker.remove(entry.key, cause, flags);
  }

  /** Returns how many other entries an operation that added `addedCount` is known or likely to have removed. */
  #countRemoved(addedCount: number): number {
    const { store, tracker, capacity, structure, hasHooks } = this.#context;
    const { size } = tracker.shadow;
    const realSize = store.index.getSize();
    if (realSize !== undefined) return size + addedCount - realSize;
    if (hasHooks || addedCount < 1 || structure.policy === 'two-generation') return 0;
    const threshold = capacity.getThreshold();
    return Number(threshold === Infinity ? size <= MAX_SCANNED_SIZE || !structure.order : size >= threshold);
  }
}
