import { type Path, readCell } from '../cells.js';
import { CellStorage } from './cell-storage.js';

/** An array that is tested with `n < table.length`. A hole would still hit, so only truncation empties a cell. */
export class LengthStorage extends CellStorage {
  override clear(path: Path): void {
    const row = readCell(this.table, this.steps, path, path.length - 1);
    const index = path.at(-1) as number;
    if (!Array.isArray(row) || (index < row.length && !Reflect.set(row, 'length', index)))
      throw new Error('The function tests the length of this table, which cannot be truncated.');
  }
}
