// Recognizes a get-or-create function, such as that of a session store or of a graph builder. It has the shape of a
// memo, but its entries are mutable records, and its other arguments only initialize them.

import type { Node } from 'oxc-parser';
import type { Binding } from '../../scopes.js';
import { getOutermostWrapper, unwrap } from '../../syntax.js';
import type { FoundTable } from '../detection/find-table.js';
import { isOnHitPath } from './hit-path.js';

/** A minifier writes `false` as `!1`. */
const INITIAL_VALUE = /^(0|null|false|!1|\[\]|\{\}|Object\.create\(null\)|new (Map|Set)(<.*>)?(\(\))?)$/;
const UNCOMPUTED_VALUE = /^(undefined|void 0|!0|-1|Date\.now\(\)|new Date(\(\))?)$/;
/** Callees that keep or announce their argument, and do not fill it. */
const REGISTERING_CALLEE = /\.(push|unshift|add|set|put|emit)$|^(console|log|logger)\b/;
const MAX_ALIAS_DEPTH = 4;

/** Returns the expressions that may provide the value of `node`, through `??`, `||` and variables that no miss fills. */
function findSources(node: Node, found: FoundTable, depth = 0): Node[] {
  const { body } = found.cells;
  const value = unwrap(node);
  const expand = (sources: Node[]): Node[] =>
    sources.flatMap((source) => findSources(source, found, depth + 1));
  if (depth >= MAX_ALIAS_DEPTH) return [value];
  if (value.type === 'LogicalExpression' && value.operator !== '&&') return expand([value.left, value.right]);
  const binding = body.getLocalBinding(value);
  if (!binding || binding.kind === 'parameter' || isFilledByMiss(binding, found, depth)) return [value];
  return expand(body.getAssignedValues(binding));
}

/** Whether `node` is a constant, the time, a parameter or a property of a parameter. */
function isUncomputed(node: Node, found: FoundTable, depth = 0): boolean {
  const { body } = found.cells;
  return findSources(node, found, depth).every((source) => {
    let root = source;
    while (root.type === 'MemberExpression' && !root.computed) root = unwrap(root.object);
    return (
      source.type === 'Literal' ||
      UNCOMPUTED_VALUE.test(body.getText(source)) ||
      body.getLocalBinding(root)?.kind === 'parameter'
    );
  });
}

/** Whether `binding` may hold an entry that existed before the call, at its use `node`. */
function mayHoldExistingEntry(binding: Binding, node: Node, { cells, lookups }: FoundTable): boolean {
  const isCell = (value: Node): boolean => cells.getReadCell(value) !== undefined;
  return cells.body.getAssignedValues(binding).some((value) => {
    const source = unwrap(value);
    if (source.type !== 'LogicalExpression') return isCell(source) && isOnHitPath(node, lookups[0]);
    // `existing ?? { … }` may be the existing entry on any path.
    const existing = cells.body.getLocalBinding(source.left);
    return (existing ? cells.body.getAssignedValues(existing) : [source.left]).some(isCell);
  });
}

/** Whether a miss computes the content of a variable after its initialization, as in `rows.push(…)` or `count++`. */
function isFilledByMiss(binding: Binding, found: FoundTable, depth: number): boolean {
  const { body } = found.cells;
  const isCreated = (value: Node): boolean =>
    /^(Literal|(Array|Object|New)Expression)$/.test(unwrap(value).type) ||
    INITIAL_VALUE.test(body.getText(value));
  if (!body.getAssignedValues(binding).some(isCreated)) return false;
  return [...binding.references, ...binding.writes].some((use) => {
    let target = getOutermostWrapper(use);
    const variable = target;
    while (target.parent?.type === 'MemberExpression' && target.parent.object === target)
      target = getOutermostWrapper(target.parent);
    const { parent } = target;
    const isAssigned = parent?.type === 'AssignmentExpression' && parent.left === target;
    const isFill = isAssigned
      ? parent.operator !== '=' ||
        (target !== variable && (body.isInLoop(use) || !isUncomputed(parent.right, found, depth + 1)))
      : parent?.type === 'CallExpression'
        ? parent.callee === target || !REGISTERING_CALLEE.test(body.getText(parent.callee))
        : parent?.type === 'UpdateExpression';
    return isFill && !mayHoldExistingEntry(binding, use, found);
  });
}

/** Whether the function writes its arguments to the fields of an entry that may exist already. */
function updatesExistingEntry(found: FoundTable): boolean {
  const { body } = found.cells;
  return body.nodes.some((node) => {
    if (node.type !== 'AssignmentExpression' || node.left.type !== 'MemberExpression') return false;
    const binding = body.getLocalBinding(node.left.object);
    return !!binding && mayHoldExistingEntry(binding, node, found) && body.dependsOnArguments(node.right);
  });
}

/**
 * Whether the function creates each entry as initial state that is updated later: a literal in which nothing is
 * computed, and that has a zero or an empty collection, as in `{ id, visits: 0 }`, or that the function itself updates.
 */
export function storesInitialState(found: FoundTable): boolean {
  const { cells, stores } = found;
  const isInitial = (node: Node): boolean => INITIAL_VALUE.test(cells.body.getText(node));
  const isInitialState = (node: Node): boolean => {
    if (node.type !== 'ObjectExpression') return isInitial(node);
    const values = node.properties.map((property) =>
      property.type === 'Property' ? unwrap(property.value) : property,
    );
    return (
      values.every((value) => isInitial(value) || isUncomputed(value, found)) &&
      (values.some(isInitial) || updatesExistingEntry(found))
    );
  };
  const created = stores
    .flatMap(({ value }) => (value ? findSources(value, found) : []))
    .filter((node) => !cells.getReadCell(node));
  return created.length > 0 && created.every(isInitialState);
}
