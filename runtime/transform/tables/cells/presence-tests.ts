import type { Node } from 'oxc-parser';
import type { StorageSpec } from '../../../capture/index.js';
import { unwrap } from '../../syntax.js';
import type { Cell, CellResolver } from './cell-resolver.js';

/** A part of a condition that tests whether a cell is filled. */
export interface PresenceTest {
  node: Node;
  cell: Cell;
  /**
   * The truth value of the entire condition when the cell is filled. Undefined if the syntax does not determine it.
   */
  filledWhen: boolean | undefined;
  /** Set if the test reads something other than the cell. */
  storage?: StorageSpec;
}

/** Returns the presence tests in `test`, in source order. */
export function findPresenceTests(cells: CellResolver, test: Node, polarity: boolean = true): PresenceTest[] {
  const node = unwrap(test);
  const createPresenceTest = (cell: Cell | undefined, isFilled: boolean | undefined): PresenceTest[] =>
    cell ? [{ node, cell, filledWhen: isFilled === undefined ? undefined : isFilled === polarity }] : [];
  if (node.type === 'LogicalExpression') {
    return [
      ...findPresenceTests(cells, node.left, polarity),
      ...findPresenceTests(cells, node.right, polarity),
    ];
  }
  if (node.type === 'UnaryExpression' && /^[!~]$/.test(node.operator)) {
    return findPresenceTests(cells, node.argument, node.operator === '!' ? !polarity : polarity);
  }
  const indirect = cells.getIndirectTest(node);
  if (indirect) return [{ ...indirect, node, filledWhen: indirect.filledWhen === polarity }];
  const direct = cells.getTestedCell(node) ?? cells.getReadCell(node);
  if (direct) return createPresenceTest(direct, true);
  // `cached?.version && …`
  if (node.type === 'MemberExpression' && node.optional && !node.computed)
    return createPresenceTest(cells.getReadCell(node.object), true);
  if (node.type === 'CallExpression' && node.arguments.length === 1) {
    // Such as isNaN(memo[n]).
    const isTypeTest = /(^|\.)is[A-Z]\w*$|^Boolean$/.test(cells.body.getText(node.callee));
    return isTypeTest ? createPresenceTest(cells.getReadCell(node.arguments[0]), undefined) : [];
  }
  if (node.type === 'Identifier') {
    // `const known = memo.has(key); if (known)`
    const binding = cells.body.getLocalBinding(node);
    const [value] = binding?.kind === 'const' ? cells.body.getAssignedValues(binding) : [];
    return value && value.end < node.start ? findPresenceTests(cells, value, polarity) : [];
  }
  if (node.type !== 'BinaryExpression' || !/^([!=]==?|[<>]=?)$/.test(node.operator)) return [];
  for (const [side, other] of [
    [node.left, node.right],
    [node.right, node.left],
  ]) {
    const value = unwrap(side);
    const isEqual = node.operator.startsWith('=');
    if (value.type === 'UnaryExpression' && value.operator === 'typeof') {
      return createPresenceTest(
        cells.getReadCell(value.argument),
        isEqual !== cells.body.getText(other).includes('undefined'),
      );
    }
    const getTestedCell = cells.getTestedCell(value);
    if (getTestedCell)
      return createPresenceTest(getTestedCell, isEqual === (cells.body.getText(other) === 'true'));
    // `cached?.version === version`
    const record =
      value.type === 'MemberExpression' &&
      value.optional &&
      !value.computed &&
      cells.getReadCell(value.object);
    if (record) return createPresenceTest(record, undefined);
    // A sentinel does not depend on the arguments, so `parent[x] !== x` and `best[x] <= cost` are not lookups.
    const cell = cells.getReadCell(value);
    if (cell && !cells.body.dependsOnArguments(other))
      return createPresenceTest(cell, /[<>]/.test(node.operator) ? undefined : !isEqual);
  }
  return [];
}
