// Turns the folded part of a recursion into the nodes and links to draw at one position.

import { NO_CALL, UNCACHED } from '../../../../runtime/analysis/calls/index.js';
import type { FoldedItem, KeyGraph } from '../../../../runtime/analysis/graph/index.js';
import { formatCompact } from '../../ui/format/quantities.js';
import type { Graph, GraphLink, GraphNode, NodeId } from '../../ui/graph/graph-model.js';
import { type CallScene, createCallNode, formatSavedCount } from './call-node.js';

const COLLAPSE_TEXT = '−';

type NodeItem = Extract<FoldedItem, { type: 'node' }>;
type NodeAppearance = Omit<GraphNode, 'id' | 'parent'>;

/** Returns the node that `id` stands for. For a placeholder, that is the nearest omitted one. */
export function parseNodeId(id: NodeId): number {
  return Number.parseInt(String(id), 10);
}

function createPlaceholder(
  { tree, position }: CallScene,
  item: Exclude<FoldedItem, NodeItem>,
): NodeAppearance {
  const title = item.type === 'ancestors' ? '…' : formatCompact(item.count);
  const detail = item.type === 'ancestors' ? 'callers' : item.type;
  const isHidden = tree.getStartEvent(item.node) >= position;
  return { title, detail, characterCount: 7, description: 'Show them', isPlaceholder: true, isHidden };
}

function createNodes(
  scene: CallScene,
  items: FoldedItem[],
  describeNode: (item: NodeItem) => NodeAppearance,
): GraphNode[] {
  const ids = new Map<number, NodeId>();
  return items.map((item): GraphNode => {
    const id = item.type === 'node' ? item.node : `${item.node} ${item.type}`;
    ids.set(item.node, id);
    const appearance = item.type === 'node' ? describeNode(item) : createPlaceholder(scene, item);
    return { ...appearance, id, parent: ids.get(item.parent) };
  });
}

function createToggle({ isExpanded }: NodeItem, hiddenCount: number): GraphNode['toggle'] {
  return hiddenCount > 0
    ? { isExpanded, text: isExpanded ? COLLAPSE_TEXT : `+${formatCompact(hiddenCount)}` }
    : undefined;
}

const getDrawnIds = (nodes: GraphNode[]): Set<NodeId> =>
  new Set(nodes.flatMap(({ id, isHidden }) => (isHidden ? [] : id)));

/** Every call is a node, and a hit refers to the call that computed its value. */
export function createTreeGraph(scene: CallScene, items: FoldedItem[]): Graph {
  const { tree, origins } = scene;
  const end = tree.findEndId(scene.position);
  const nodes = createNodes(scene, items, (item) => {
    const savedCount = formatSavedCount(origins, item.node);
    return {
      ...createCallNode(scene, item.node),
      note: savedCount && `saves ${savedCount}`,
      toggle: createToggle(item, tree.countDescendants(item.node, end)),
    };
  });
  const drawnIds = getDrawnIds(nodes);
  const links = [...drawnIds].flatMap((from): GraphLink[] => {
    const to = typeof from === 'number' ? origins.findOrigin(from) : NO_CALL;
    return drawnIds.has(to) ? [{ from, to, isReference: true }] : [];
  });
  return { nodes, links, isDirected: false };
}

/** Every key is a node, which looks as its latest computation does. */
export function createKeyDag(scene: CallScene, items: FoldedItem[], keys: KeyGraph): Graph {
  const { tree } = scene;
  const end = tree.findEndId(scene.position);
  const runningCalls = [...scene.stack];
  const runningEdges = new Set(
    runningCalls.map((call) => `${keys.findNode(tree.getParent(call))} ${keys.findNode(call)}`),
  );
  const runningNodes = new Set(runningCalls.map((call) => keys.findNode(call)));
  const nodes = createNodes(scene, items, (item) => {
    const { computations, children } = keys.getNode(item.node);
    const count = computations.findLastIndex((call) => call < end) + 1;
    const node = createCallNode(scene, computations[count - 1] ?? item.node);
    const isRecomputed =
      count > 1 && (tree.getKind(item.node) !== 'base' || (tree.getFlags(item.node) & UNCACHED) !== 0);
    return {
      ...node,
      tag: [isRecomputed && `×${formatCompact(count)}`, node.tag].filter(Boolean).join(' ') || undefined,
      characterCount: createCallNode(scene, item.node).characterCount + (computations.length > 1 ? 2 : 0),
      isActive: runningNodes.has(item.node),
      toggle: createToggle(item, children.findLastIndex((child) => child < end) + 1),
    };
  });
  const drawnIds = getDrawnIds(nodes);
  const links = [...drawnIds].flatMap((from): GraphLink[] => {
    const callees = typeof from === 'number' ? keys.getNode(from).callees : undefined;
    const candidates = callees && callees.size > drawnIds.size ? drawnIds : callees?.keys();
    return [...(candidates ?? [])]
      .filter(
        (to) =>
          drawnIds.has(to) &&
          (callees?.get(to as number) ?? end) < end &&
          keys.getParent(to as number) !== from,
      )
      .map((to) => ({ from, to, isActive: runningEdges.has(`${from} ${to}`) }));
  });
  return { nodes, links, isDirected: true };
}
