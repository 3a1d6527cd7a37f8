import type { EntryTable, OrderListener } from '../cache/entry-table.js';

/**
 * Tracks the entries at the old end of a list that eviction by weight has skipped because they had no weight yet.
 * Without it, each of many promises that are fulfilled would iterate over all those still pending.
 */
export class EvictionCursor implements OrderListener {
  /** By skipped slot, a number that increases from the old end. */
  readonly #ranks = new Map<number, number>();
  /** The skipped slots that have been weighed since, oldest first. */
  readonly #weighedSlots: number[] = [];
  #newestSkippedSlot = 0;

  constructor(readonly table: EntryTable<unknown, unknown>) {}

  /** Returns the oldest slot that may have a weight, or 0. */
  getCandidate(): number {
    return this.#weighedSlots[0] ?? this.table.getNewerSlot(this.#newestSkippedSlot);
  }

  skipCandidate(): void {
    if (this.#weighedSlots.shift()) return;
    const rank = this.#getRank(this.#newestSkippedSlot) + 1;
    this.#newestSkippedSlot = this.getCandidate();
    this.#ranks.set(this.#newestSkippedSlot, rank);
  }

  markWeighed(slot: number): void {
    const rank = this.#getRank(slot);
    if (rank === 0) return;
    const index = this.#weighedSlots.findLastIndex((other) => this.#getRank(other) <= rank);
    if (this.#weighedSlots[index] !== slot) this.#weighedSlots.splice(index + 1, 0, slot);
  }

  beforeUnlink(slot: number): void {
    if (!this.#ranks.delete(slot)) return;
    if (slot === this.#newestSkippedSlot) this.#newestSkippedSlot = this.table.getOlderSlot(slot);
    const index = this.#weighedSlots.indexOf(slot);
    if (index >= 0) this.#weighedSlots.splice(index, 1);
  }

  beforeRearranging(): void {
    this.table.orderListener = undefined;
  }

  #getRank(slot: number): number {
    return this.#ranks.get(slot) ?? 0;
  }
}
