// A table is bypassed by giving it a capacity of 0: its computed cells are emptied, and each call's cells are emptied
// again when it exits. The function thus takes its own path for a miss, and base cases and in-progress marks still hit.

import type { BypassObserver, RepeatableCall } from '../../../adapters/recording/rerunner.js';
import { FROM_CODE, ORIGIN_BITS, PINNED } from '../../../protocol/event-codes.js';
import type { Path } from '../cells.js';
import type { Table } from '../table.js';
import type { TableEntry } from '../table-tracker.js';
import type { RerunCall } from './rerun-call.js';
import { snapshotTable } from './table-snapshot.js';

/** A cell that only other code wrote may be a base case. */
export function isComputedEntry({ flags, caller }: TableEntry): boolean {
  return !(flags & PINNED) && (caller !== undefined || (flags & ORIGIN_BITS) !== FROM_CODE);
}

export class TableBypass {
  readonly #emptied: [Table, TableEntry][];
  readonly #restore: () => void;

  /** @param tables The table that is being verified, then those of other functions that use the same cells. */
  constructor(
    readonly tables: Table[],
    readonly observer: BypassObserver,
    readonly toRepeatableCall: (call: RerunCall, path: Path) => RepeatableCall,
  ) {
    this.#restore = snapshotTable(tables[0].storage);
    this.#emptied = tables.flatMap((table) =>
      table.entries
        .filter(isComputedEntry)
        .map((entry): [Table, TableEntry] => [table, entry])
        .toArray(),
    );
    for (const [table, { indexKey }] of this.#emptied) table.emptyCell(indexKey);
  }

  /** Returns whether the hit must be turned into a miss. */
  checkHit(call: RerunCall, table: Table, path: Path): boolean {
    call.hitsEmptyCell = table.isCellEmpty(path);
    return call.hitsEmptyCell && this.observer.isBypassing;
  }

  endCall(call: RerunCall): void {
    const { observer } = this;
    const { cell, returned, writtenCells } = call;
    if (cell && returned && observer.isBypassing) {
      const { table, path, isHit } = cell;
      const entry = table.getEntry(path);
      const createCall = (): RepeatableCall => this.toRepeatableCall(call, path);
      if (isHit && call.hitsEmptyCell) observer.onUnavoidableHit();
      else if (isHit || table !== this.tables[0]) {
        // A base case or an in-progress mark, or a call that is checked with its own table.
      } else if (call.hitsEmptyCell && !entry)
        observer.onResult(returned.value, table.readEmptyCell(path), createCall);
      // The stored form of a result may differ from the returned one, so an equal cell is enough.
      else if (entry && !Object.is(table.storage.read(path), entry.value))
        observer.onResult(returned.value, entry.value, createCall);
    }
    // Another function may have stored the result.
    if (cell && !cell.isHit && observer.isBypassing) writtenCells.push([cell.table, cell.path]);
    if (cell?.isHit) return;
    for (const [table, path] of writtenCells) table.emptyCell(path);
  }

  end(): void {
    this.#restore();
    // A WeakMap has no snapshot.
    for (const [table, { indexKey, value }] of this.#emptied)
      if (table.isWeak) table.storage.write(indexKey, value);
  }
}
