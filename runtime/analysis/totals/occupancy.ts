import * as Code from '../../protocol/event-codes.js';
import type { CacheEvent, Snapshot } from '../../protocol/events.js';
import type { CacheState } from '../../replay/cache-state.js';
import { CONTRADICTION } from '../../replay/replay.js';

export const STATUSES = ['absent', 'known', 'counted', 'unknown'] as const;
const [ABSENT, UNKNOWN] = [STATUSES.indexOf('absent'), STATUSES.indexOf('unknown')];
export const [KNOWN, COUNTED_ONLY] = [STATUSES.indexOf('known'), STATUSES.indexOf('counted')];
const [FREE, OCCUPIED, PINNED] = [0, 1, 2];

/** Tracks a cache's status and size as `replay` does, without its keys, values or order. */
export class Occupancy {
  status: number = ABSENT;
  size = 0;
  maxSize = 0;
  /** By slot. */
  #slots: number[] = [];

  constructor(state: CacheState | undefined) {
    if (state === undefined) return;
    this.status = state.isCountsOnly ? COUNTED_ONLY : STATUSES.indexOf(state.status);
    this.size = state.size;
    this.maxSize = state.maxSize;
    this.#slots = state.keys.map((key, slot) =>
      key === undefined ? FREE : state.getFlags(slot) & Code.PINNED ? PINNED : OCCUPIED,
    );
  }

  processEvent({ code, amount, detail }: CacheEvent, slot: number): void {
    const kind = code & Code.KIND_BITS;
    if (kind === Code.SNAPSHOT && slot !== CONTRADICTION) {
      const { entries, maxSize } = detail as Snapshot;
      this.status = KNOWN;
      this.maxSize = maxSize;
      this.#loadSlots(entries.map(({ flags }) => (flags & Code.PINNED ? PINNED : OCCUPIED)));
    } else if (kind === Code.COUNTS) {
      this.status = COUNTED_ONLY;
    } else if (Code.isGap(kind) || slot === CONTRADICTION || this.status !== KNOWN) {
      if (this.status !== COUNTED_ONLY) this.status = UNKNOWN;
    } else if (kind === Code.PUT && !this.#slots[slot]) {
      while (this.#slots.length < slot) this.#slots.push(FREE);
      this.#slots[slot] = code & Code.PINNED ? PINNED : OCCUPIED;
      if (this.#slots[slot] === OCCUPIED) this.size++;
    } else if (Code.isRemoval(kind)) {
      if (this.#slots[slot] === OCCUPIED) this.size--;
      this.#slots[slot] = FREE;
    } else if (kind === Code.CLEAR) this.#loadSlots(this.#slots.filter((slotState) => slotState === PINNED));
    else if (kind === Code.RESIZE) this.maxSize = amount;
  }

  #loadSlots(slotStates: number[]): void {
    this.#slots = [FREE, ...slotStates];
    this.size = slotStates.reduce((size, slotState) => size + Number(slotState === OCCUPIED), 0);
  }
}
