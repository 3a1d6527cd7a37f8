import type { Path } from '../cells.js';
import type { Table } from '../table.js';
import { TableCall } from '../table-call.js';

/** Receives the steps of the calls that Verify makes. */
export interface RerunListener {
  /** Returns the table of `root` if it is the one that is being verified, or shares its cells. */
  findTable(call: RerunCall, root: unknown): Table | undefined;
  onEnter(call: RerunCall): void;
  /** Returns whether a hit must be turned into a miss. */
  onLookup(call: RerunCall, table: Table, path: Path, isHit: boolean): boolean;
  /** Returns false if the cell will not be emptied again, so that the write must be undone as any other is. */
  onWrite(call: RerunCall, table: Table, path: Path): boolean;
  onExit(call: RerunCall): void;
}

/** A call that Verify makes, directly or not. It reports to `listener`, and emits no event. */
export class RerunCall extends TableCall {
  listener!: RerunListener;
  /** The cell of its lookup. */
  cell: { table: Table; path: Path; isHit: boolean } | undefined;
  readonly writtenCells: [Table, Path][] = [];
  returned: { value: unknown } | undefined;
  /** Its lookup hit an empty cell, as it does past the end of an array. */
  hitsEmptyCell = false;

  override begin(): void {
    this.listener.onEnter(this);
  }

  override recordLookup(root: unknown, ...indexes: unknown[]): boolean {
    const table = this.cell ? undefined : this.listener.findTable(this, root);
    if (!table && this.isHit) this.reportIsolatedHit(root, indexes);
    if (!table) return false;
    this.cell = { table, path: table.getPath(indexes), isHit: Boolean(this.isHit) };
    return this.listener.onLookup(this, table, this.cell.path, this.cell.isHit);
  }

  override forceMiss(): undefined {
    if (this.cell) this.cell.isHit = false;
  }

  override recordAssignment(root: unknown, ...indexes: unknown[]): void {
    this.isHit = true;
    if (this.cell) this.recordWrite(root, ...indexes);
    else this.recordLookup(root, ...indexes);
  }

  override recordWrite(root: unknown, ...indexes: unknown[]): void {
    const table = this.listener.findTable(this, root);
    if (!table || !this.listener.onWrite(this, table, table.getPath(indexes)))
      super.recordWrite(root, ...indexes);
  }

  override recordReturn(value: unknown): void {
    this.returned = { value };
  }

  override exit(): void {
    if (this.completion?.[1] !== undefined) this.recordReturn(this.completion[0]);
    this.listener.onExit(this);
  }
}
