// Distinguishes a collection or a total that a miss builds from an empty group that the callers fill.

import type { Node } from 'oxc-parser';
import { contains, getOutermostWrapper, isFunction } from '../../syntax.js';
import { parseMethodCall, type Store } from '../cells/cell-resolver.js';
import type { Lookup } from '../cells/lookups.js';
import type { FunctionBody } from '../function-body.js';

/** Whether `use` is `rows` in `rows.push(…)`, `rows[id] = …`, `rows += …` or `rows++`. */
function isAccumulation(use: Node): boolean {
  const target = getOutermostWrapper(use);
  const { parent } = target;
  if (parent?.type === 'AssignmentExpression') return parent.left === target && parent.operator !== '=';
  if (parent?.type !== 'MemberExpression') return parent?.type === 'UpdateExpression';
  const outer = parent.object === target ? parent.parent : undefined;
  if (outer?.type === 'AssignmentExpression') return parent.computed && outer.left === parent;
  const call = outer ? parseMethodCall(outer) : undefined;
  return !!call && contains(call.object, use) && /^(push|unshift|add|set)$/.test(call.name);
}

/** Whether `node` runs during the call of `fn`: it is in no nested function, except for `forEach` callbacks. */
function runsInCall(node: Node, fn: Node): boolean {
  for (let outer = node.parent; outer && outer !== fn; outer = outer.parent) {
    if (isFunction(outer) && (!outer.parent || parseMethodCall(outer.parent)?.name !== 'forEach'))
      return false;
  }
  return true;
}

/** Whether a miss adds to the variable that `store` writes, before it stores it. */
export function isBuiltByMiss(store: Store, lookup: Lookup, body: FunctionBody): boolean {
  const binding = store.value && body.getLocalBinding(store.value);
  if (!binding || binding.kind === 'parameter') return false;
  const { node, hitBranch, missBranch } = lookup;
  const isOnMissOnly = (use: Node): boolean =>
    missBranch ? contains(missBranch, use) : use.start > (hitBranch ?? node).end;
  return binding.references.some(
    (use) =>
      use.end <= store.node.start && isOnMissOnly(use) && isAccumulation(use) && runsInCall(use, body.fn),
  );
}
