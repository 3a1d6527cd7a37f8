// A memo whose hit returns something else than the cell that it tested, as `if (n in memo) return true` does. That is
// usually a bug, which Verify can show only if the table is watched.

import type { Node } from 'oxc-parser';
import { contains } from '../../syntax.js';
import type { CellResolver, Store } from '../cells/cell-resolver.js';
import type { FoundTable } from '../detection/find-table.js';
import { isCache } from '../detection/is-cache.js';
import { findPlainTable } from '../detection/plain-table.js';

/** Requires a miss to store after it has recursed, and to return what it stored. A visited set does neither. */
export function findMisreadTable(
  cells: CellResolver,
  stores: Store[],
  selfCalls: Node[],
): FoundTable | undefined {
  if (selfCalls.length === 0 || stores.length === 0) return undefined;
  const found = findPlainTable(cells, stores, () => selfCalls, true);
  if (found?.lookups.length !== 1 || found.lookups[0].missBranch) return undefined;
  const { body } = cells;
  const [lookup] = found.lookups;
  const firstCall = Math.min(...selfCalls.map(({ start }) => start));
  const results = body.getReturnValues(lookup.node.end);
  const isReturnedResult = ({ node, cell, value, deletes }: Store): boolean =>
    !deletes &&
    node.end > firstCall &&
    cells.isSameCell(cell, lookup.cell) &&
    results.some(
      (result) =>
        result.end >= node.end &&
        (contains(result, node) ||
          cells.isSameCell(cells.getReadCell(result), cell) ||
          (value?.type === 'Identifier' && cells.isSameExpression(result, value))),
    );
  const holdsResults = found.stores.length > 0 && found.stores.every(isReturnedResult);
  return holdsResults && isCache(lookup, found.stores, cells, selfCalls) ? found : undefined;
}
