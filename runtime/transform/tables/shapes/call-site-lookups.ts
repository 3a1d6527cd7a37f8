// Finds the lookup that decides whether a recursive call is made: `memo[next] ??= f(next)`, `memo[next] || f(next)`,
// or `if (failed[next]) continue;` before `f(next)`.

import type { Node } from 'oxc-parser';
import { type CallNode, contains, isFunction, unwrap } from '../../syntax.js';
import type { Cell, CellResolver, Store } from '../cells/cell-resolver.js';
import { createGuard, type Guard, type Lookup } from '../cells/lookups.js';
import { findPresenceTests } from '../cells/presence-tests.js';
import { matchMarkTest } from './marks.js';

export interface CallSiteLookup extends Lookup {
  call: CallNode;
  /** The index of the argument that equals each key. Empty if the key is composed of arguments. */
  argumentIndexes: number[];
  /** Set if the table holds marks and no results. */
  mark?: string | undefined;
}

/** Returns the operands of a template or a concatenation, other than its literals. */
function getKeyParts(key: Node, cells: CellResolver): Node[] {
  const binding = cells.body.getLocalBinding(key);
  const node = unwrap((binding?.kind === 'const' && cells.body.getAssignedValues(binding)[0]) || key);
  if (node.type === 'TemplateLiteral') return node.expressions;
  const getOperands = (part: Node): Node[] =>
    part.type === 'BinaryExpression' && part.operator === '+'
      ? [...getOperands(part.left), part.right]
      : [part];
  const operands = getOperands(node);
  const isString = (part: Node): boolean => part.type === 'Literal' && typeof part.value === 'string';
  return operands.some(isString) ? operands.filter((part) => !isString(part)) : [];
}

function matchArguments({ steps }: Cell, call: CallNode, cells: CellResolver): number[] | undefined {
  const findArgument = (key: Node): number =>
    call.arguments.findIndex((argument) => cells.isSameExpression(argument, key));
  const indexes = steps.map(({ key }) => findArgument(key));
  const isComposed = steps.length === 1 && indexes[0] === -1;
  const parts = isComposed ? getKeyParts(steps[0].key, cells) : steps.map(({ key }) => key);
  // A key that consists of the function's parameters identifies the current call, and not the next.
  const isOwnKey = parts.every((part) => cells.body.getLocalBinding(part)?.declaration === cells.body.fn);
  if (isOwnKey || parts.map(findArgument).includes(-1)) return undefined;
  return isComposed ? [] : indexes;
}

/** Whether `statement` skips the rest of its loop's body or of its callback. */
function skipsIteration(statement: Node, { body }: CellResolver): boolean {
  const last = statement.type === 'BlockStatement' ? statement.body.at(-1) : statement;
  return (
    last?.type === 'ContinueStatement' || (last?.type === 'ReturnStatement' && !body.nodes.includes(last))
  );
}

/** Yields the conditions that decide whether `call` is reached, innermost first, each with the guard of a hit. */
function* iterateConditions(call: Node, cells: CellResolver): Generator<[node: Node, guard: Guard]> {
  for (let node = call; node.parent && !isFunction(node); node = node.parent) {
    const { parent } = node;
    if (parent.type === 'LogicalExpression' && node === parent.right) {
      const { left: test, operator } = parent;
      yield [
        parent,
        operator === '??' ? { test, passesWhen: 'defined' } : createGuard(test, operator === '||'),
      ];
    } else if (parent.type === 'IfStatement' || parent.type === 'ConditionalExpression') {
      if (node !== parent.test) yield [parent, createGuard(parent.test, node === parent.alternate)];
    } else if (parent.type === 'BlockStatement') {
      for (const statement of parent.body.toReversed()) {
        if (statement.type !== 'IfStatement' || statement.end > node.start) continue;
        if (skipsIteration(statement.consequent, cells)) yield [statement, createGuard(statement.test, true)];
      }
    }
  }
}

export function findCallSiteLookup(
  call: CallNode,
  stores: Store[],
  cells: CellResolver,
): CallSiteLookup | undefined {
  for (const { node, cell, value } of stores) {
    if (node.type !== 'AssignmentExpression' || !/^(\?\?|\|\|)=$/.test(node.operator)) continue;
    const argumentIndexes = contains(node.right, call) && matchArguments(cell, call, cells);
    if (argumentIndexes) return { node, cell, guards: [], missBranch: value, call, argumentIndexes };
  }
  for (const [node, guard] of iterateConditions(call, cells)) {
    const tests = findPresenceTests(cells, guard.test).sort(
      (a, b) => b.cell.steps.length - a.cell.steps.length,
    );
    for (const test of tests) {
      const { cell } = test;
      const argumentIndexes = matchArguments(cell, call, cells);
      if (!argumentIndexes || !stores.some((store) => cells.isSameTable(store.cell, cell))) continue;
      const markTest = matchMarkTest(test, stores, cells);
      if ((markTest ?? test).filledWhen === (guard.passesWhen === 'falsy')) continue;
      return { node, cell, guards: [guard], call, argumentIndexes, mark: markTest?.mark };
    }
  }
  return undefined;
}
