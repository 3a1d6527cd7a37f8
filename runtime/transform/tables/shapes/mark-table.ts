// A lookup may test a table of marks, and on a hit return a constant or the cell of a second table.

import type { Node } from 'oxc-parser';
import { contains, findCalls } from '../../syntax.js';
import type { CellResolver, Store } from '../cells/cell-resolver.js';
import { createGuard, type Lookup } from '../cells/lookups.js';
import { findPresenceTests } from '../cells/presence-tests.js';
import type { FoundTable } from '../detection/find-table.js';
import { hasVariableKey, isComputed } from '../detection/is-cache.js';
import { getConstantText } from './constants.js';
import { findMarkStores, getNextStatements, type MarkTest, matchMarkTest, recordsResult } from './marks.js';

interface MarkLookup extends Lookup, MarkTest {
  /** The expression that a hit returns. */
  result: Node;
}

function getReturnedExpression(statement: Node | undefined): Node | undefined {
  const last = statement?.type === 'BlockStatement' ? statement.body.at(-1) : statement;
  return (last?.type === 'ReturnStatement' && last.argument) || undefined;
}

function matchMarkLookups(node: Node, stores: Store[], cells: CellResolver): MarkLookup[] {
  if ((node.type !== 'IfStatement' && node.type !== 'ConditionalExpression') || cells.body.isInLoop(node))
    return [];
  return findPresenceTests(cells, node.test).flatMap((presenceTest) => {
    const test = matchMarkTest(presenceTest, stores, cells);
    if (!test) return [];
    const hitBranch = test.filledWhen ? node.consequent : node.alternate;
    const missBranch = test.filledWhen ? undefined : node.consequent;
    const result =
      node.type === 'IfStatement'
        ? getReturnedExpression(hitBranch ?? getNextStatements(node)[0])
        : hitBranch;
    const { cell } = presenceTest;
    const marksOwnCell = test.stores.every(
      (store) => cells.isSameCell(store.cell, cell) && !(hitBranch && contains(hitBranch, store.node)),
    );
    const guards = [createGuard(node.test, test.filledWhen)];
    return result && marksOwnCell ? [{ ...test, node, cell, guards, hitBranch, missBranch, result }] : [];
  });
}

/** Matches `if (visited[n]) return dp[n]`. */
function matchResultTable(
  lookup: MarkLookup,
  stores: Store[],
  cells: CellResolver,
  calls: Node[],
): FoundTable | undefined {
  const { cell, hitBranch } = lookup;
  const resultCell = cells.getReadCell(lookup.result);
  if (!resultCell || resultCell.steps.length !== cell.steps.length || cells.isSameTable(resultCell, cell))
    return undefined;
  // A Map's key cannot be recovered from a property name.
  const hasSameKeys = resultCell.steps.every(
    ({ key, isMap }, index) =>
      cells.isSameExpression(key, cell.steps[index].key) && (!isMap || cell.steps[index].isMap),
  );
  const isResultCell = (node: Node): boolean => cells.isSameCell(cells.getReadCell(node), resultCell);
  const writes = stores.filter((store) => cells.isSameCell(store.cell, resultCell));
  const marks = stores.filter((store) => cells.isSameTable(store.cell, cell));
  const isComputing = writes.some(({ value }) => calls.length > 0 || isComputed(value, cells, isResultCell));
  const isReset = !lookup.stores.includes(marks.at(-1) as Store);
  const updatesOnHit = writes.some(({ node }) => hitBranch && contains(hitBranch, node));
  if (!hasSameKeys || !isComputing || isReset || updatesOnHit) return undefined;
  const accumulates = writes.some(({ value }) => !value || cells.body.dependsOn(value, isResultCell));
  const resultTable = { steps: resultCell.steps.map(({ isMap }) => isMap), accumulates };
  return {
    cells,
    cell,
    lookups: [lookup],
    retries: [],
    stores: lookup.stores,
    storage: { type: 'marks', marks: [lookup.mark], resultTable },
    resultCell,
    completesAtReturn: true,
  };
}

/** Whether the lookup is like `if (failed.has(key)) return false`, and its mark is written once that result is known. */
function returnsMarkedConstant({ result, stores }: MarkLookup, cells: CellResolver, calls: Node[]): boolean {
  const constant = getConstantText(result, cells.body);
  return (
    constant !== undefined &&
    stores.some(({ node }) => calls.some((call) => call.start < node.start)) &&
    stores.every((store) => recordsResult(store, constant, calls, cells))
  );
}

/** Whether the lookup tests only its cell, and is reached whenever the tests before it fail. */
function isSimpleTest(
  { node, guards: [{ test, passesWhen }] }: Lookup,
  index: number,
  all: Lookup[],
): boolean {
  const previous = all[index - 1]?.node;
  const isNext = !previous || node.parent === previous || node.parent === previous.parent;
  return isNext && passesWhen === 'truthy' && test.type !== 'LogicalExpression';
}

/** @param findRecursiveCalls Returns the function's recursive calls. */
export function findMarkTable(cells: CellResolver, findRecursiveCalls: () => Node[]): FoundTable | undefined {
  const { body } = cells;
  const stores = findMarkStores(cells, findCalls(body.body));
  const candidates =
    stores.length > 0 ? body.nodes.flatMap((node) => matchMarkLookups(node, stores, cells)) : [];
  if (candidates.length === 0) return undefined;
  const calls = findRecursiveCalls();
  const lookups = candidates.filter(({ cell }) => hasVariableKey(cell, body, calls.length > 0));
  for (const lookup of lookups) {
    const found = matchResultTable(lookup, stores, cells, calls);
    if (found) return found;
  }
  const cell = lookups.find((lookup) => returnsMarkedConstant(lookup, cells, calls))?.cell;
  if (!cell) return undefined;
  // Each mark has its own test, and one of them may mark a call that is still running.
  const chosen = lookups.filter(
    ({ cell: tested, node, result }) =>
      cells.isSameCell(tested, cell) &&
      getConstantText(result, body) !== undefined &&
      !calls.some((call) => call.end <= node.start),
  );
  const [first] = chosen;
  if (!first || (chosen.length > 1 && !chosen.every(isSimpleTest))) return undefined;
  return {
    cells,
    cell,
    lookups: [first],
    retries: chosen.slice(1),
    stores: stores.filter((store) => cells.isSameTable(store.cell, cell)),
    storage: {
      type: 'marks',
      marks: chosen.map(({ mark }) => mark),
      results: chosen.map(({ result }) => getConstantText(result, body) as string),
    },
  };
}
