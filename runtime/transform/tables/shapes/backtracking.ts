// A backtracking search records a choice, recurses, and undoes the choice. Its table holds the current path, and no result.

import type { Node } from 'oxc-parser';
import { contains, unwrap } from '../../syntax.js';
import type { CellResolver, Store } from '../cells/cell-resolver.js';
import type { Lookup } from '../cells/lookups.js';
import { findPresenceTests } from '../cells/presence-tests.js';
import { getConstantText, isFalsyConstant } from './constants.js';

/** Whether `store` makes the lookup miss again: a deletion, the sentinel, or the value that the cell held before. */
function emptiesCell({ value, deletes }: Store, { guards, cell }: Lookup, cells: CellResolver): boolean {
  if (deletes || !value) return deletes;
  const { body } = cells;
  const binding = body.getLocalBinding(value);
  if (
    binding &&
    body.getAssignedValues(binding).length === 1 &&
    cells.isSameCell(cells.getReadCell(value), cell)
  )
    return true;
  const constant = getConstantText(value, body);
  if (constant === undefined) return false;
  const tests = guards.flatMap(({ test }) => findPresenceTests(cells, test));
  return tests.some(({ node }) => {
    if (cells.getTestedCell(node)) return false;
    if (node.type !== 'BinaryExpression') return isFalsyConstant(constant);
    const operands = [node.left, node.right].map((side) => getConstantText(unwrap(side), body));
    return operands.includes(constant) || (/^(null|undefined)$/.test(constant) && operands.some(isNullish));
  });
}

const isNullish = (text: string | undefined): boolean => /^"?(null|undefined)"?$/.test(text ?? '');

/** Whether `undo` runs only after an error, or under a condition other than a recursive call's result. */
function isEviction(undo: Node, choice: Node, calls: Node[]): boolean {
  for (let node = undo.parent; node && !contains(node, choice); node = node.parent) {
    if (node.type === 'CatchClause' || node.type.includes('Function')) return true;
    if (node.type === 'IfStatement' && !calls.some((call) => contains(node.test, call))) return true;
  }
  return false;
}

/** @param stores The writes and deletions of the lookup's table. */
export function isBacktracking(lookup: Lookup, stores: Store[], cells: CellResolver, calls: Node[]): boolean {
  const own = stores.filter(({ cell }) => cells.isSameCell(cell, lookup.cell));
  const undos = own.filter((store) => emptiesCell(store, lookup, cells));
  const choices = own.filter((store) => !undos.includes(store));
  const isUndone = ({ node: choice }: Store): boolean =>
    undos.some(
      ({ node: undo }) =>
        calls.some((call) => call.start >= choice.end && call.end <= undo.start) &&
        !isEviction(undo, choice, calls),
    );
  return choices.length > 0 && choices.every(isUndone);
}
