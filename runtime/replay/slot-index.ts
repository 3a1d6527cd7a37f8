import * as Code from '../protocol/event-codes.js';
import type { CacheEvent } from '../protocol/events.js';
import type { KeyId } from '../protocol/key-id.js';
import type { CacheState } from './cache-state.js';
import { CONTRADICTION } from './replay.js';
import { SlotTable } from './slot-table.js';

/** Finds and allocates the slots of a cache's latest state. */
export class SlotIndex {
  #table = new SlotTable();
  #free: number[] = [];

  constructor(readonly state: CacheState) {}

  /** Rebuilds the index after all slots were reassigned. Returns false if the state has a duplicate key. */
  rebuild(): boolean {
    const { keys, size, pinned } = this.state;
    this.#table = new SlotTable();
    this.#free = [];
    for (let slot = 1; slot < keys.length; slot++) if (keys[slot] !== undefined) this.registerSlot(slot);
    return this.#table.size === size + pinned.length;
  }

  /** Registers a slot that was allocated externally. A slot with no key is free. */
  registerSlot(slot: number): void {
    const key = this.state.keys[slot];
    if (key === undefined) this.#free.push(slot);
    else if (this.findSlot(key) === 0) this.#table.add(slot);
  }

  findSlot(key: KeyId): number {
    return this.#table.findSlot(key, this.state.keys);
  }

  /** The slot for an event that is about to be replayed. */
  assignSlot({ code, key }: CacheEvent): number {
    const kind = code & Code.KIND_BITS;
    // A base case has its arguments as its key, and they identify no entry.
    const isResult = kind === Code.RETURN || kind === Code.FINISH;
    const hasEntry = isResult ? !(code & Code.ENTERED) : Code.isEntryEvent(kind) && kind !== Code.MISS;
    if (!hasEntry || (kind === Code.HIT && code & Code.NO_ENTRY)) return 0;
    if (key === undefined) return CONTRADICTION;
    let slot = this.findSlot(key);
    if (slot === 0) {
      if (kind !== Code.PUT) return isResult ? 0 : CONTRADICTION;
      slot = this.#free.pop() ?? this.state.keys.length;
      this.#table.add(slot);
    } else if (Code.isRemoval(kind)) {
      this.#table.remove();
      this.#free.push(slot);
    }
    return slot;
  }
}
