// A function may read its table and leave the write to another: a helper such as `remember(user)`, or the partner of a
// mutual recursion, which may receive the table as an argument.

import type { Node } from 'oxc-parser';
import { type CallNode, contains, type FunctionNode, findCalls, unwrap } from '../../syntax.js';
import { type Cell, CellResolver, type Store } from '../cells/cell-resolver.js';
import type { Lookup } from '../cells/lookups.js';
import { FunctionBody } from '../function-body.js';
import { findPartnerCalls, resolveCalledFunction } from '../function-name.js';
import { isBacktracking } from '../shapes/backtracking.js';
import type { DetachedAccesses } from './find-table.js';

/** Without recursion or a write in the function itself, only the table's name distinguishes a cache from a registry. */
const CACHE_NAME_PATTERN = /cache|memo/i;

const accessesByHelper = new WeakMap<Node, DetachedAccesses>();

function getAccesses(helper: FunctionNode, { scopes, code }: FunctionBody): DetachedAccesses {
  return accessesByHelper.getOrInsertComputed(helper, () => {
    const cells = new CellResolver(new FunctionBody(helper, scopes, code));
    return { cells, lookups: [], stores: cells.findStores() };
  });
}

/** Returns `cell` as the caller names it: a table that is a parameter of `helper` is replaced by its argument. */
function toCallerCell(cell: Cell, { fn, scopes }: FunctionBody, call: CallNode): Cell {
  const identifier = scopes.getBinding(unwrap(cell.root))?.identifier;
  const index = fn.params.findIndex(
    (parameter) => (parameter.type === 'AssignmentPattern' ? parameter.left : parameter) === identifier,
  );
  return { ...cell, root: call.arguments[index] ?? cell.root };
}

/**
 * Returns undefined unless a function that is called after the lookup writes to its table. Otherwise returns the
 * writes to report, which are those of a recursion: any other result is read when its miss returns.
 */
export function findHelperStores(
  lookup: Lookup,
  cells: CellResolver,
  selfCalls: Node[],
): DetachedAccesses[] | undefined {
  const { body } = cells;
  const { node, cell, hitBranch } = lookup;
  const found = new Map<Node, DetachedAccesses>();
  for (const call of findCalls(body.body)) {
    const isOnMiss = call.start > node.start && !(hitBranch && contains(hitBranch, call));
    const helper = isOnMiss ? resolveCalledFunction(call, body.scopes) : undefined;
    if (!helper || contains(body.fn, helper)) continue;
    const accesses = getAccesses(helper, body);
    const isOwn = (store: Store): boolean =>
      cells.isSameTable(toCallerCell(store.cell, accesses.cells.body, call), cell);
    const stores = accesses.stores.filter((store) => !contains(body.fn, store.node) && isOwn(store));
    if (stores.some(({ deletes }) => !deletes)) found.set(helper, { ...accesses, stores });
  }
  if (found.size === 0 || !cell.steps.some(({ key }) => body.dependsOnArguments(key))) return undefined;
  if (selfCalls.length === 0 && findPartnerCalls(body).length === 0)
    return CACHE_NAME_PATTERN.test(body.getText(cell.root)) ? [] : undefined;
  const undoesChoice = ({ cells: helperCells, stores }: DetachedAccesses): boolean =>
    isBacktracking(
      { ...lookup, cell: stores[0].cell },
      stores,
      helperCells,
      findPartnerCalls(helperCells.body),
    );
  return found.values().some(undoesChoice) ? undefined : [...found.values()];
}
