import { isObject } from '../../cache/is-object.js';
import type { Notice } from '../../protocol/events.js';
import { previewValue } from '../values/preview.js';
import { getTypedArrayType } from '../values/reflection.js';
import {
  ABSENT,
  getListLength,
  isList,
  iterateCells,
  type Path,
  readCell,
  readInheritedCell,
} from './cells.js';
import type { TableSpec } from './table-spec.js';

const MAX_CHECKS = 16;
const MAX_SAMPLED_CELLS = 512;
/** Fewer equal cells than this may all be base cases. */
const MIN_EQUAL_CELLS = 3;
/** The values that tables are filled with. An unsigned typed array stores -1 as its maximum. */
const FILL_VALUES = new Set<unknown>([
  ...[0, -1, 0n, -1n, Infinity, -Infinity, NaN, null, undefined, false, ''],
  ...[
    Number.MAX_SAFE_INTEGER,
    Number.MIN_SAFE_INTEGER,
    Number.MAX_VALUE,
    2 ** 8 - 1,
    2 ** 16 - 1,
    2 ** 32 - 1,
  ],
]);

/** Detects a table whose empty cells hold another value than the one that its lookup treats as empty. */
export class SentinelCheck {
  #remainingChecks = MAX_CHECKS;

  constructor(
    readonly table: object,
    readonly spec: TableSpec,
  ) {}

  /**
   * A lookup has hit a cell that holds `value`, which no call has computed.
   *
   * @param sentinel What a cell held at a miss, or NO_ROW if there has been none.
   */
  checkHit(path: Path, value: unknown, sentinel: unknown): Notice | undefined {
    const { lookupText, steps } = this.spec;
    if (lookupText === undefined || this.#remainingChecks-- <= 0) return undefined;
    const row = readCell(this.table, steps, path, path.length - 1);
    if (!isObject(row) || (value !== ABSENT && !FILL_VALUES.has(value))) return undefined;
    const cells = this.#sampleCells();
    if (cells.some((cell) => Object.is(cell, sentinel) || previewValue(cell) === this.spec.sentinelText))
      return undefined;
    const content =
      value === ABSENT ? this.#describeAbsentCell(row, path) : this.#describeFill(row, value, cells);
    if (content === undefined) return undefined;
    this.#remainingChecks = 0;
    return { topic: 'wrong-sentinel', message: `\`${lookupText}\` takes it for a hit, but ${content}` };
  }

  #sampleCells(): unknown[] {
    return iterateCells(this.table, this.spec.steps, () => true)
      .take(MAX_SAMPLED_CELLS)
      .flatMap((cell) => (cell ? [cell[1]] : []))
      .toArray();
  }

  #describeAbsentCell(row: object, path: Path): string | undefined {
    if (readInheritedCell(this.table, this.spec.steps, path) !== undefined) return undefined;
    // Past the end of an array that is filled with a named constant, the length is the likelier fault.
    const length = isList(row) ? getListLength(row) : 0;
    const index = path.at(-1) as number;
    if (length > 0 && !(index >= 0 && index < length) && this.spec.sentinelText === undefined)
      return undefined;
    return 'the cell was never filled, and reads as undefined';
  }

  #describeFill(row: object, value: unknown, cells: unknown[]): string | undefined {
    const equalCount = cells.filter((cell) => Object.is(cell, value)).length;
    // A single row or column may consist of base cases.
    const isLine = [this.table, row].some((list) => isList(list) && getListLength(list) < 2);
    if (isLine || equalCount < MIN_EQUAL_CELLS || equalCount * 2 <= cells.length) return undefined;
    return `the ${getTypedArrayType(row) ?? 'table'} is filled with ${previewValue(value)}`;
  }
}
