// Chooses the part of a large tree to draw: the nodes nearest to a focus, up to a fixed count.

import { NO_CALL } from '../calls/call-kinds.js';

export const MAX_NODES = 300;
const MAX_CHILDREN = 40;

/** The part of an array that folding needs, so that a million roots need not be copied. */
export interface NodeList {
  readonly length: number;
  at(index: number): number | undefined;
  indexOf(node: number): number;
}

/** A forest of call ids. NO_CALL is the parent of its roots. */
export interface Hierarchy {
  getParent(node: number): number;
  getChildren(node: number): NodeList;
}

/** A node to draw, or a placeholder for omitted ones. `parent` is NO_CALL in the top row. */
export type FoldedItem = { parent: number } & (
  | { type: 'node'; node: number; isExpanded: boolean }
  /** `node` is the nearest omitted sibling on that side. */
  | { type: 'earlier' | 'later'; node: number; count: number }
  /** `node` is the nearest omitted ancestor. */
  | { type: 'ancestors'; node: number }
);

/** The children that are shown: those of `list` from index `from` up to `to`. */
interface ChildRange {
  list: NodeList;
  from: number;
  to: number;
}

function selectChildren(list: NodeList, centralChild: number): ChildRange {
  const center = centralChild === NO_CALL ? 0 : list.indexOf(centralChild);
  const from = Math.max(0, Math.min(center - MAX_CHILDREN / 2, list.length - MAX_CHILDREN));
  return { list, from, to: Math.min(list.length, from + MAX_CHILDREN) };
}

function listChildren({ list, from, to }: ChildRange): number[] {
  return Array.from({ length: to - from }, (_, offset) => list.at(from + offset) as number);
}

/**
 * Returns the items to draw, each after its parent and its earlier siblings. Ancestors of `focus` get up to half of
 * MAX_NODES first, and the rest is expanded breadth first. A `collapsed` node stays so unless `focus` is under it.
 */
export function foldHierarchy(
  hierarchy: Hierarchy,
  focus: number,
  collapsed: ReadonlySet<number>,
): FoldedItem[] {
  const ranges = new Map<number, ChildRange>();
  const queue = [focus];
  let queueIndex = 0;
  let nodeCount = 1;
  let top = focus;
  for (;;) {
    const climbs = top !== NO_CALL && (nodeCount < MAX_NODES / 2 || queueIndex === queue.length);
    if (!climbs && queueIndex === queue.length) break;
    const node = climbs ? hierarchy.getParent(top) : queue[queueIndex++];
    if (!climbs && collapsed.has(node)) continue;
    const range = selectChildren(hierarchy.getChildren(node), climbs ? top : NO_CALL);
    nodeCount += range.to - range.from;
    if (nodeCount > MAX_NODES) break;
    ranges.set(node, range);
    queue.push(...listChildren(range).filter((child) => !climbs || child !== top));
    if (climbs) top = node;
  }
  return listItems(hierarchy, top, ranges);
}

function listItems(hierarchy: Hierarchy, top: number, ranges: Map<number, ChildRange>): FoldedItem[] {
  const items: FoldedItem[] = [];
  const addNode = (node: number, parent: number): void => {
    const range = ranges.get(node);
    if (node !== NO_CALL) items.push({ type: 'node', node, parent, isExpanded: range !== undefined });
    if (range === undefined) return;
    const { list, from, to } = range;
    if (from > 0)
      items.push({ type: 'earlier', node: list.at(from - 1) as number, parent: node, count: from });
    for (const child of listChildren(range)) addNode(child, node);
    if (to < list.length)
      items.push({ type: 'later', node: list.at(to) as number, parent: node, count: list.length - to });
  };
  const ancestor = top === NO_CALL ? NO_CALL : hierarchy.getParent(top);
  if (ancestor !== NO_CALL) items.push({ type: 'ancestors', node: ancestor, parent: NO_CALL });
  addNode(top, ancestor);
  return items;
}
