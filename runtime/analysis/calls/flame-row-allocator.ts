/** The overlap between two bars that is attributed to rounding. */
const OVERLAP_TOLERANCE_MS = 0.05;

/** Allocates rows for bars that may overlap in time, as async calls do. Bars must be added in preorder. */
export class FlameRowAllocator {
  /** By row, the start and end of its last bar. */
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];
  /** The possible ancestors of the next bar, outermost first, each with the row and end of its last child. */
  readonly #path: { call: number; row: number; nextStart: number; child?: { row: number; end: number } }[] =
    [];
  /** The maximum end of any bar. */
  maxEnd = 0;

  /**
   * Returns the first free row below the parent's, and the bar's start in it.
   *
   * @param isSynchronous The call was on the stack for its full width, so its next sibling starts after it
   * regardless of timestamps.
   */
  allocateRow(
    call: number,
    parent: number,
    requestedStart: number,
    width: number,
    isSynchronous: boolean,
  ): [number, number] {
    const path = this.#path;
    while (path.length > 0 && path[path.length - 1].call !== parent) path.pop();
    const parentBar = path.at(-1);
    let start = Math.max(requestedStart, parentBar?.nextStart ?? 0);
    // Resuming the search from the previous sibling's row keeps it linear for many concurrent siblings.
    const siblingRow =
      parentBar?.child && parentBar.child.end > start + OVERLAP_TOLERANCE_MS
        ? parentBar.child.row
        : undefined;
    let row = (siblingRow ?? parentBar?.row ?? -1) + 1;
    while (this.#ends[row] > start + OVERLAP_TOLERANCE_MS) row++;
    start = Math.max(start, this.#starts[row] ?? 0);
    const end = start + width;
    this.#starts[row] = start;
    this.#ends[row] = end;
    this.maxEnd = Math.max(this.maxEnd, end);
    if (parentBar) {
      parentBar.nextStart = isSynchronous ? end : start;
      parentBar.child = { row, end };
    }
    path.push({ call, row, nextStart: start });
    return [row, start];
  }
}
