// Distinguishes a memo table from other code that tests a cell and then writes it: visited sets, counters, grouping
// and union-find.

import type { Node } from 'oxc-parser';
import { contains, unwrap } from '../../syntax.js';
import { type Cell, type CellResolver, parseMethodCall, type Store } from '../cells/cell-resolver.js';
import type { Lookup } from '../cells/lookups.js';
import type { FunctionBody } from '../function-body.js';
import { isBuiltByMiss } from './built-value.js';

/** A backtracking search builds its key from outer state, not from its arguments. */
export function hasVariableKey({ steps }: Cell, body: FunctionBody, isRecursive: boolean): boolean {
  return steps.some(
    ({ key }) => body.dependsOnArguments(key) || (isRecursive && unwrap(key).type !== 'Literal'),
  );
}

export function isCache(lookup: Lookup, stores: Store[], cells: CellResolver, selfCalls: Node[]): boolean {
  const { body } = cells;
  const { cell, hitBranch, missBranch } = lookup;
  const isRecursive = selfCalls.length > 0;
  const isSameCell = (node: Node): boolean => cells.isSameCell(cells.getReadCell(node), cell);
  if (!hasVariableKey(cell, body, isRecursive)) return false;
  // Union-find passes the cell's value to the recursive call.
  if (selfCalls.some((call) => call.type === 'CallExpression' && call.arguments.some(isSameCell)))
    return false;
  // Grouping appends to the collection in the cell.
  const addsToCell = (node: Node): boolean => {
    const call = parseMethodCall(node);
    const isOnHit = missBranch ? !contains(missBranch, node) : !!hitBranch && contains(hitBranch, node);
    return !!call && /^(push|unshift|add)$/.test(call.name) && isOnHit && isSameCell(call.object);
  };
  if (body.nodes.some(addsToCell)) return false;
  // A write on a hit indicates counting or merging, unless it reinserts the same value to update its recency.
  const isReinsertion = ({ value }: Store): boolean => !!value && unwrap(value).type === 'Identifier';
  for (const store of stores) {
    if (hitBranch && contains(hitBranch, store.node) && !isReinsertion(store)) return false;
    const isUnconditional =
      missBranch && !contains(missBranch, store.node) && !contains(store.node, missBranch);
    const isUpdate =
      store.node.start > lookup.node.start || !store.value || body.dependsOn(store.value, isSameCell);
    if (isUnconditional && isUpdate && !isReinsertion(store)) return false;
  }
  if (isRecursive) return stores.some((store) => !hitBranch || !contains(hitBranch, store.node));
  // A table that a non-recursive function creates locally lives for one call only.
  const root = body.getLocalBinding(cell.root);
  if (
    root &&
    root.kind !== 'parameter' &&
    body.getAssignedValues(root).every((value) => isEmptyCollection(value, cells))
  )
    return false;
  // After an early return, a loop may fill all cells up to the requested one.
  const own = stores.filter(
    (store) => cells.isSameCell(store.cell, cell) || (!missBranch && body.isInLoop(store.node)),
  );
  const constants = new Set(own.flatMap(({ value }) => (value?.type === 'Literal' ? [value.raw] : [])));
  return (
    constants.size > 1 ||
    own.some(
      (store) =>
        store.isNamedCallback ||
        isComputed(store.value, cells, isSameCell) ||
        isBuiltByMiss(store, lookup, body),
    )
  );
}

/** False for a constant, an unmodified argument, a sequential id and an empty collection. */
export function isComputed(
  value: Node | undefined,
  cells: CellResolver,
  isSameCell: (node: Node) => boolean,
  depth = 0,
): boolean {
  if (!value || depth > 4) return false;
  const node = unwrap(value);
  const recurse = (next: Node): boolean => isComputed(next, cells, isSameCell, depth + 1);
  if (node.type === 'AssignmentExpression') return node.operator === '=' ? recurse(node.right) : false;
  if (node.type === 'LogicalExpression' && isSameCell(node.left)) return recurse(node.right);
  if (node.type === 'Identifier') {
    const binding = cells.body.getLocalBinding(node);
    const values = binding ? cells.body.getAssignedValues(binding) : [];
    // A callback's parameter is a loaded value, as in `.then((data) => …)`.
    if (binding?.kind === 'parameter' && binding.declaration !== cells.body.owner)
      return isCallback(binding.declaration);
    // `let sum = 0` or `const list = []` is a computed value if a loop uses it or its fields are assigned.
    const isBuilt =
      binding?.kind !== 'parameter' &&
      !values.some(isSameCell) &&
      binding?.references.some((use) => cells.body.isInLoop(use) || isFieldAssignmentTarget(use));
    return Boolean(isBuilt) || values.some(recurse);
  }
  if (
    node.type === 'Literal' ||
    node.type === 'UpdateExpression' ||
    isSameCell(node) ||
    isEmptyCollection(node, cells)
  )
    return false;
  if (node.type === 'BinaryExpression' && [node.left, node.right].some(isSameCell)) return false;
  return (
    !/^(this\.)?[\w$]+\.(size|length|push\(\w+\))(\s*[+-]\s*1)?$/.test(cells.body.getText(node)) ||
    isArgumentProperty(node, cells)
  );
}

/** Whether a function is passed or assigned, as opposed to declared and called by name. */
function isCallback({ parent }: Node): boolean {
  return /^(CallExpression|Property|AssignmentExpression)$/.test(parent?.type ?? '');
}

function isFieldAssignmentTarget({ parent: member }: Node): boolean {
  const assignment = member?.type === 'MemberExpression' && !member.computed ? member.parent : undefined;
  return assignment?.type === 'AssignmentExpression' && assignment.left === member;
}

function isArgumentProperty(node: Node, { body }: CellResolver): boolean {
  return node.type === 'MemberExpression' && body.dependsOnArguments(node.object);
}

/** Whether `value` creates an empty collection, such as a new row or group. */
export function isEmptyCollection(value: Node | undefined, cells: CellResolver): boolean {
  const node = value && unwrap(value);
  if (node?.type === 'ArrayExpression') return node.elements.length === 0;
  if (node?.type === 'ObjectExpression') return node.properties.length === 0;
  if (node?.type === 'AssignmentExpression') return isEmptyCollection(node.right, cells);
  if (node?.type === 'LogicalExpression')
    return !!cells.getReadCell(node.left) && isEmptyCollection(node.right, cells);
  if (node?.type !== 'CallExpression' && node?.type !== 'NewExpression') return false;
  const call = parseMethodCall(node);
  if (call?.name === 'fill') return isEmptyCollection(call.object, cells);
  const callee = cells.body.getText(node.callee);
  return /^(Weak)?(Map|Set)$/.test(callee)
    ? node.arguments.length === 0
    : /^(Array|Object\.create)$/.test(callee);
}
