// The orders that are a sequence of keys: an array, a Map or a Set, and the properties of an object.

import type { ShadowCache } from '../../../adapters/recording/shadow-cache.js';
import { isSameKey } from '../../../adapters/same-key.js';
import type { ListDefect, ListNode } from '../../../protocol/list-structure.js';
import type { CacheIndex } from '../state/cache-index.js';
import { ABSENT, type CollectionType, getContainerType } from '../state/containers.js';
import type { EntryStore } from '../state/entry-store.js';
import { isReadableArray, readField } from '../state/fields.js';
import type { Slot } from '../state/slots.js';
import type { LocalChange, OrderWalk, RealOrder } from './real-order.js';

/** Compares a sequence of keys, newest first, with the index. */
function compareWithIndex(sequence: unknown[], index: CacheIndex): OrderWalk {
  const keys: unknown[] = [];
  const defects: ListDefect<unknown>[] = [];
  const reached = new Set<unknown>();
  for (const key of sequence) {
    const indexKey = index.type.normalizeKey(key);
    if (index.has(key) && !reached.has(indexKey)) {
      reached.add(indexKey);
      keys.push(key);
    } else {
      const target: ListNode<unknown> = keys.length > 0 ? { key: keys.at(-1) } : 'head';
      defects.push({ kind: 'unindexed', node: { key }, target });
    }
  }
  for (const key of index.listKeys())
    if (!reached.has(key)) defects.push({ kind: 'unlinked', node: { key } });
  return { keys, defects, stepCount: sequence.length + defects.length };
}

/** An array of keys, or of the index's cells. */
export class ArrayOrder implements RealOrder {
  constructor(
    readonly slot: Slot,
    readonly index: CacheIndex,
    readonly layout: { isNewestFirst: boolean; holdsCells: boolean },
  ) {}

  isNewest(key: unknown): boolean {
    return this.#isAt(0, key);
  }

  agreesWith({ size, newest, oldest }: ShadowCache): boolean {
    if (this.#getLength() !== size) return false;
    if (!newest || !oldest) return true;
    return (
      this.#isAt(0, newest.key) &&
      this.#isAt(size - 1, oldest.key) &&
      (!newest.older || this.#isAt(1, newest.older.key))
    );
  }

  walk(): OrderWalk {
    const { index } = this;
    const items = Array.from({ length: this.#getLength() }, (_, age) => this.#readItem(age));
    if (!this.layout.holdsCells) return compareWithIndex(items, index);
    const keysByCell = new Map(index.listKeys().map((key) => [index.find(key), key]));
    const getKey = (cell: unknown): unknown =>
      keysByCell.has(cell) ? keysByCell.get(cell) : readField(cell, 'key');
    return compareWithIndex(items.map(getKey), index);
  }

  /**
   * Whether the array keeps stale keys on purpose. Such a queue skips them when it evicts, by a count for each key or by
   * the offset of its first live key.
   */
  isLazyQueue({ keys, defects }: OrderWalk, { parallelSlots, state }: EntryStore): boolean {
    if (defects.some(({ kind }) => kind !== 'unindexed')) return false;
    const isOffset = (slot: Slot): boolean => slot.read() === defects.length;
    const isAmbiguous = [keys.length, state.readCapacity()].includes(defects.length);
    return parallelSlots.length > 0 || (!isAmbiguous && state.roots.some(isOffset));
  }

  #getLength(): number {
    const array = this.slot.read();
    return isReadableArray(array) ? array.length : 0;
  }

  /** @param age The distance from the newest end. */
  #readItem(age: number): unknown {
    return readField(this.slot.read(), this.layout.isNewestFirst ? age : this.#getLength() - 1 - age);
  }

  #isAt(age: number, key: unknown): boolean {
    const item = this.#readItem(age);
    if (this.layout.holdsCells) return item === this.index.find(key);
    const { normalizeKey } = this.index.type;
    return isSameKey(normalizeKey(item), normalizeKey(key));
  }
}

/**
 * The insertion order of a Map or a Set, which may be the index itself.
 *
 * Neither can read its last key in O(1). But an iterator that rests at the end yields the keys that were appended since,
 * provided that it is never exhausted. So a marker key is appended, the iterator advances to it, and the marker is
 * deleted. No application code runs in between, so the application cannot observe it.
 */
export class CollectionOrder implements RealOrder {
  #container: object | undefined;
  #iterator: Iterator<unknown> | undefined;

  constructor(
    readonly slot: Slot,
    readonly index: CacheIndex,
    readonly type: CollectionType,
  ) {}

  isNewest(key: unknown): boolean | undefined {
    const container = this.#container;
    const iterator = this.#iterator;
    if (!container || !iterator || container !== this.slot.read()) return undefined;
    // A new object each time, because V8 keeps a deleted key in its hash chain until the next rehash.
    const marker = {};
    let appended: unknown;
    let isOnlyAppended = false;
    this.#iterator = undefined;
    try {
      this.type.write(container, marker, undefined);
      appended = iterator.next().value;
      isOnlyAppended = appended === marker || iterator.next().value === marker;
    } finally {
      this.type.delete(container, marker);
    }
    if (!isOnlyAppended) return undefined;
    this.#iterator = iterator;
    return appended === marker ? false : isSameKey(appended, key) || undefined;
  }

  agreesWith({ size }: ShadowCache, { removedKeys }: LocalChange): boolean {
    const container = this.#container;
    if (!container || container !== this.slot.read() || this.type.getSize(container) !== size) return false;
    return removedKeys.every((key) => this.type.read(container, key) === ABSENT);
  }

  walk(): OrderWalk {
    const container = this.slot.read() as object;
    this.#container = this.#iterator = undefined;
    if (getContainerType(container) !== this.type) return compareWithIndex([], this.index);
    const iterator = this.type.iterateKeys(container);
    const keys = Array.from(
      { length: this.type.getSize(container) ?? 0 },
      () => iterator.next().value,
    ).reverse();
    this.#container = container;
    this.#iterator = iterator;
    if (this.slot === this.index.slots[0])
      return {
        keys: this.index.guard ? keys.filter((key) => this.index.has(key)) : keys,
        defects: [],
        stepCount: keys.length,
      };
    return compareWithIndex(keys, this.index);
  }
}

/** The order of `Object.keys` on the index. Without hooks, only a walk can read it. */
export class PropertyOrder implements RealOrder {
  constructor(readonly index: CacheIndex) {}

  isNewest(key: unknown, isInserted?: boolean): boolean | undefined {
    // An object lists its integer keys first, in ascending order.
    return isInserted && typeof this.index.type.normalizeKey(key) === 'number' ? undefined : isInserted;
  }

  agreesWith(): boolean {
    return true;
  }

  walk(): OrderWalk {
    const keys = this.index.listKeys().reverse();
    return { keys, defects: [], stepCount: keys.length };
  }
}
