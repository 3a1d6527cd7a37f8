import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { type CallTree, NO_CALL } from '../../../../runtime/analysis/calls/index.js';
import {
  CallHierarchy,
  CallOrigins,
  foldHierarchy,
  KeyGraph,
} from '../../../../runtime/analysis/graph/index.js';
import { useSlicedRead } from '../../model/scheduler/sliced-read.js';
import { type CallsProps, type GraphShape, getCallsOptionsStore } from '../../model/stores/calls-options.js';
import { usePanelStore, useStore } from '../../model/stores/hooks.js';
import { formatPlural } from '../../ui/format/quantities.js';
import { useFilter } from '../../ui/format/text-filter.js';
import { GRAPH_HINT, GraphCanvas } from '../../ui/graph/graph-canvas.js';
import { GraphControls } from '../../ui/graph/graph-controls.js';
import type { Layout } from '../../ui/graph/graph-layout.js';
import type { GraphNode } from '../../ui/graph/graph-model.js';
import { useGraphViewport } from '../../ui/graph/use-graph-viewport.js';
import { CallFooter } from './call-footer.js';
import { createKeyDag, createTreeGraph, parseNodeId } from './call-graph-model.js';
import { createCallNames } from './call-labels.js';
import { formatSavedCount } from './call-node.js';
import { CallsToolbar } from './calls-toolbar.js';

const NONE_COLLAPSED: ReadonlySet<number> = new Set();

/** Returns `call` and its callers. */
function getStack(tree: CallTree, call: number): Set<number> {
  const stack = new Set<number>();
  for (let caller = call; tree.has(caller); caller = tree.getParent(caller)) stack.add(caller);
  return stack;
}

/** The recursion as nodes and edges: a tree of calls, or a DAG of keys. A large one is folded around a focus. */
export function CallGraph(props: CallsProps): JSX.Element {
  const { tree, cache, position, current, selectedCall, revealRequestCount, onSelect, onSeek } = props;
  // Panning renders only this component, and the history may have been trimmed since the parent rendered.
  tree.update(0);
  const options = getCallsOptionsStore(usePanelStore());
  const shape = useStore(options, (state) => state.graphShape);
  const filter = useFilter();
  const origins = useMemo(() => new CallOrigins(tree), [tree]);
  useSlicedRead(origins);
  const hierarchy = useMemo(
    () => new (shape === 'dag' ? KeyGraph : CallHierarchy)(tree, cache),
    [tree, cache, shape],
  ).update();
  const [selectedNode, currentNode] = [hierarchy.findNode(selectedCall), hierarchy.findNode(current)];

  const [storedFold, setFold] = useState({ hierarchy, focusCall: NO_CALL, collapsed: NONE_COLLAPSED });
  const { focusCall, collapsed } =
    storedFold.hierarchy === hierarchy ? storedFold : { focusCall: NO_CALL, collapsed: NONE_COLLAPSED };
  const roots = hierarchy.getChildren(NO_CALL);
  // A seek out of the drawing refolds in this render, so that the old drawing is not updated first.
  const drawn = useRef<{ currentNode: number; layout: Layout }>(undefined);
  const hasLeftDrawing =
    currentNode !== drawn.current?.currentNode && drawn.current?.layout.has(currentNode) === false;
  const focus =
    [hasLeftDrawing ? currentNode : NO_CALL, hierarchy.findNode(focusCall), selectedNode, currentNode].find(
      (node) => node !== NO_CALL,
    ) ?? roots.at(0);
  const items = useMemo(
    () => (focus === undefined ? [] : foldHierarchy(hierarchy, focus, collapsed)),
    [hierarchy, focus, collapsed, tree.first, tree.position],
  );
  const graph = useMemo(() => {
    const names = createCallNames(
      tree,
      items.map(({ node }) => node),
    );
    const scene = { tree, origins, position, filter, names, stack: getStack(tree, current) };
    return hierarchy instanceof KeyGraph
      ? createKeyDag(scene, items, hierarchy)
      : createTreeGraph(scene, items);
  }, [items, position, current, filter, origins.position]);
  const viewport = useGraphViewport(graph, focus);

  const moveFocus = (node: number, nextCollapsed = collapsed): void =>
    setFold({ hierarchy, focusCall: node, collapsed: nextCollapsed });
  // The focus is stored once, so that a later selection within the drawing does not fold it anew.
  useLayoutEffect(() => {
    if (focus !== undefined && hierarchy.findNode(focusCall) !== focus) moveFocus(focus);
  }, [hierarchy, focus]);
  useLayoutEffect(() => {
    drawn.current = { currentNode, layout: viewport.layout };
  });
  const useReveal = (node: number, request: number): void => {
    const isDrawn = viewport.layout.has(node);
    useLayoutEffect(() => {
      if (node !== NO_CALL && !isDrawn) moveFocus(node);
    }, [node, request]);
    useLayoutEffect(() => viewport.reveal(node), [node, request, isDrawn]);
  };
  useLayoutEffect(viewport.reset, [hierarchy]);
  useReveal(currentNode, 0);
  useReveal(selectedNode, revealRequestCount);

  function toggleNode({ id, toggle }: GraphNode): void {
    const node = parseNodeId(id);
    const nextCollapsed = collapsed[toggle?.isExpanded ? 'union' : 'difference'](new Set([node]));
    moveFocus(node, nextCollapsed);
  }

  const origin = origins.findOrigin(selectedCall);
  const savedCount = formatSavedCount(origins, selectedCall);
  return (
    <div class="lru-calls lru-fill">
      <CallsToolbar tree={tree} summary={formatPlural(hierarchy.nodeCount, shape === 'dag' ? 'key' : 'call')}>
        <select
          class="lru-select"
          aria-label="Graph shape"
          value={shape}
          onChange={(event) => options.setState({ graphShape: event.currentTarget.value as GraphShape })}
        >
          <option value="tree">Tree of calls</option>
          <option value="dag">DAG of keys</option>
        </select>
        <GraphControls viewport={viewport} />
      </CallsToolbar>
      <GraphCanvas
        label="Call graph"
        graph={graph}
        viewport={viewport}
        selected={selectedNode === NO_CALL ? undefined : selectedNode}
        onSelect={({ id }) => onSelect(parseNodeId(id))}
        onToggle={toggleNode}
        shortcuts={{ enter: () => onSeek(selectedCall), o: () => onSelect(origin) }}
      />
      <CallFooter
        tree={tree}
        call={[selectedCall, current].find((call) => tree.has(call))}
        position={position}
        hint={GRAPH_HINT}
      >
        {origin !== NO_CALL && (
          <span>
            {savedCount && `Saved ${savedCount} ${savedCount === '1' ? 'call' : 'calls'}. `}
            <button
              type="button"
              class="lru-link"
              title="Select the call that computed this value (O)"
              onClick={() => onSelect(origin)}
            >
              Show computation
            </button>
          </span>
        )}
      </CallFooter>
    </div>
  );
}
