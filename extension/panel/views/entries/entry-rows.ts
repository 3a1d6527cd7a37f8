import { getKeyIdentity, type KeyId } from '../../../../runtime/protocol/index.js';
import type { CacheState } from '../../../../runtime/replay/index.js';

/** An ordered subset of the entries of `state`, valid until `state` changes. */
export interface EntryRows {
  readonly state: CacheState;
  readonly count: number;
  getSlot(index: number): number;
  /** Returns the row's 1-based position in the recency order; 0 for a pinned entry. */
  getPosition(index: number): number;
  /** -1 if the key has no row. */
  indexOf(key: KeyId | undefined): number;
}

/** All entries, newest first, then the pinned ones. It copies nothing and traverses the list lazily. */
export class RecencyRows implements EntryRows {
  readonly count: number;
  readonly #findSlot: (key: KeyId) => number;
  #cursorIndex = -1;
  #cursorSlot = 0;
  #lastLookup: { identity: KeyId; index: number } | undefined;

  /** @param findSlot An optional faster lookup than the state's own search. */
  constructor(
    readonly state: CacheState,
    findSlot: (key: KeyId) => number = (key) => state.findSlot(key),
  ) {
    this.count = state.size + state.pinned.length;
    this.#findSlot = findSlot;
  }

  getSlot(index: number): number {
    const { state } = this;
    if (index >= state.size) return state.pinned[index - state.size];
    // Slot 0 is the sentinel of the circular list: it precedes the first row and follows the last.
    let currentIndex = index < state.size / 2 ? -1 : state.size;
    let slot = 0;
    if (Math.abs(index - this.#cursorIndex) < Math.abs(index - currentIndex)) {
      currentIndex = this.#cursorIndex;
      slot = this.#cursorSlot;
    }
    for (; currentIndex < index; currentIndex++) slot = state.getOlderSlot(slot);
    for (; currentIndex > index; currentIndex--) slot = state.getNewerSlot(slot);
    this.#cursorIndex = index;
    this.#cursorSlot = slot;
    return slot;
  }

  getPosition(index: number): number {
    return index < this.state.size ? index + 1 : 0;
  }

  indexOf(key: KeyId | undefined): number {
    if (key === undefined) return -1;
    const identity = getKeyIdentity(key);
    if (this.#lastLookup?.identity !== identity)
      this.#lastLookup = { identity, index: this.#findIndex(this.#findSlot(key)) };
    return this.#lastLookup.index;
  }

  /** Traverses in both directions, so an entry near either end is found in few steps. */
  #findIndex(slot: number): number {
    const { state } = this;
    if (slot === 0) return -1;
    const pinned = state.pinned.indexOf(slot);
    if (pinned >= 0) return state.size + pinned;
    for (let steps = 0, newer = slot, older = slot; ; steps++) {
      newer = state.getNewerSlot(newer);
      if (newer === 0) return steps;
      older = state.getOlderSlot(older);
      if (older === 0) return state.size - 1 - steps;
    }
  }
}

/** The rows that result from a filter or a sort. */
export class QueryResultRows implements EntryRows {
  readonly count: number;
  readonly #slots: Int32Array;
  readonly #positions: Int32Array;
  #lastLookup: { key: KeyId; index: number } | undefined;

  /** @param positions Recency positions, indexed by slot. */
  constructor(
    readonly state: CacheState,
    slots: Int32Array,
    positions: Int32Array,
  ) {
    this.count = slots.length;
    this.#slots = slots;
    this.#positions = positions;
  }

  getSlot(index: number): number {
    return this.#slots[index];
  }

  getPosition(index: number): number {
    return this.#positions[this.#slots[index]];
  }

  indexOf(key: KeyId | undefined): number {
    if (key === undefined) return -1;
    if (this.#lastLookup?.key !== key)
      this.#lastLookup = { key, index: this.#slots.indexOf(this.state.findSlot(key)) };
    return this.#lastLookup.index;
  }
}

/** Yields the keys of the rows after `key`, then those before it, nearest first. Yields nothing if `key` has no row. */
export function* iterateNeighbors(rows: EntryRows, key: KeyId): Generator<KeyId> {
  const keyIndex = rows.indexOf(key);
  if (keyIndex < 0) return;
  const getKey = (index: number): KeyId => rows.state.keys[rows.getSlot(index)] as KeyId;
  for (let index = keyIndex + 1; index < rows.count; index++) yield getKey(index);
  for (let index = keyIndex - 1; index >= 0; index--) yield getKey(index);
}
