import './graph.css';
import type { JSX, TargetedPointerEvent } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import { getPointerPosition } from '../components/scroll-canvas.js';
import type { Camera } from './graph-camera.js';
import { renderGraph } from './graph-drawing.js';
import type { Point } from './graph-layout.js';
import type { Graph, GraphNode, NodeId } from './graph-model.js';
import { findAdjacentNode } from './graph-navigation.js';
import type { GraphViewport } from './use-graph-viewport.js';

/** A pointer that moves fewer pixels than this is a click, not a drag. */
const DRAG_DISTANCE = 4;
const PAN_DISTANCE = 80;
/** Of a larger graph, only the visible part is in the document, and its text only if it is legible. */
const MAX_UNCULLED_NODES = 60;
const MIN_TEXT_SCALE = 0.35;
export const ZOOM_FACTOR = 1.4;
export const GRAPH_HINT = 'Scroll or W and S to zoom, drag to pan, arrows to move, Space to collapse.';

interface GraphCanvasProps {
  label: string;
  /** Describes the keys to a screen reader. The default is GRAPH_HINT. */
  hint?: string;
  graph: Graph;
  viewport: GraphViewport;
  selected: NodeId | undefined;
  onSelect(node: GraphNode): void;
  onToggle(node: GraphNode): void;
  /** Further actions, by the lower-case `KeyboardEvent.key`. */
  shortcuts?: Record<string, () => void>;
}

/** Draws a graph as SVG, with pointer and keyboard control of the camera and the selection. */
export function GraphCanvas(props: GraphCanvasProps): JSX.Element {
  const { graph, viewport, selected, onSelect } = props;
  const { container, layout, router, camera, region } = viewport;
  const drag = useRef<Point & { camera: Camera; hasMoved: boolean }>(undefined);
  // SVG elements cost far more than the layout does, and their text is laid out again at each scale.
  const isCulled = graph.nodes.length > MAX_UNCULLED_NODES;
  const omitsText = isCulled && camera.scale < MIN_TEXT_SCALE;
  const drawing = useMemo(
    () => renderGraph(graph, router, { selected, region: isCulled ? region : undefined, omitsText }),
    [graph, router, selected, omitsText, isCulled && Object.values(region).join()],
  );

  function toggleNode(node: GraphNode | undefined): void {
    if (!node?.toggle) return;
    viewport.pin(node.id);
    props.onToggle(node);
  }

  function onClick(event: MouseEvent): void {
    const target = event.target as Element;
    const id = target.closest('[data-node]')?.getAttribute('data-node');
    const node = graph.nodes.find((candidate) => String(candidate.id) === id);
    if (node === undefined || drag.current?.hasMoved) return;
    if (target.closest('.lru-graph-toggle')) toggleNode(node);
    else onSelect(node);
  }

  function onPointerMove(event: TargetedPointerEvent<HTMLDivElement>): void {
    const start = drag.current;
    if (start === undefined || event.buttons !== 1) return;
    const [dx, dy] = [event.clientX - start.x, event.clientY - start.y];
    if (!start.hasMoved && Math.hypot(dx, dy) < DRAG_DISTANCE) return;
    start.hasMoved = true;
    // Capturing at the press would redirect a click from its node to this element.
    event.currentTarget.setPointerCapture(event.pointerId);
    viewport.setCamera({ ...start.camera, x: start.camera.x + dx, y: start.camera.y + dy });
  }

  function onWheel(event: WheelEvent): void {
    event.preventDefault();
    if (event.shiftKey) viewport.pan(0, -(event.deltaY || event.deltaX));
    else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) viewport.pan(-event.deltaX, 0);
    else viewport.zoom(1.002 ** -event.deltaY, getPointerPosition(container.current as HTMLElement, event));
  }

  function moveSelection(key: string): void {
    const selectedNode = graph.nodes.find(({ id }) => id === selected);
    const next = findAdjacentNode(graph, layout, selected, key);
    if (next) onSelect(next);
    else if (key === 'ArrowDown' && selectedNode?.toggle?.isExpanded === false) toggleNode(selectedNode);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const actions: Record<string, (() => void) | undefined> = {
      w: () => viewport.zoom(ZOOM_FACTOR),
      s: () => viewport.zoom(1 / ZOOM_FACTOR),
      a: () => viewport.pan(PAN_DISTANCE, 0),
      d: () => viewport.pan(-PAN_DISTANCE, 0),
      '0': viewport.fit,
      ' ': () => toggleNode(graph.nodes.find(({ id }) => id === selected)),
      ...props.shortcuts,
    };
    const action = event.key.startsWith('Arrow')
      ? () => moveSelection(event.key)
      : actions[event.key.toLowerCase()];
    if (action === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }

  return (
    <div
      ref={container}
      class="lru-graph"
      role="application"
      aria-label={props.label}
      aria-description={props.hint ?? GRAPH_HINT}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: an application role handles its own keys
      tabIndex={0}
      onPointerDown={(event) => {
        drag.current = { x: event.clientX, y: event.clientY, camera, hasMoved: false };
      }}
      onPointerMove={onPointerMove}
      onClick={onClick}
      onWheel={onWheel}
      onKeyDown={onKeyDown}
    >
      <svg aria-hidden="true">
        <g transform={`translate(${camera.x} ${camera.y}) scale(${camera.scale})`}>{drawing}</g>
      </svg>
    </div>
  );
}
