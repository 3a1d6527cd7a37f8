// The descriptions of a list and its defects that the panel, the findings and the terminal share.

import type { CacheMetadata, Policy } from '../../protocol/events.js';
import type { KeyId } from '../../protocol/key-id.js';
import type { LinkDirection, ListNode, MethodRole } from '../../protocol/list-structure.js';
import { formatCount } from '../formatting/quantities.js';
import type { BrokenList, LocatedDefect } from './broken-list.js';

type KeyFormatter = (key: KeyId) => string;

const MAX_LISTED_NODES = 8;
const END_NAMES = { head: 'the newest end', tail: 'the oldest end', null: 'null' };

/** `rule` completes "It evicts". */
export const POLICY_TEXTS: Record<Policy, { name: string; rule: string }> = {
  lru: { name: 'LRU', rule: 'the least recently used entry' },
  fifo: { name: 'FIFO', rule: 'the entry that was added first, however often it hits' },
  lfu: { name: 'LFU', rule: 'the least frequently used entry' },
  sieve: { name: 'SIEVE', rule: 'the next entry that has not hit since the last sweep' },
  'two-generation': { name: 'Two generations', rule: 'the whole old generation when the new one is full' },
  other: { name: 'Custom policy', rule: 'by a rule of its own' },
};

/** Returns the program's name for a link property, such as `prev`. */
export function formatLink({ links }: CacheMetadata, link: LinkDirection): string {
  return links?.[link] ?? link;
}

/** Returns a call such as `put(3)`, with the program's name for the method if it is known. */
export function formatOperation({ methods }: CacheMetadata, role: MethodRole, keyLabel = ''): string {
  const defaultName = { lookup: 'get', store: 'set', delete: 'delete', clear: 'clear' }[role];
  return `${methods?.[role]?.name ?? defaultName}(${keyLabel})`;
}

function formatNode(node: ListNode, formatKey: KeyFormatter): string {
  if (typeof node === 'string') return END_NAMES[node];
  return `${node.isStale ? 'a stale node of ' : ''}${formatKey(node.key)}`;
}

/** Returns one sentence, such as `The prev of 2 points to 5 instead of 3.` */
export function formatDefect(
  { defect, expectedKey }: Pick<LocatedDefect, 'defect' | 'expectedKey'>,
  meta: CacheMetadata,
  formatKey: KeyFormatter,
): string {
  if (defect.kind === 'unlinked')
    return `Key ${formatKey(defect.node.key)} is in the index but not in the list.`;
  if (defect.kind === 'unindexed')
    return `A node of ${formatKey(defect.node.key)} is in the list but not in the index.`;
  const { node, link } = defect;
  const target = formatNode(defect.target, formatKey);
  const source =
    typeof node === 'string'
      ? END_NAMES[node].replace('the', 'The')
      : `The ${meta.links?.[link] ?? `${link} link`} of ${formatNode(node, formatKey)}`;
  if (defect.kind === 'cycle') return `${source} points back to ${target}, which forms a cycle.`;
  const expected =
    expectedKey !== undefined
      ? ` instead of ${formatKey(expectedKey)}`
      : typeof node === 'string'
        ? ', but the list is empty'
        : ` instead of ${END_NAMES[link === 'older' ? 'tail' : 'head']}`;
  return `${source} points to ${target}${expected}.`;
}

/** Returns the keys from the newest end, such as `3, 2, 1`. The middle of a long list is elided. */
export function formatOrder({ nodes, listLength }: BrokenList, formatKey: KeyFormatter): string {
  const formatRange = (start: number, end: number): string[] =>
    nodes.slice(start, end).map(({ key }) => formatKey(key));
  if (listLength <= MAX_LISTED_NODES) return formatRange(0, listLength).join(', ') || 'empty';
  const elision = `… ${formatCount(listLength - 6)} more …`;
  return [...formatRange(0, 4), elision, ...formatRange(listLength - 2, listLength)].join(', ');
}
