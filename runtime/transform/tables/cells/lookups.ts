// Finds the branch at which a function either uses the stored value or computes it.

import type { Node } from 'oxc-parser';
import { contains, getOutermostWrapper, unwrap } from '../../syntax.js';
import { type Cell, type CellResolver, isUpsert, type Store } from './cell-resolver.js';
import { findPresenceTests } from './presence-tests.js';

/** A condition that must pass for a hit. If it fails, the call is a miss. */
export interface Guard {
  test: Node;
  passesWhen: 'truthy' | 'falsy' | 'defined';
}

export interface Lookup {
  /** The `if`, conditional, logical expression, logical assignment or `getOrInsert` call. */
  node: Node;
  cell: Cell;
  /** Outermost first. A call that passes the last one is a hit. Empty for `??=`, `||=` and `getOrInsert`. */
  guards: Guard[];
  /** The branch that a hit takes, if it has its own. */
  hitBranch?: Node | null;
  /** In the fill-if-absent form, the branch that fills the cell. */
  missBranch?: Node;
}

export const createGuard = (test: Node, side: boolean): Guard => ({
  test,
  passesWhen: side ? 'truthy' : 'falsy',
});

/** @param isForced A `lru-lens-watch` directive applies, so a hit need not return the stored value. */
export function matchLookup(
  node: Node,
  cells: CellResolver,
  stores: Store[],
  isForced: boolean,
): Lookup | undefined {
  const lookup = matchCellBranch(node, cells, stores, isForced);
  if (!lookup?.missBranch || isForced) return lookup;
  const { body } = cells;
  const callArguments = body.nodes.flatMap((candidate) =>
    candidate.start > node.start ? body.getCallbackArguments(candidate) : [],
  );
  const isServed = [...body.getReturnValues(node.start), ...callArguments].some((result) =>
    returnsCell(cells, result, lookup.cell),
  );
  return isServed || isUsedInPlace(lookup, cells, stores) ? lookup : undefined;
}

/** Matches `if (memo[s] === false) return false;`, which returns the stored value as a literal. */
export function matchBooleanLookup(node: Node, cells: CellResolver): Lookup | undefined {
  if (node.type !== 'IfStatement') return undefined;
  const { test, consequent } = node;
  const comparison = unwrap(test);
  if (comparison.type !== 'BinaryExpression' || !comparison.operator.startsWith('==')) return undefined;
  const last = consequent.type === 'BlockStatement' ? consequent.body.at(-1) : consequent;
  const result = last?.type === 'ReturnStatement' && last.argument ? cells.body.getText(last.argument) : '';
  const sides = [comparison.left, comparison.right];
  const index = sides.findIndex((side) => cells.body.getText(side) === result);
  const cell = index >= 0 && /^(true|false)$/.test(result) ? cells.getReadCell(sides[1 - index]) : undefined;
  return cell && { node, cell, guards: [createGuard(test, true)], hitBranch: consequent };
}

/** `if (!known[x]) known[x] = work(x); total += known[x];` is a cache, although it does not return the cell. */
function isUsedInPlace({ node, cell, missBranch }: Lookup, cells: CellResolver, stores: Store[]): boolean {
  const { body } = cells;
  const upsert = isUpsert(node) ? stores.find((store) => store.node === node) : undefined;
  if (upsert)
    return (
      !!upsert.isNamedCallback ||
      (upsert.value?.type === 'CallExpression' && upsert.value.arguments.length > 0)
    );
  const isComputation = (value: Node | undefined): boolean =>
    value?.type === 'CallExpression' &&
    value.arguments.some((arg) => cell.steps.some(({ key }) => cells.isSameExpression(key, arg)));
  return (
    stores.some(
      (store) =>
        contains(missBranch as Node, store.node) &&
        cells.isSameCell(store.cell, cell) &&
        isComputation(store.value),
    ) &&
    body.nodes.some(
      (candidate) => candidate.start >= node.end && cells.isSameCell(cells.getReadCell(candidate), cell),
    )
  );
}

function returnsCell(cells: CellResolver, result: Node, cell: Cell): boolean {
  return cells.body.dependsOn(result, (node) => cells.isSameCell(cells.getReadCell(node), cell));
}

