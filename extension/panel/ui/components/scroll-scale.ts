/** Well below the browser's maximum element size, at any zoom level. */
const MAX_PIXELS = 2_000_000;
/**
 * Within this distance of either end, the scroller and the list move 1:1, so that they reach the end
 * together.
 */
const END_PIXELS = 100_000;

/**
 * Maps a list of any length onto a scroller of limited size. The scroller has `slotCount` slots, and slot `s`
 * shows row `s + shift`. The shift ranges from 0 at the start of the list to `count - slotCount` at its end.
 */
export class ScrollScale {
  readonly slotCount: number;

  constructor(
    readonly count: number,
    readonly rowSize: number,
  ) {
    this.slotCount = Math.min(count, Math.floor(MAX_PIXELS / rowSize));
  }

  /** The shift for a scroller whose thumb was dragged to this offset. */
  getShiftForScrollOffset(offset: number): number {
    return this.#computeShift(offset, this.slotCount);
  }

  /** Returns the shift for `offset` within the complete list. */
  getShiftForListOffset(offset: number): number {
    return this.#computeShift(offset, this.count);
  }

  #computeShift(offset: number, rowCount: number): number {
    if (this.count === this.slotCount) return 0;
    const ratio = (offset - END_PIXELS) / (rowCount * this.rowSize - 2 * END_PIXELS);
    return Math.round((this.count - this.slotCount) * Math.min(Math.max(ratio, 0), 1));
  }
}
