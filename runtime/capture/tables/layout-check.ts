import { isObject } from '../../cache/is-object.js';
import type { Notice } from '../../protocol/events.js';
import { checkInheritedKey } from '../inherited-key.js';
import { previewValue } from '../values/preview.js';
import { getOwnValue, getTypedArrayType } from '../values/reflection.js';
import { getListLength, isList, type Path, readCell } from './cells.js';

/** A row that `fill` has shared is detected early, so only a table's first hits and writes are checked. */
const MAX_ROW_CHECKS = 1000;

type TypedArrayClass = { of(value: number | bigint): ArrayLike<number | bigint> };

/** Detects errors in a table's allocation that make a correct function return wrong results. A wrong size or type is reported once. */
export class LayoutCheck {
  readonly #reportedTopics = new Set<Notice['topic']>();
  /** The indexes by which each row was last written to, and the last before those that differ. */
  readonly #writePathsByRow = new WeakMap<object, [Path, Path | undefined]>();
  #remainingRowChecks = MAX_ROW_CHECKS;

  constructor(
    readonly table: object,
    readonly steps: readonly boolean[],
  ) {}

  /** @param isAbsent The row has no such cell, even now. */
  checkWrite(path: Path, isAbsent: boolean): Notice | undefined {
    const row = this.#getNumericRow(path);
    if (row) this.#writePathsByRow.set(row, [path.slice(0, -1), this.#findOtherRowPath(row, path)]);
    // In a plain array, only a deletion leaves no cell.
    const isDropped = isAbsent && ArrayBuffer.isView(this.#getRow(path));
    return isDropped ? this.#checkBounds(path, 'its result was written to') : undefined;
  }

  /** @param isAbsent The row has no such cell. */
  checkHit(path: Path, isAbsent: boolean): Notice | undefined {
    if (!isAbsent) return this.#checkSharedRow(path);
    const row = this.steps.at(-1) ? undefined : this.#getRow(path);
    return (
      (row && checkInheritedKey(row, path.at(-1))) ?? this.#checkBounds(path, 'its hit read undefined from')
    );
  }

  /** A function that returns the cell may mean it to round a fraction down. */
  checkAssignment(path: Path, assigned: unknown, stored: unknown): Notice | undefined {
    const isFraction = Number.isFinite(assigned) && !Number.isInteger(assigned);
    return isFraction ? undefined : this.checkConversion(path, assigned, stored);
  }

  /** A miss has assigned or returned `result`, and its cell holds `stored`. */
  checkConversion(path: Path, result: unknown, stored: unknown): Notice | undefined {
    if (result === stored || (typeof result !== 'number' && typeof result !== 'bigint')) return undefined;
    const row = this.#getRow(path);
    const type = row && getTypedArrayType(row);
    if (!type || typeof stored !== typeof result) return undefined;
    // A float array is expected to round fractions.
    if (type.startsWith('Float') && !Number.isInteger(result)) return undefined;
    const typedArray = getOwnValue(globalThis, type) as TypedArrayClass;
    if (typedArray.of(result)[0] !== stored) return undefined;
    const [resultPreview, storedPreview] = [result, stored].map((value) => previewValue(value));
    return this.#createNoticeOnce(
      'narrow-cell',
      `it computed ${resultPreview}, which its ${type} stored as ${storedPreview}`,
    );
  }

  #checkSharedRow(path: Path): Notice | undefined {
    const row = this.#getNumericRow(path);
    const other = row && this.#findOtherRowPath(row, path);
    // A rolling table moves a row from one index to another.
    if (!other || readCell(this.table, this.steps, other) !== row) return undefined;
    const [a, b] = [path.slice(0, -1), other].map((indexes) => `[${indexes.join('][')}]`);
    return this.#createNoticeOnce('shared-row', `its row ${a} is the same object as row ${b}`);
  }

  #findOtherRowPath(row: object, path: Path): Path | undefined {
    return this.#writePathsByRow
      .get(row)
      ?.find((indexes) => indexes?.some((index, level) => index !== path[level]));
  }

  #checkBounds(path: Path, action: string): Notice | undefined {
    const row = this.#getRow(path);
    const index = path.at(-1);
    if (!row || !isList(row) || typeof index !== 'number') return undefined;
    const length = getListLength(row);
    if (Number.isInteger(index) && index >= 0 && index < length) return undefined;
    return this.#createNoticeOnce(
      'outside-table',
      `${action} index ${index} of an array of length ${length}`,
    );
  }

  #getRow(path: Path): object | undefined {
    const row = readCell(this.table, this.steps, path, path.length - 1);
    return isObject(row) ? row : undefined;
  }

  /** String keys may share a row intentionally, as aliases. Numeric indexes rarely do. */
  #getNumericRow(path: Path): object | undefined {
    if (path.length < 2 || this.#remainingRowChecks === 0) return undefined;
    this.#remainingRowChecks--;
    return path.slice(0, -1).every((index) => typeof index === 'number') ? this.#getRow(path) : undefined;
  }

  #createNoticeOnce(topic: Notice['topic'], message: string): Notice | undefined {
    if (this.#reportedTopics.has(topic)) return undefined;
    this.#reportedTopics.add(topic);
    return { topic, message };
  }
}
