import type { ClassSpec } from '../../../capture/index.js';
import { getLastName } from '../../libraries/origin-resolver.js';
import { walk } from '../../syntax.js';
import { parseAccess } from './accesses.js';
import type { MethodSummary } from './method-summary.js';
import type { Promotion } from './promotion.js';

/** @param trimmer The method that evicts. An LRU cache may count hits too, but does not evict by them. */
export function inferPolicy(promotion: Promotion, trimmer: MethodSummary, name: string): ClassSpec['policy'] {
  if (/lfu/i.test(name) || promotion.incrementedNames.some((counter) => selectsBy(trimmer, counter)))
    return 'lfu';
  if (promotion.reorders || promotion.setsTimestamp) return 'lru';
  return promotion.setsFlag ? 'sieve' : 'fifo';
}

/** Whether `method` compares the field or store `name`, or uses it as a key. */
function selectsBy(method: MethodSummary, name: string): boolean {
  return method.tree.steps.some(({ node, frame }) => {
    const isComparison = node.type === 'BinaryExpression' && /^([<>]=?|-|===?)$/.test(node.operator);
    const key = parseAccess(node, method.tree.state)?.key;
    const operands = isComparison ? [node.left, node.right] : key ? [key] : [];
    let isFound = false;
    for (const operand of operands.flatMap((value) => method.flow.expand({ node: value, frame })))
      walk(operand.node, (child) => {
        isFound ||= getLastName(child) === name;
      });
    return isFound;
  });
}
