import type { Node } from 'oxc-parser';
import { MEMOIZER_NAME } from '../../libraries/catalog.js';
import { unwrap } from '../../syntax.js';
import type { FoundTable } from './find-table.js';

/**
 * Whether the table holds memoized functions, and its function passes each call on to one of them. Those functions are
 * listed themselves, so the table would show every call a second time.
 */
export function dispatchesToMemoizers({ cells, cell, stores }: FoundTable): boolean {
  const { body } = cells;
  const isMemoizerCall = (node: Node): boolean =>
    node.type === 'CallExpression' && MEMOIZER_NAME.test(body.getText(node.callee));
  const isTableRead = (node: Node): boolean => cells.isSameCell(cells.getReadCell(node), cell);
  const callsEntry = (result: Node): boolean => {
    const call = unwrap(result);
    if (call.type !== 'CallExpression' || unwrap(call.callee).type === 'MemberExpression') return false;
    return body.dependsOn(call.callee, isTableRead);
  };
  return (
    stores.some(({ value }) => value && body.dependsOn(value, isMemoizerCall)) &&
    body.getReturnValues().some(callsEntry)
  );
}
