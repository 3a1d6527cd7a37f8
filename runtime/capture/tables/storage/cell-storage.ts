import { ABSENT, isList, NO_ROW, type Path, readCell, writeCell } from '../cells.js';

/** How a table represents its results. This base class is the usual case: a cell holds its result or a sentinel. */
export class CellStorage {
  /** What an empty cell holds, such as -1, as the first miss showed. NO_ROW until then. */
  sentinel: unknown = NO_ROW;

  constructor(
    readonly table: object,
    readonly steps: readonly boolean[],
  ) {}

  /** Returns the result or the sentinel at `path`, or else ABSENT, NO_ROW or UNREADABLE. */
  read(path: Path): unknown {
    return readCell(this.table, this.steps, path);
  }

  write(path: Path, value: unknown): void {
    writeCell(this.table, this.steps, path, value);
  }

  /** Makes the next lookup of `path` miss. */
  clear(path: Path): void {
    const isKnown = this.sentinel !== NO_ROW;
    if (!isKnown && isList(readCell(this.table, this.steps, path, path.length - 1) as object))
      throw new Error('No call has missed yet, so what an empty cell of this table holds is unknown.');
    writeCell(this.table, this.steps, path, isKnown ? this.createEmptyCell() : ABSENT);
  }

  /** A lookup has missed a cell that has no entry, and for which `read` returned `value`. */
  recordEmptyCell(_path: Path, value: unknown): void {
    if (this.sentinel === NO_ROW) this.sentinel = value;
  }

  /** Whether a value that `read` returned is no result. */
  isEmpty(value: unknown): boolean {
    if (value === ABSENT || value === NO_ROW || Object.is(value, this.sentinel)) return true;
    // Where a miss found no cell at all, only `has` or `in` can be sure to count undefined as a result.
    return value === undefined && this.sentinel !== ABSENT;
  }

  /** Returns the application's tables that hold the cells. */
  getTables(): [table: object, steps: readonly boolean[]][] {
    return [[this.table, this.steps]];
  }

  protected createEmptyCell(): unknown {
    return this.sentinel;
  }
}
