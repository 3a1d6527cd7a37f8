// The usual table: the function tests a cell, and a hit returns what the cell holds.

import type { Node } from 'oxc-parser';
import { contains } from '../../syntax.js';
import { type CellResolver, isUpsert, type Store } from '../cells/cell-resolver.js';
import { type Lookup, matchBooleanLookup, matchLookup } from '../cells/lookups.js';
import { isBacktracking } from '../shapes/backtracking.js';
import { fillsAfterStore } from '../shapes/container-fills.js';
import type { FoundTable } from './find-table.js';
import { findHelperStores } from './helper-stores.js';
import { isCache, isEmptyCollection } from './is-cache.js';

/**
 * @param findCalls Returns the function's recursive calls.
 * @param isForced A `lru-lens-watch` directive applies, so the heuristics are skipped.
 */
export function findPlainTable(
  cells: CellResolver,
  stores: Store[],
  findCalls: () => Node[],
  isForced = false,
): FoundTable | undefined {
  const { body } = cells;
  const getStores = ({ cell }: Lookup): Store[] =>
    stores.filter((store) => cells.isSameTable(store.cell, cell));
  const fillsInPlace = (lookup: Lookup): boolean => fillsAfterStore(lookup, stores, cells, findCalls());
  const lookups = body.nodes
    .flatMap((node) => matchLookup(node, cells, stores, isForced) ?? [])
    .filter((lookup) => !body.isInLoop(lookup.node))
    // The `getOrInsert` of a row or a group stores no result.
    .filter(({ node }) => !isUpsert(node) || !isEmptyCollection(cells.getStore(node)?.value, cells))
    .filter((lookup) => {
      const own = getStores(lookup).filter(({ deletes }) => !deletes);
      if (own.length === 0) return findHelperStores(lookup, cells, findCalls()) !== undefined;
      if (isForced) return true;
      return (
        (own.some(({ value }) => !isEmptyCollection(value, cells)) || fillsInPlace(lookup)) &&
        isCache(lookup, own, cells, findCalls()) &&
        !isBacktracking(lookup, getStores(lookup), cells, findCalls())
      );
    });
  // A lazily created row has the same syntax as a lazily computed cell.
  const isRow = ({ cell }: Lookup): boolean =>
    lookups.some(
      (other) => other.cell.steps.length > cell.steps.length && cells.isPrefixOf(cell, other.cell),
    );
  const [first, ...others] = lookups.filter((lookup) => !isRow(lookup));
  if (!first) return undefined;
  const chosen = [first];
  for (const other of others) {
    const isExclusive = chosen.every((lookup) => areExclusive(lookup.node, other.node));
    if (isExclusive && cells.isSameTable(other.cell, first.cell)) chosen.push(other);
  }
  const { cell } = first;
  const retries: Lookup[] = [];
  for (const other of chosen.length === 1 ? others : []) {
    if (areConsecutiveReturns(retries.at(-1) ?? first, other) && cells.isSameTable(other.cell, cell))
      retries.push(other);
  }
  return {
    cells,
    cell,
    lookups: chosen,
    retries,
    stores: getStores(first),
    detached: findHelperStores(first, cells, findCalls()),
    completesAtReturn: fillsInPlace(first),
  };
}

/** Finds the table of a recursive search that stores `true` or `false`, and compares a cell with those literals. */
export function findBooleanTable(
  cells: CellResolver,
  all: Store[],
  findSelfCalls: () => Node[],
): FoundTable | undefined {
  const { body } = cells;
  const booleanLookups = body.nodes.flatMap((node) => matchBooleanLookup(node, cells) ?? []);
  const calls = booleanLookups.length > 0 ? findSelfCalls() : [];
  if (calls.length === 0) return undefined;
  const firstCall = Math.min(...calls.map(({ start }) => start));
  for (const { cell } of booleanLookups) {
    const stores = all.filter((store) => cells.isSameTable(store.cell, cell));
    // A visited set is written before the recursive call, and a result after it.
    const holdsResults =
      stores.some((store) => cells.isSameCell(store.cell, cell)) &&
      stores.every(({ node, deletes }) => !deletes && node.end > firstCall);
    const own = booleanLookups.filter((candidate) => cells.isSameTable(candidate.cell, cell));
    const [first, ...retries] = own;
    const isOneLookup =
      !body.isInLoop(first.node) &&
      retries.every((candidate, index) => areConsecutiveReturns(own[index], candidate));
    if (holdsResults && isOneLookup && isCache(first, stores, cells, calls))
      return { cells, cell: first.cell, lookups: [first], retries, stores };
  }
  return undefined;
}

/** Whether `first` and `next` are simple early returns with only variable declarations between them. */
function areConsecutiveReturns(first: Lookup, next: Lookup): boolean {
  const block = first.node.parent;
  const isPlain = ({ node, guards, missBranch }: Lookup): boolean =>
    node.type === 'IfStatement' &&
    node.parent === block &&
    !node.alternate &&
    !missBranch &&
    guards.length === 1 &&
    node.test.type !== 'LogicalExpression';
  if (block?.type !== 'BlockStatement' || !isPlain(first) || !isPlain(next)) return false;
  const between = block.body.filter(({ start }) => start >= first.node.end && start < next.node.start);
  return between.every(({ type }) => type === 'VariableDeclaration');
}

/** Whether `a` and `b` are in different branches of one `if` statement. */
function areExclusive(a: Node, b: Node): boolean {
  for (let node = a; node.parent; node = node.parent) {
    const { parent } = node;
    if (!contains(parent, b)) continue;
    return parent.type === 'IfStatement' && node === parent.consequent && contains(parent.alternate ?? a, b);
  }
  return false;
}
