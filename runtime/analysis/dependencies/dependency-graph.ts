import { getLocationId, type Origin } from '../../protocol/causes.js';
import type { CacheDescriptor } from '../../protocol/events.js';

/** A selector or memo (`cache`), an unstable expression (`origin`), or with neither an input that is not watched. */
export interface DependencyVertex {
  id: string;
  name: string;
  cache?: CacheDescriptor;
  origin?: Origin;
  inputs: Set<DependencyVertex>;
  dependents: Set<DependencyVertex>;
}

/** By vertex id. */
export type DependencyGraph = Map<string, DependencyVertex>;

const LEADING_IDENTIFIER = /^[\p{ID_Continue}$]+/u;

function connect(dependent: DependencyVertex, input: DependencyVertex): void {
  if (dependent === input) return;
  dependent.inputs.add(input);
  input.dependents.add(dependent);
}

/** Identifies the hook whose result a component's code calls `name`. */
const getHookId = ({ source, place }: CacheDescriptor, name: string): string =>
  `${source.id} ${place?.file} ${name}`;

/** The page follows objects by identity. A primitive has none, so the hooks of one component are also linked by name. */
function connectHooksByName(vertices: DependencyVertex[]): void {
  const hooks = vertices.flatMap((vertex) =>
    vertex.cache?.react && vertex.cache.react.api !== 'memo' ? { vertex, cache: vertex.cache } : [],
  );
  const hooksById = Map.groupBy(hooks, ({ cache }) => getHookId(cache, cache.name));
  for (const { vertex, cache } of hooks) {
    for (const dependency of cache.parameters ?? []) {
      const name = `${cache.react?.component}.${LEADING_IDENTIFIER.exec(dependency)?.[0]}`;
      const matches = hooksById.get(getHookId(cache, name));
      if (matches?.length === 1) connect(vertex, matches[0].vertex);
    }
  }
}

/** Returns the selectors and memos among `caches`, with what each reads. */
export function buildDependencyGraph(caches: Iterable<CacheDescriptor>): DependencyGraph {
  const graph: DependencyGraph = new Map();
  const getVertex = (id: string, name: string): DependencyVertex =>
    graph.getOrInsertComputed(id, () => ({ id, name, inputs: new Set(), dependents: new Set() }));
  // A cache that was registered again has the same node, and its latest descriptor holds.
  for (const cache of caches)
    if (cache.graph) getVertex(`${cache.source.id} ${cache.graph.id}`, cache.name).cache = cache;
  const vertices = [...graph.values()];
  for (const vertex of vertices) {
    const { source, graph: node } = vertex.cache as CacheDescriptor;
    for (const { id, name = 'input' } of node?.inputs ?? [])
      connect(vertex, getVertex(`${source.id} ${id}`, name));
  }
  connectHooksByName(vertices);

  const listOrigins = ({ cache }: DependencyVertex): [string, Origin][] =>
    (cache?.causes ?? []).flatMap(({ origin, isWithdrawn }) =>
      origin && !isWithdrawn ? [[`${cache?.source.id} ${getLocationId(origin.place)}`, origin]] : [],
    );
  for (const vertex of vertices) {
    // An origin is linked only to the first memo on each path.
    const inheritedIds = new Set([...vertex.inputs].flatMap(listOrigins).map(([id]) => id));
    for (const [id, origin] of listOrigins(vertex)) {
      const name = origin.role === 'argument' ? `${origin.name}(…)` : origin.name;
      if (!inheritedIds.has(id)) connect(vertex, Object.assign(getVertex(id, name), { origin }));
    }
  }
  return graph;
}

/** Returns up to `maxCount` vertices that are connected to `starts`, the nearest first. */
export function findNeighborhood(starts: DependencyVertex[], maxCount: number): Set<DependencyVertex> {
  const found = new Set(starts.slice(0, maxCount));
  // The set grows during iteration, which makes the search breadth-first.
  for (const { inputs, dependents } of found)
    for (const neighbor of [...inputs, ...dependents]) if (found.size < maxCount) found.add(neighbor);
  return found;
}
