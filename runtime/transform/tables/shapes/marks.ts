// A mark is a constant that a function writes to say that a state is done: `visited[n] = true` or `failed.add(key)`.

import type { Node } from 'oxc-parser';
import { contains, isFunction, unwrap } from '../../syntax.js';
import { type CellResolver, parseMethodCall, type Store } from '../cells/cell-resolver.js';
import type { PresenceTest } from '../cells/presence-tests.js';
import { getConstantText, isFalsyConstant } from './constants.js';

export interface MarkTest {
  /** The constant that a filled cell holds. */
  mark: string;
  /** The truth value of the entire condition when the cell holds `mark`. */
  filledWhen: boolean;
  /** The stores that may write `mark`. */
  stores: Store[];
}

/** Returns the function's stores, and its additions to a Set. */
export function findMarkStores(cells: CellResolver, calls: Node[]): Store[] {
  const additions = calls.flatMap((node): Store[] => {
    const call = parseMethodCall(node);
    if (call?.name !== 'add' || call.args.length !== 1) return [];
    const cell = cells.appendIndex(call.object, call.args[0], true);
    return [{ node, cell, value: undefined, deletes: false, form: 'add' }];
  });
  return [...cells.findStores(), ...additions].sort((a, b) => a.node.start - b.node.start);
}

/** Returns the constants that `store` may write, with undefined for any other value. */
function getWrittenConstants({ value, form }: Store, { body }: CellResolver): (string | undefined)[] {
  if (form === 'add') return ['true'];
  const node = value && unwrap(value);
  const values = node?.type === 'ConditionalExpression' ? [node.consequent, node.alternate] : [node];
  return values.map((candidate) => getConstantText(candidate, body));
}

/** Interprets a presence test of a table to which the function writes only constants, and which it never resets. */
export function matchMarkTest(
  test: PresenceTest,
  allStores: Store[],
  cells: CellResolver,
): MarkTest | undefined {
  const stores = allStores.filter(({ cell }) => cells.isSameTable(cell, test.cell));
  const written = stores.flatMap((store) => getWrittenConstants(store, cells));
  if (written.length === 0 || written.includes(undefined) || test.filledWhen === undefined) return undefined;
  const { node } = test;
  const isComparison =
    node.type === 'BinaryExpression' && !cells.getTestedCell(node) && !cells.getTestedCell(node.left);
  const compared = isComparison
    ? (getConstantText(node.right, cells.body) ?? getConstantText(node.left, cells.body))
    : undefined;
  if (compared === undefined || !written.includes(compared)) {
    // The test tells only that the cell is not empty.
    const mark = written[0] as string;
    const isUnique = written.every((constant) => constant === mark);
    const isVisible = isComparison
      ? compared !== undefined
      : !isFalsyConstant(mark) || !!cells.getTestedCell(node);
    return isUnique && isVisible ? { mark, filledWhen: test.filledWhen, stores } : undefined;
  }
  const marking = stores.filter((store) => getWrittenConstants(store, cells).includes(compared));
  return { mark: compared, filledWhen: !test.filledWhen, stores: marking };
}

/** Returns the statements that follow `node` in its block. */
export function getNextStatements(node: Node): Node[] {
  const { parent } = node;
  return parent?.type === 'BlockStatement' ? parent.body.filter(({ start }) => start >= node.end) : [];
}

/**
 * Whether the function returns `result` after `store`, with no further recursion. A visited set is marked before the
 * recursive calls, and a result after them.
 */
export function recordsResult(store: Store, result: string, calls: Node[], { body }: CellResolver): boolean {
  const value = store.value && unwrap(store.value);
  const conditions: Node[] = value?.type === 'ConditionalExpression' ? [value.test] : [];
  for (let node = store.node; node.parent && !isFunction(node); node = node.parent) {
    if (/^(For|While|DoWhile)/.test(node.type)) return false;
    if (node.type === 'IfStatement') conditions.push(node.test);
    for (const next of node.type === 'ReturnStatement' ? [node] : getNextStatements(node)) {
      if (calls.some((call) => contains(next, call))) return false;
      if (next.type !== 'ReturnStatement') continue;
      const argument = next.argument && unwrap(next.argument);
      const returned = argument?.type === 'SequenceExpression' ? argument.expressions.at(-1) : argument;
      // As in `if (!found) failed.add(key); return found;`.
      const variable = returned && body.getLocalBinding(returned);
      const isTested = variable?.references.some((use) => conditions.some((test) => contains(test, use)));
      return isTested || getConstantText(returned, body) === result;
    }
  }
  return false;
}