function matchCellBranch(
  node: Node,
  cells: CellResolver,
  stores: Store[],
  isForced: boolean,
): Lookup | undefined {
  if (node.type === 'AssignmentExpression') {
    const cell = /^(\?\?|\|\|)=$/.test(node.operator) ? cells.getReadCell(node.left) : undefined;
    return cell && { node, cell, guards: [], missBranch: node.right };
  }
  if (node.type === 'CallExpression' && isUpsert(node))
    return { node, cell: cells.getReadCell(node) as Cell, guards: [], missBranch: node.arguments[1] };
  const isChoice = node.type === 'IfStatement' || node.type === 'ConditionalExpression';
  if (!isChoice && node.type !== 'LogicalExpression') return undefined;
  const test = isChoice ? node.test : node.left;
  const [presenceTest] = findPresenceTests(cells, test).sort(
    (a, b) => b.cell.steps.length - a.cell.steps.length,
  );
  if (!presenceTest) return undefined;
  const { cell } = presenceTest;
  const own = stores.filter((store) => !store.deletes && cells.isSameTable(store.cell, cell));
  const fillsCell = (branch: Node | null): boolean =>
    !!branch && own.some((store) => isFilledBy(branch, store, cells));

  if (!isChoice) {
    const side = node.operator !== '&&';
    if (presenceTest.filledWhen === !side || !fillsCell(node.right)) return undefined;
    const guard: Guard = node.operator === '??' ? { test, passesWhen: 'defined' } : createGuard(test, side);
    return { node, cell, guards: [guard], missBranch: node.right };
  }
  const side = presenceTest.filledWhen ?? !fillsCell(node.consequent);
  const [hitBranch, missBranch] = side
    ? [node.consequent, node.alternate]
    : [node.alternate, node.consequent];
  const guards = [...findRowGuards(node, cell, cells), createGuard(test, side)];
  const isHitResult = (result: Node | null): boolean =>
    isForced || (!!result && returnsCell(cells, result, cell));
  const inner =
    hitBranch && node.type === 'IfStatement'
      ? findGuardsBeforeReturn(hitBranch, isHitResult, cells)
      : undefined;
  if (inner) return { node, cell, guards: [...guards, ...inner.guards], hitBranch: inner.branch };
  return missBranch && fillsCell(missBranch) ? { node, cell, guards, hitBranch, missBranch } : undefined;
}

/** Whether `branch` contains `store`, or computes its value. */
function isFilledBy(branch: Node, store: Store, { body }: CellResolver): boolean {
  if (contains(branch, store.node)) return true;
  if (!store.value) return false;
  const variable = body.getLocalBinding(store.value);
  const values = variable ? body.getAssignedValues(variable) : [store.value];
  return values.some(
    (value) => contains(branch, value) || unwrap(value) === getOutermostWrapper(branch).parent,
  );
}

/** Returns the conditions between `branch` and a return of the stored value, such as an expiry check. */
function findGuardsBeforeReturn(
  branch: Node,
  isHitResult: (result: Node | null) => boolean,
  cells: CellResolver,
): { guards: Guard[]; branch: Node } | undefined {
  const statements: Node[] = branch.type === 'BlockStatement' ? branch.body : [branch];
  const passesToCallback = statements.some((candidate) =>
    cells.body.getCallbackArguments(candidate).some(isHitResult),
  );
  if (
    statements.some(
      (candidate) =>
        candidate.type === 'ReturnStatement' && (passesToCallback || isHitResult(candidate.argument)),
    )
  ) {
    return { guards: [], branch };
  }
  for (const statement of statements) {
    if (statement.type !== 'IfStatement') continue;
    for (const side of [true, false]) {
      const next = side ? statement.consequent : statement.alternate;
      const inner = next && findGuardsBeforeReturn(next, isHitResult, cells);
      if (inner)
        return { guards: [createGuard(statement.test, side), ...inner.guards], branch: inner.branch };
    }
  }
  return undefined;
}

/** Returns the enclosing `if` conditions that test for the cell's row. A missing row is a miss. */
function findRowGuards(lookup: Node, cell: Cell, cells: CellResolver): Guard[] {
  const guards: Guard[] = [];
  for (let node = lookup; node.parent && node !== cells.body.body; node = node.parent) {
    const { parent } = node;
    if (parent.type === 'BlockStatement') continue;
    if (parent.type !== 'IfStatement' || node === parent.test) break;
    if (
      !findPresenceTests(cells, parent.test).some((presenceTest) => cells.isPrefixOf(presenceTest.cell, cell))
    )
      break;
    guards.unshift(createGuard(parent.test, node === parent.consequent));
  }
  return guards;
}
