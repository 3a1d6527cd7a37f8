// A condition may test more than the table. In `n < 2 || n in memo`, a base case takes the same branch as a hit.

import type { Node } from 'oxc-parser';
import { contains, unwrap } from '../../syntax.js';
import type { Cell, CellResolver } from './cell-resolver.js';
import { findPresenceTests } from './presence-tests.js';

/** The consecutive operands of a condition that test the table. */
export interface LookupCondition {
  first: Node;
  end: number;
  /** The truth value of these operands when the cell is filled. */
  filledWhen: boolean;
}

/**
 * Returns the part of `condition` that tests `cell`, or undefined if the entire condition does.
 *
 * @param filledWhen The truth value of `condition` on a hit.
 */
export function findLookupCondition(
  cells: CellResolver,
  cell: Cell,
  condition: Node,
  filledWhen: boolean,
): LookupCondition | undefined {
  const { body } = cells;
  const node = unwrap(condition);
  if (node.type === 'UnaryExpression' && node.operator === '!')
    return findLookupCondition(cells, cell, node.argument, !filledWhen);
  if (node.type === 'Identifier') {
    const binding = body.getLocalBinding(node);
    const [value] = binding?.kind === 'const' ? body.getAssignedValues(binding) : [];
    const isOwn = value && value.end < node.start && contains(body.body, value);
    return isOwn ? findLookupCondition(cells, cell, value, filledWhen) : undefined;
  }
  if (node.type !== 'LogicalExpression' || node.operator === '??') return undefined;
  const operands = getLogicalOperands(node, node.operator);
  const from = operands.findIndex((operand) =>
    findPresenceTests(cells, operand).some((presenceTest) => cells.isPrefixOf(presenceTest.cell, cell)),
  );
  if (from < 0) return undefined;
  // In a conjunction, the operands after the presence test are part of the lookup, as an expiry check is.
  const isAnySufficient = (node.operator === '||') === filledWhen;
  const to = operands.findLastIndex(
    (operand, index) => !isAnySufficient || index === from || readsTable(cells, cell, operand),
  );
  const inner =
    to === from || !isAnySufficient
      ? findLookupCondition(cells, cell, operands[from], filledWhen)
      : undefined;
  const isEntireCondition = from === 0 && to === operands.length - 1;
  return (
    inner ?? (isEntireCondition ? undefined : { first: operands[from], end: operands[to].end, filledWhen })
  );
}

/** Flattens a chain such as `a || b || c`. */
export function getLogicalOperands(node: Node, operator: string): Node[] {
  if (node.type !== 'LogicalExpression' || node.operator !== operator) return [node];
  return [...getLogicalOperands(node.left, operator), node.right];
}

/** Whether `operand` reads the table, as in `memo[n] || memo[n] === 0`, or a parallel table with the same indexes. */
function readsTable(cells: CellResolver, cell: Cell, operand: Node): boolean {
  const { body } = cells;
  const isMark = (other: Cell): boolean =>
    cells.isSameCell({ root: cell.root, steps: other.steps }, cell) &&
    body.nodes.some((node) => cells.isSameCell(cells.getStore(node)?.cell, other));
  return body.dependsOn(operand, (node) => {
    const other = cells.getTestedCell(node) ?? cells.getReadCell(node);
    return !!other && (cells.isSameExpression(other.root, cell.root) || isMark(other));
  });
}
