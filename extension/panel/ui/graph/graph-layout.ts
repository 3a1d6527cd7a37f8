// Positions the spanning tree with d3's Reingold-Tilford layout.

import { hierarchy, tree } from 'd3-hierarchy';
import { CHARACTER_WIDTH } from '../components/text-width.js';
import type { GraphNode, NodeId } from './graph-model.js';

export const NODE_HEIGHT = 32;
export const LEVEL_HEIGHT = 64;
const NODE_PADDING = 7;
const NODE_GAP = 12;

export interface Point {
  x: number;
  y: number;
}

/** `x` and `y` are the center. */
export interface NodeBox extends Point {
  width: number;
}

export type Layout = Map<NodeId, NodeBox>;

function getNodeWidth(node: GraphNode | undefined): number {
  return Math.ceil((node?.characterCount ?? 0) * CHARACTER_WIDTH) + 2 * NODE_PADDING;
}

export function computeLayout(nodes: GraphNode[]): Layout {
  const children = Map.groupBy(nodes, ({ parent }) => parent);
  // The top row hangs from a root that is not drawn.
  const root = hierarchy<GraphNode | undefined>(undefined, (node) => children.get(node?.id));
  const positioned = tree<GraphNode | undefined>()
    .nodeSize([1, LEVEL_HEIGHT])
    .separation((a, b) => (getNodeWidth(a.data) + getNodeWidth(b.data)) / 2 + NODE_GAP)(root);
  const layout: Layout = new Map();
  for (const { data, x, y } of positioned)
    if (data) layout.set(data.id, { x: Math.round(x), y, width: getNodeWidth(data) });
  return layout;
}
