import { UnrepeatableCallError } from '../../../cache/unrepeatable-call-error.js';
import {
  ABSENT,
  NO_ROW,
  normalizePropertyKey,
  type Path,
  readCell,
  UNREADABLE,
  writeCell,
} from '../cells.js';
import type { MarkStorageSpec } from '../table-spec.js';
import { CellStorage } from './cell-storage.js';

/** Parses JSON, and also `undefined` and the infinities. */
function parseConstant(text: string): unknown {
  if (text === 'undefined') return undefined;
  return text === 'Infinity' || text === '-Infinity' ? Number(text) : JSON.parse(text);
}

/**
 * The table holds only marks, as a visited table or a Set of failed states does. A marked cell's result is the
 * constant that its mark stands for, or is in `resultTable` under the same indexes.
 */
export class MarkStorage extends CellStorage {
  /** Set by each call, since the application may replace it independently of the marks. */
  resultTable: object | undefined;
  readonly #marks: unknown[];
  readonly #results: unknown[];
  #emptyMark: unknown = NO_ROW;
  /** What `resultTable` held at every miss so far, or UNREADABLE if that varied. */
  #initialResult: unknown = NO_ROW;

  constructor(
    table: object,
    steps: readonly boolean[],
    readonly spec: MarkStorageSpec,
  ) {
    super(table, steps);
    this.#marks = spec.marks.map(parseConstant);
    this.#results = spec.results?.map(parseConstant) ?? [];
  }

  override read(path: Path): unknown {
    const cell = super.read(path);
    if (cell === NO_ROW || cell === UNREADABLE) return cell;
    // A typed array stores `true` as 1.
    const index = this.#marks.findIndex((mark) => cell === mark || (mark === true && cell === 1));
    if (index < 0) return ABSENT;
    return this.spec.resultTable ? this.#readResult(path) : this.#results[index];
  }

  override write(path: Path, value: unknown): void {
    const index = this.spec.resultTable ? 0 : this.#results.indexOf(value);
    if (index < 0)
      throw new Error(
        `This table stores only marks, so an entry must be ${this.spec.results?.join(' or ')}.`,
      );
    if (this.spec.resultTable) this.#writeResult(path, value);
    super.write(path, this.#marks[index]);
  }

  override clear(path: Path): void {
    const initial = this.#initialResult;
    const isResettable = initial !== NO_ROW && initial !== UNREADABLE;
    if (this.spec.resultTable?.accumulates && !isResettable)
      throw new UnrepeatableCallError(
        'The function adds to the value in its result table, and the initial value is unknown.',
      );
    super.clear(path);
    if (isResettable) this.#writeResult(path, initial);
  }

  override recordEmptyCell(path: Path, value: unknown): void {
    if (this.sentinel === NO_ROW) this.#emptyMark = super.read(path);
    super.recordEmptyCell(path, value);
    const result = this.spec.resultTable ? this.#readResult(path) : NO_ROW;
    if (result === NO_ROW) return;
    const isUniform = this.#initialResult === NO_ROW || Object.is(result, this.#initialResult);
    // The function may fill an object in place.
    this.#initialResult = isUniform && (typeof result !== 'object' || result === null) ? result : UNREADABLE;
  }

  override getTables(): [table: object, steps: readonly boolean[]][] {
    const tables = super.getTables();
    if (this.resultTable && this.spec.resultTable)
      tables.push([this.resultTable, this.spec.resultTable.steps]);
    return tables;
  }

  protected override createEmptyCell(): unknown {
    return this.#emptyMark;
  }

  #getResultCell(path: Path): [steps: boolean[], path: Path] {
    const steps = this.spec.resultTable?.steps ?? [];
    return [steps, path.map((index, depth) => (steps[depth] ? index : normalizePropertyKey(index)))];
  }

  #readResult(path: Path): unknown {
    return this.resultTable ? readCell(this.resultTable, ...this.#getResultCell(path)) : UNREADABLE;
  }

  #writeResult(path: Path, value: unknown): void {
    writeCell(this.resultTable as object, ...this.#getResultCell(path), value);
  }
}
