import {
  type DependencyGraph,
  type DependencyVertex,
  findNeighborhood,
} from '../../../../runtime/analysis/dependencies/index.js';
import type { StatsReader } from './dependency-scene.js';

export const SCOPE_LABELS = {
  connected: 'Around the selection',
  computed: 'All that computed',
  all: 'All selectors and memos',
};

export type Scope = keyof typeof SCOPE_LABELS;

const MAX_CONNECTED_VERTICES = 24;
const MAX_VERTICES = 300;

/** Returns the vertices to draw. Past a limit, the application's own come first. */
export function selectVertices(
  graph: DependencyGraph,
  scope: Scope,
  focus: DependencyVertex | undefined,
  getStats: StatsReader,
): Set<DependencyVertex> {
  if (scope === 'connected') return findNeighborhood(focus ? [focus] : [], MAX_CONNECTED_VERTICES);
  const hasComputed = ({ cache }: DependencyVertex): boolean =>
    cache !== undefined && getStats(cache.id).misses > 0;
  const isInScope = (vertex: DependencyVertex): boolean =>
    scope === 'all' || hasComputed(vertex) || (!vertex.cache && vertex.dependents.values().some(hasComputed));
  // The vertices with no edge follow the others, so that they do not separate them.
  const getRank = ({ cache, inputs, dependents }: DependencyVertex): number =>
    2 * Number(cache?.dependency !== undefined) + Number(inputs.size + dependents.size === 0);
  const vertices = [...graph.values()].filter(isInScope).sort((a, b) => getRank(a) - getRank(b));
  return new Set(vertices.slice(0, MAX_VERTICES));
}
