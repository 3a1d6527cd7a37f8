import '../../ui/components/scroll-canvas.css';
import './dependencies.css';
import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import {
  buildDependencyGraph,
  type DependencyGraph,
  type DependencyVertex,
} from '../../../../runtime/analysis/dependencies/index.js';
import { formatCountOrigin, useCountOrigin } from '../../features/summary/count-origin.js';
import { CountOriginButtons } from '../../features/summary/count-origin-buttons.js';
import { SourceLocationLink } from '../../features/summary/source-location-link.js';
import { useActivity } from '../../features/summary/use-activity.js';
import { useThrottledMemo } from '../../model/scheduler/throttled-memo.js';
import { usePanelState } from '../../model/stores/hooks.js';
import { EmptyState } from '../../ui/components/messages.js';
import { Toolbar, ToolbarSeparator, ToolbarSpacer } from '../../ui/components/toolbar.js';
import { formatCount } from '../../ui/format/quantities.js';
import { useFilter } from '../../ui/format/text-filter.js';
import { GraphCanvas } from '../../ui/graph/graph-canvas.js';
import { GraphControls } from '../../ui/graph/graph-controls.js';
import type { NodeId } from '../../ui/graph/graph-model.js';
import { useGraphViewport } from '../../ui/graph/use-graph-viewport.js';
import { createDependencyScene, describeVertex, type StatsReader } from './dependency-scene.js';
import { SCOPE_LABELS, type Scope, selectVertices } from './dependency-scope.js';

const HINT =
  'An arrow points to an input. Arrow keys move, Enter shows the entries, Space shows more neighbors.';
const UNKNOWN_STATS = { hits: Number.NaN, misses: Number.NaN, missTime: Number.NaN };

/** A disposed cache is omitted from a live page's graph, since a hot reload leaves a copy of each. */
function useDependencyGraph(): DependencyGraph {
  const { timeline, imported, position, cacheId, revision } = usePanelState();
  const isLive = position === undefined && !imported;
  const isSelectedDisposed = timeline.getLatestState(cacheId ?? 0)?.disposed;
  const isShown = ({ id }: { id: number }): boolean =>
    !isLive || isSelectedDisposed || !timeline.getLatestState(id)?.disposed;
  return useThrottledMemo(
    () => buildDependencyGraph(timeline.caches.values().filter(isShown)),
    [timeline, isLive, isSelectedDisposed, timeline.caches.size],
    revision,
  );
}

/** Selectors and memos with their inputs, marked by what has computed. */
export function DependenciesView(): JSX.Element {
  const panel = usePanelState();
  const { timeline, position, cacheId } = panel;
  const [activity, origin, filter] = [useActivity(timeline), useCountOrigin(), useFilter()];
  const getStats: StatsReader = (id) => activity?.getStats(id, position, origin?.mark) ?? UNKNOWN_STATS;
  const dependencies = useDependencyGraph();
  const [scope, setScope] = useState<Scope>('connected');
  /** The last click. It selects no cache if it was on a plain input or an origin. */
  const [picked, setPicked] = useState<{ id: NodeId; cacheId: number | undefined }>();
  const [focusId, setFocusId] = useState<NodeId>();
  const getVertex = (id: NodeId | undefined): DependencyVertex | undefined => dependencies.get(String(id));
  const cacheVertex = dependencies.values().find(({ cache }) => cache?.id === cacheId);
  const selected = (picked?.cacheId === cacheId && getVertex(picked?.id)) || cacheVertex;
  const focus = getVertex(focusId) ?? cacheVertex;

  const vertices = useMemo(
    () => selectVertices(dependencies, scope, focus, getStats),
    [dependencies, scope, focus, activity, position, origin],
  );
  const graph = useMemo(
    () => createDependencyScene(vertices, getStats, filter.test),
    [vertices, filter, activity?.position],
  );
  const viewport = useGraphViewport(graph, focus?.id);
  const isSelectedDrawn = selected !== undefined && vertices.has(selected);
  // A selection within the drawing keeps the focus, so that the nodes stay in place.
  useLayoutEffect(() => {
    if (!isSelectedDrawn || focusId === undefined) setFocusId(selected?.id);
    if (!isSelectedDrawn) viewport.reset();
    else viewport.reveal(selected.id);
  }, [selected?.id, scope]);
  useLayoutEffect(viewport.reset, [scope]);

  function selectNode({ id }: { id: NodeId }): void {
    const nextCacheId = getVertex(id)?.cache?.id ?? cacheId;
    setPicked({ id, cacheId: nextCacheId });
    if (nextCacheId !== undefined) panel.selectCache(nextCacheId);
  }

  function focusNode(node: { id: NodeId }): void {
    selectNode(node);
    setFocusId(node.id);
    setScope('connected');
  }

  const cacheVertices = [...vertices].flatMap(({ cache }) => cache ?? []);
  const computedCount = cacheVertices.filter(({ id }) => getStats(id).misses > 0).length;
  const summary = `${formatCount(computedCount)} of ${formatCount(cacheVertices.length)} computed`;
  const sourceCache = selected?.cache ?? selected?.dependents.values().next().value?.cache;
  return (
    <div class="lru-fill" aria-busy={activity === undefined}>
      <Toolbar label="Dependencies">
        <CountOriginButtons disabled={activity === undefined} />
        <ToolbarSeparator />
        <select
          class="lru-select"
          aria-label="Nodes to show"
          value={scope}
          onChange={(event) => setScope(event.currentTarget.value as Scope)}
        >
          {Object.entries(SCOPE_LABELS).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
        <GraphControls viewport={viewport} />
        <ToolbarSpacer />
        <span class="lru-dependencies-summary lru-ellipsis lru-subtle">
          {origin ? `${formatCountOrigin(origin)}: ${summary}` : summary}
        </span>
      </Toolbar>
      {vertices.size === 0 && (
        <EmptyState title="Nothing has computed">
          Use the application, and the selectors and memos that miss appear here.
        </EmptyState>
      )}
      <GraphCanvas
        label="Dependency graph"
        hint={HINT}
        graph={graph}
        viewport={viewport}
        selected={isSelectedDrawn ? selected.id : undefined}
        onSelect={selectNode}
        onToggle={focusNode}
        shortcuts={{ enter: () => selected?.cache && panel.setView('entries') }}
      />
      <div class="lru-canvas-footer">
        <output class="lru-ellipsis">{isSelectedDrawn && describeVertex(selected, getStats)}</output>
        {isSelectedDrawn && sourceCache && (selected.cache || selected.origin) && (
          <SourceLocationLink cache={sourceCache} location={selected.origin?.place} />
        )}
        <span class="lru-subtle" title={HINT}>
          An arrow points to an input
        </span>
      </div>
    </div>
  );
}
