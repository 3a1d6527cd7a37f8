// Static information on a function's lookups, for Verify and for the check of its table's sentinel.

import type { Node } from 'oxc-parser';
import type { TableSpec } from '../../../capture/index.js';
import { unwrap } from '../../syntax.js';
import type { Cell, CellResolver } from '../cells/cell-resolver.js';
import { findPresenceTests } from '../cells/presence-tests.js';
import type { FoundTable } from '../detection/find-table.js';

const MAX_LOOKUP_TEXT_LENGTH = 80;
const LITERAL = /^(-?(\d+n?|Infinity)|null|undefined|true|false)$/;

type LookupHints = Pick<TableSpec, 'lookupText' | 'sentinelText' | 'readsOtherCells'>;

export function describeLookups(found: FoundTable): LookupHints {
  const { cells, lookups } = found;
  const { node, guards } = lookups[0];
  const guard = guards.at(-1);
  const test = guard && (findPresenceTests(cells, guard.test).at(-1)?.node ?? guard.test);
  const hints: LookupHints = {};
  if (test) hints.lookupText = cells.body.getText(test);
  else if (node.type === 'AssignmentExpression')
    hints.lookupText = `${cells.body.getText(node.left)} ${node.operator}`;
  hints.lookupText &&= hints.lookupText.replace(/\s+/g, ' ').slice(0, MAX_LOOKUP_TEXT_LENGTH);
  if (test?.type === 'BinaryExpression' && /^[!=]=/.test(test.operator))
    hints.sentinelText = [test.right, test.left]
      .map((side) => cells.body.getText(side))
      .find((text) => LITERAL.test(text));
  const { cell, resultCell, detached = [], storage } = found;
  const accessed = [...lookups, ...found.retries, ...found.stores].map((access) => access.cell);
  const readsOthers =
    readsOtherCells(cells, resultCell ?? cell, resultCell ? [resultCell] : accessed) ||
    detached.some(
      ({ cells, stores }) =>
        stores.length > 0 &&
        readsOtherCells(
          cells,
          stores[0].cell,
          stores.map((store) => store.cell),
        ),
    );
  // The sentinel check applies only to a cell that the lookup compares as a whole.
  return { ...(!storage && hints), readsOtherCells: readsOthers || undefined };
}

/** Whether the function reads a cell that it neither looks up nor writes, as in `f(n - 1); … memo[n - 1]`. */
function readsOtherCells(cells: CellResolver, cell: Cell, ownCells: Cell[]): boolean {
  const isOtherRead = (node: Node): boolean => {
    const read = node.type === 'Identifier' || node !== unwrap(node) ? undefined : cells.getReadCell(node);
    return !!read && cells.isSameTable(read, cell) && !ownCells.some((own) => cells.isSameCell(read, own));
  };
  return cells.body.dependsOn(cells.body.body, isOtherRead);
}
