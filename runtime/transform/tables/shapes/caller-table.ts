// A recursive function may leave the lookup to its callers, which then also fill the cell or let the function do it.

import type { Node } from 'oxc-parser';
import {
  type CallNode,
  contains,
  type FunctionNode,
  findCalls,
  findEnclosingFunction,
  getOutermostWrapper,
  unwrap,
} from '../../syntax.js';
import { CellResolver, type Store } from '../cells/cell-resolver.js';
import type { DetachedAccesses, FoundTable } from '../detection/find-table.js';
import { FunctionBody } from '../function-body.js';
import { getSelfBindings } from '../function-name.js';
import { type CallSiteLookup, findCallSiteLookup } from './call-site-lookups.js';
import { getConstantText, isFalsyConstant } from './constants.js';
import { findMarkStores, getNextStatements } from './marks.js';

/** Whether the caller stores the call's result in the cell that it tested. */
function storesCallResult({ call, cell }: CallSiteLookup, stores: Store[], cells: CellResolver): boolean {
  const isResult = (expression: Node): boolean => {
    const node = unwrap(expression);
    if (node.type === 'AwaitExpression') return isResult(node.argument);
    return node.type === 'AssignmentExpression' ? isResult(node.right) : node === call;
  };
  return stores.some(({ cell: written, value }) => {
    const binding = value && cells.body.getLocalBinding(value);
    const values = binding ? cells.body.getAssignedValues(binding) : value ? [value] : [];
    return cells.isSameCell(written, cell) && values.some(isResult);
  });
}

/** Whether the function stores its own result after it has recursed, and the caller reads that. */
function isFilledByCallee(lookup: CallSiteLookup, stores: Store[], cells: CellResolver): boolean {
  const { cell, call, argumentIndexes, guards, node: lookupNode } = lookup;
  const { body } = cells;
  const isOwnKey = (key: Node, level: number): boolean => {
    if (argumentIndexes.length === 0) return body.dependsOnArguments(key);
    const binding = body.getLocalBinding(key);
    const parameter = body.fn.params[argumentIndexes[level]];
    return !!binding && !!parameter && contains(parameter, binding.identifier);
  };
  const isStored = stores.some(
    ({ node, cell: written, deletes }) =>
      !deletes &&
      node.end >= call.end &&
      cells.isSameTable(written, cell) &&
      written.steps.every(({ key }, level) => isOwnKey(key, level)),
  );
  let missBranch: Node = call;
  while (missBranch.parent && missBranch.parent !== lookupNode) missBranch = missBranch.parent;
  // A table that only a miss reads, such as the sizes of subtrees, serves as a visited set.
  const isOnHit = (node: Node): boolean =>
    missBranch.parent ? !contains(missBranch, node) : contains(lookupNode, node);
  const isRead = (node: Node): boolean =>
    node.start >= guards[0].test.end && isOnHit(node) && cells.isSameCell(cells.getReadCell(node), cell);
  const isValueUsed = (): boolean =>
    lookupNode.type === 'LogicalExpression' || body.dependsOn(body.body, isRead);
  return isStored && guards.length > 0 && isValueUsed();
}

/** Returns the result that a mark stands for in `if (f(next)) return true; failed[next] = true;`. */
function getMarkedResult(
  { call, cell }: CallSiteLookup,
  stores: Store[],
  cells: CellResolver,
): string | undefined {
  const { body } = cells;
  const { parent } = getOutermostWrapper(call);
  if (parent?.type !== 'IfStatement' || !contains(parent.test, call)) return undefined;
  const { consequent, alternate } = parent;
  const exit = consequent.type === 'BlockStatement' ? consequent.body.at(-1) : consequent;
  const failureBranch = alternate
    ? [alternate]
    : exit?.type === 'ReturnStatement'
      ? getNextStatements(parent)
      : [];
  const marks = stores.filter((store) => cells.isSameCell(store.cell, cell));
  const isMarkedOnFailure = marks.every(({ node }) => failureBranch.some((branch) => contains(branch, node)));
  const constants = body.getReturnValues().flatMap((value) => getConstantText(value, body) ?? []);
  const falsy = new Set(constants.filter(isFalsyConstant));
  return marks.length > 0 && isMarkedOnFailure && falsy.size === 1 ? [...falsy][0] : undefined;
}

/** Returns the lookups of the loops that call the function from outside, as in `for (…) if (!memo[i]) f(i)`. */
function findOuterAccesses(first: CallSiteLookup, own: CellResolver): DetachedAccesses[] {
  const { body } = own;
  const calls = getSelfBindings(body)
    .flatMap(({ references }) => references)
    .flatMap(({ parent }) => (parent?.type === 'CallExpression' && !contains(body.fn, parent) ? parent : []));
  return [...Map.groupBy(calls, findEnclosingFunction)].flatMap(([fn, group]) => {
    if (!fn?.body) return [];
    const cells = new CellResolver(new FunctionBody(fn, body.scopes, body.code));
    const stores = findMarkStores(cells, cells.body.nodes).filter(({ cell }) =>
      own.isSameTable(cell, first.cell),
    );
    const tableStores = [
      ...stores,
      ...own.findStores().filter(({ cell }) => own.isSameTable(cell, first.cell)),
    ];
    const lookups = group
      .flatMap((call) => findCallSiteLookup(call, tableStores, cells) ?? [])
      .filter(({ node, mark }) => cells.body.isInLoop(node) && mark === first.mark);
    // The function itself may be nested in `fn`.
    const ownStores = stores.filter(({ node }) => findEnclosingFunction(node) === fn);
    return lookups.length > 0 ? [{ cells, lookups, stores: ownStores }] : [];
  });
}

/** @param calls The function's directly recursive calls. */
export function findCallerTable(cells: CellResolver, calls: Node[]): FoundTable | undefined {
  const { body } = cells;
  const allStores = calls.length > 0 ? findMarkStores(cells, findCalls(body.body)) : [];
  const candidates = calls
    .flatMap((call) => findCallSiteLookup(call as CallNode, allStores, cells) ?? [])
    .filter((lookup) =>
      lookup.mark === undefined
        ? storesCallResult(lookup, allStores, cells) || isFilledByCallee(lookup, allStores, cells)
        : getMarkedResult(lookup, allStores, cells) !== undefined,
    );
  const [first] = candidates;
  if (!first) return undefined;
  const { cell, mark, argumentIndexes } = first;
  const stores = allStores.filter((store) => cells.isSameTable(store.cell, cell));
  const lookups = candidates.filter(
    (lookup, index) =>
      cells.isSameTable(lookup.cell, cell) &&
      candidates.findIndex(({ node }) => node === lookup.node) === index,
  );
  const getFunction = ({ node }: { node: Node }): FunctionNode => findEnclosingFunction(node) as FunctionNode;
  const detached = [...new Set([...lookups, ...stores].map(getFunction))].map((fn) => ({
    cells: fn === body.fn ? cells : new CellResolver(new FunctionBody(fn, body.scopes, body.code)),
    lookups: lookups.filter((lookup) => getFunction(lookup) === fn),
    stores: stores.filter((store) => getFunction(store) === fn),
  }));
  const result = mark && getMarkedResult(first, stores, cells);
  return {
    cells,
    cell,
    lookups,
    retries: [],
    stores,
    detached: [...detached, ...findOuterAccesses(first, cells)],
    callerKeyIndexes: argumentIndexes,
    storage: mark && result ? { type: 'marks', marks: [mark], results: [result] } : undefined,
  };
}
