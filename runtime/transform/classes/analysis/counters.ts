import type { Node } from 'oxc-parser';
import { getInnerExpression, getLastName } from '../../libraries/origin-resolver.js';
import type { DataFlow } from './data-flow.js';
import { getNumber } from './expressions.js';
import type { StateResolver, StateVariable } from './state.js';

/** The variables that some method increments or decrements. The value is true if it does so by a weight. */
export type Counters = Map<StateVariable | string, boolean>;

/** Adds the counters that the steps of `flow` update. A counter of another object is known by its name. */
export function collectCounters({ tree }: DataFlow, counters: Counters, index: StateVariable): void {
  const { state } = tree;
  for (const { node } of tree.steps) {
    let target: Node | undefined;
    let amount: Node | undefined;
    const assignment = state.resolveAssignment(node);
    const sum = assignment && getInnerExpression(assignment.value);
    if (node.type === 'UpdateExpression') target = node.argument;
    else if (node.type === 'AssignmentExpression' && /^[+-]=$/.test(node.operator))
      [target, amount] = [node.left, node.right];
    else if (
      sum?.type === 'BinaryExpression' &&
      /^[+-]$/.test(sum.operator) &&
      state.resolve(sum.left) === assignment?.variable
    )
      [target, amount] = [sum.left, sum.right];
    // A lowered `this.#size++`: esbuild's `__privateWrapper(this, _size)._++`, or an assignment of `(_a = …, _a++, _a)`.
    if (target?.type === 'MemberExpression' && getLastName(target) === '_') target = target.object;
    const variable = target && (state.resolve(target) ?? findEnclosingAssignment(node, tree.state));
    if (!variable) continue;
    const isWeight = amount !== undefined && getNumber(amount) === undefined;
    const keys = [
      variable,
      ...(variable.owner && variable.owner !== index.owner
        ? [getCounterName(variable, !variable.parent)]
        : []),
    ];
    for (const key of keys) counters.set(key, isWeight && counters.get(key) !== false);
  }
}

/** A list's `this.size` is the cache's `this.list.size`, and a node's `this.cache.size` is the cache's `this.size`. */
export const getCounterName = ({ name }: StateVariable, isInList: boolean): string =>
  isInList ? `list.${name}` : name;

function findEnclosingAssignment(update: Node, state: StateResolver): StateVariable | undefined {
  let call = update.parent;
  while (call && /^(Sequence|Parenthesized|Assignment)Expression$/.test(call.type)) call = call.parent;
  return call?.type === 'CallExpression' ? state.resolveAssignment(call)?.variable : undefined;
}
