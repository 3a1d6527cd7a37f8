import type { JSX } from 'preact';
import { ARROW_LENGTH, type EdgeRouter, MAX_ARC_HEIGHT, routeTreeEdge } from './edge-router.js';
import type { Bounds } from './graph-camera.js';
import { NODE_HEIGHT, type NodeBox } from './graph-layout.js';
import type { Graph, GraphNode, NodeId } from './graph-model.js';

/** With more references than this, only those of the selected node are drawn. */
const MAX_DRAWN_REFERENCES = 40;
const SMALL_CHARACTER_WIDTH = 5.6;
/** How far a tag extends above its node. */
const TAG_OVERHANG = 8;
const HALF_HEIGHT = NODE_HEIGHT / 2;

function renderPill(className: string, text: string, x: number, y: number): JSX.Element {
  const width = Math.max(12, text.length * SMALL_CHARACTER_WIDTH + 6);
  return (
    <g class={className}>
      <rect x={x - width / 2} y={y - 6} width={width} height={12} rx={6} />
      <text x={x} y={y + 3}>
        {text}
      </text>
    </g>
  );
}

interface DrawingOptions {
  selected?: NodeId | undefined;
  /** Leaves out what lies outside it. */
  region?: Bounds | undefined;
  omitsText?: boolean;
}

/** Whether `region` overlaps the rectangle around `a` and `b`, extended by `margin`. */
function overlaps(region: Bounds | undefined, a: NodeBox, b: NodeBox, margin: number): boolean {
  if (!region) return true;
  const [marginX, marginY] = [Math.max(a.width, b.width) / 2 + margin, HALF_HEIGHT + margin];
  return (
    Math.max(a.x, b.x) + marginX >= region.x &&
    Math.min(a.x, b.x) - marginX <= region.x + region.width &&
    Math.max(a.y, b.y) + marginY >= region.y &&
    Math.min(a.y, b.y) - marginY <= region.y + region.height
  );
}

function renderNode(
  node: GraphNode,
  { x, y, width }: NodeBox,
  { selected, omitsText }: DrawingOptions,
): JSX.Element {
  const { toggle, tag, note } = node;
  return (
    <g
      key={node.id}
      class="lru-graph-node"
      transform={`translate(${x} ${y})`}
      data-node={node.id}
      data-tone={node.tone}
      data-selected={node.id === selected || undefined}
      data-active={node.isActive || undefined}
      data-faded={node.isFaded || undefined}
      data-placeholder={node.isPlaceholder || undefined}
      data-tagged={tag !== undefined || undefined}
    >
      <title>{typeof node.description === 'string' ? node.description : node.description()}</title>
      <rect x={-width / 2} y={-HALF_HEIGHT} width={width} height={NODE_HEIGHT} rx={5} />
      {!omitsText && (
        <>
          <text y={-3}>{node.title}</text>
          <text y={10} class="lru-graph-detail">
            {node.detail}
          </text>
          {tag && renderPill('lru-graph-tag', tag, 0, -HALF_HEIGHT - 2)}
          {toggle &&
            renderPill(
              toggle.isExpanded ? 'lru-graph-toggle expanded' : 'lru-graph-toggle',
              toggle.text,
              0,
              HALF_HEIGHT + 4,
            )}
          {note && (
            <text y={HALF_HEIGHT + 11} class="lru-graph-note">
              {note}
            </text>
          )}
        </>
      )}
    </g>
  );
}

/** Returns the edges and nodes of `graph`, in the layout's coordinates. */
export function renderGraph(graph: Graph, router: EdgeRouter, options: DrawingOptions = {}): JSX.Element {
  const { selected, region } = options;
  const nodes = graph.nodes.filter(({ isHidden }) => !isHidden);
  const drawnIds = new Set(nodes.map(({ id }) => id));
  const getBox = (id: NodeId): NodeBox => router.layout.get(id) as NodeBox;
  const edges: JSX.Element[] = [];
  const addEdge = (key: string, path: string, style: string): number =>
    edges.push(<path key={key} class={`lru-graph-edge ${style}`} d={path} />);
  const getEmphasis = (ends: NodeId[], isActive?: boolean): string =>
    isActive ? ' active' : selected !== undefined && ends.includes(selected) ? ' selected' : '';
  for (const { id, parent, isActive, tag } of nodes) {
    if (parent === undefined || !drawnIds.has(parent) || !overlaps(region, getBox(parent), getBox(id), 0))
      continue;
    const gap = graph.isDirected ? ARROW_LENGTH + (tag ? TAG_OVERHANG : 0) : 0;
    const path = routeTreeEdge(getBox(parent), getBox(id), gap);
    addEdge(`${id}`, path, (graph.isDirected ? 'directed' : '') + getEmphasis([id, parent], isActive));
  }
  const drawsAllReferences =
    graph.links.filter(({ isReference }) => isReference).length <= MAX_DRAWN_REFERENCES;
  for (const { from, to, isReference = false, isActive } of graph.links) {
    const emphasis = getEmphasis([from, to], isActive);
    if (isReference && !emphasis && !drawsAllReferences) continue;
    if (!overlaps(region, getBox(from), getBox(to), MAX_ARC_HEIGHT)) continue;
    const { path } = router.getRoute({ from, to });
    addEdge(`${from} ${to}`, path, (isReference ? 'reference' : 'directed') + emphasis);
  }
  return (
    <>
      <defs>
        {['directed', 'reference'].map((style) => (
          <marker
            key={style}
            id={`lru-graph-${style}`}
            markerUnits="userSpaceOnUse"
            markerWidth={7}
            markerHeight={7}
            refX={1}
            refY={3.5}
            orient="auto"
          >
            <path class={`lru-graph-arrow ${style}`} d="M0 0L6.5 3.5L0 7z" />
          </marker>
        ))}
      </defs>
      <g>{edges}</g>
      <g>
        {nodes
          .filter(({ id }) => overlaps(region, getBox(id), getBox(id), 0))
          .map((node) => renderNode(node, getBox(node.id), options))}
      </g>
    </>
  );
}
