// Walks a program's linked list, and describes each way in which it differs from a consistent list of the index's nodes.

import { isObject } from '../../../cache/is-object.js';
import type { LinkDirection, ListDefect, ListNode } from '../../../protocol/list-structure.js';
import { END_NAMES, INWARD, type LinkedList, OUTWARD, UNKNOWN_END } from './linked-list.js';
import type { EndName } from './list-layout.js';
import type { OrderWalk } from './real-order.js';

export interface ListContent {
  /** The index's nodes. */
  keysByNode: ReadonlyMap<unknown, unknown>;
  /** Returns the key of a node that is not in the index. */
  getStaleKey(node: object): unknown;
}

/** Returns the nodes from `start` in one direction, up to a null end, a sentinel or a repeated node. */
function followLinks(list: LinkedList, start: unknown, direction: LinkDirection): object[] {
  const sentinels: unknown[] = END_NAMES.map((end) => list.getSentinel(end));
  const nodes = new Set<object>();
  for (let node = start; isObject(node) && !sentinels.includes(node) && !nodes.has(node);) {
    nodes.add(node);
    node = list.readLink(node, direction);
  }
  return [...nodes];
}

/** Returns the nodes that a walk from `end` reaches, newest first. */
function collectNodes(list: LinkedList, end: EndName, { keysByNode }: ListContent): object[] {
  let start: unknown = list.readEnd(end);
  if (start === UNKNOWN_END) {
    const opposite = list.readEnd(end === 'head' ? 'tail' : 'head');
    const from = isObject(opposite) && keysByNode.has(opposite) ? opposite : keysByNode.keys().next().value;
    start = followLinks(list, from, OUTWARD[end]).at(-1);
  }
  const nodes = followLinks(list, start, INWARD[end]);
  return end === 'head' ? nodes : nodes.reverse();
}

function describeWalk(list: LinkedList, from: EndName, content: ListContent): OrderWalk {
  const { keysByNode } = content;
  const nodes = collectNodes(list, from, content);
  const reached = new Set<unknown>(nodes);
  const keys: unknown[] = [];
  const defects: ListDefect<unknown>[] = [];

  function describeNode(node: object | undefined, direction: LinkDirection): ListNode<unknown> {
    if (node === undefined) return 'null';
    // One sentinel may serve as both ends.
    const ends = direction === 'older' ? END_NAMES.toReversed() : END_NAMES;
    const end = ends.find((name) => list.getSentinel(name) === node);
    if (end) return end;
    return keysByNode.has(node)
      ? { key: keysByNode.get(node) }
      : { key: content.getStaleKey(node), isStale: true };
  }

  function checkLink(node: object, link: LinkDirection, expected: unknown): void {
    const target = list.readLink(node, link);
    if (!list.hasLink(link) || target === expected) return;
    const isCycle = target === node || (link === INWARD[from] && reached.has(target));
    defects.push({
      kind: isCycle ? 'cycle' : 'wrong-link',
      node: describeNode(node, link),
      link,
      target: describeNode(target, link),
    });
  }

  function checkEnd(end: EndName, expected: object | undefined): void {
    const target = list.readEnd(end);
    if (target === UNKNOWN_END || (expected && target === expected)) return;
    defects.push({
      kind: 'wrong-link',
      node: end,
      link: INWARD[end],
      target: describeNode(target, INWARD[end]),
    });
  }

  checkEnd('head', nodes[0]);
  nodes.forEach((node, index) => {
    if (keysByNode.has(node)) keys.push(keysByNode.get(node));
    else {
      const target = keys.length > 0 ? { key: keys.at(-1) } : 'head';
      defects.push({ kind: 'unindexed', node: { key: content.getStaleKey(node) }, target });
    }
    checkLink(node, 'newer', nodes[index - 1] ?? list.getTerminator('head', nodes.at(-1)));
    checkLink(node, 'older', nodes[index + 1] ?? list.getTerminator('tail', nodes[0]));
  });
  checkEnd('tail', nodes.at(-1));
  // An empty list is consistent with itself, so its only defects are the unlinked entries.
  if (nodes.length === 0) defects.length = 0;
  for (const [node, key] of keysByNode)
    if (!reached.has(node)) defects.push({ kind: 'unlinked', node: { key } });
  return { keys, defects, stepCount: nodes.length + keysByNode.size };
}

const hasCycle = ({ defects }: OrderWalk): boolean => defects.some(({ kind }) => kind === 'cycle');

/** If the two directions disagree, the list is the one that shows a cycle, or else the one with fewer defects. */
export function walkList(list: LinkedList, content: ListContent): OrderWalk {
  const ends = END_NAMES.filter((end) => list.hasLink(INWARD[end]));
  const first = describeWalk(list, ends[0], content);
  if (first.defects.length === 0 || ends.length === 1) return first;
  const second = describeWalk(list, ends[1], content);
  const stepCount = first.stepCount + second.stepCount;
  const prefersSecond =
    hasCycle(first) === hasCycle(second) ? second.defects.length < first.defects.length : hasCycle(second);
  return { ...(prefersSecond ? second : first), stepCount };
}
