import type { Layout } from './graph-layout.js';
import type { Graph, GraphNode, NodeId } from './graph-model.js';

/** Returns the node that an arrow key leads to from `from`: its parent, its first child or a neighbor in its row. */
export function findAdjacentNode(
  graph: Graph,
  layout: Layout,
  from: NodeId | undefined,
  key: string,
): GraphNode | undefined {
  const nodes = graph.nodes.filter(({ isHidden }) => !isHidden);
  const origin = nodes.find(({ id }) => id === from);
  if (origin === undefined) return nodes.find(({ isPlaceholder }) => !isPlaceholder);
  if (key === 'ArrowUp') return nodes.find(({ id }) => id === origin.parent);
  if (key === 'ArrowDown') {
    // A node whose only targets hang under other nodes would be a dead end. A collapsed one expands instead.
    const link = origin.toggle
      ? undefined
      : graph.links.find(({ from: id, isReference }) => id === origin.id && !isReference);
    return nodes.find(({ parent }) => parent === origin.id) ?? nodes.find(({ id }) => id === link?.to);
  }
  // Preorder lists each row from left to right.
  const row = nodes.filter(({ id }) => layout.get(id)?.y === layout.get(origin.id)?.y);
  return row[row.indexOf(origin) + (key === 'ArrowLeft' ? -1 : 1)];
}
