// Turns a part of the dependency graph, and the counts of its caches, into the nodes and links to draw.

import { arrangeVertices, type DependencyVertex } from '../../../../runtime/analysis/dependencies/index.js';
import { formatOriginSubject } from '../../../../runtime/analysis/findings/index.js';
import type { ActivityStats } from '../../../../runtime/analysis/totals/index.js';
import { formatShortLocation } from '../../ui/format/location-text.js';
import { formatCompact, formatDuration, formatPlural } from '../../ui/format/quantities.js';
import type { Graph, GraphNode } from '../../ui/graph/graph-model.js';

export type StatsReader = (cacheId: number) => Pick<ActivityStats, 'hits' | 'misses' | 'missTime'>;

type Appearance = Pick<GraphNode, 'detail' | 'tone' | 'tag' | 'isPlaceholder'> & { description: string };

const MAX_TITLE_LENGTH = 32;
const MIN_PREFIX_LENGTH = 8;
/** The width of `computed ×999`, so that the layout does not change with the counts. */
const DETAIL_LENGTH = 13;

/** Returns one sentence about `vertex`. */
export function describeVertex(vertex: DependencyVertex, getStats: StatsReader): string {
  return getAppearance(vertex, getStats).description;
}

function getAppearance({ name, cache, origin }: DependencyVertex, getStats: StatsReader): Appearance {
  if (origin) {
    const description = `In ${origin.component}, ${formatOriginSubject(origin)} is new on each render`;
    return { detail: formatShortLocation(origin.place), description, tone: 'eviction', tag: 'unstable' };
  }
  if (!cache)
    return { detail: 'input', description: `${name}: an input that is not counted`, isPlaceholder: true };
  const { hits, misses, missTime } = getStats(cache.id);
  const subject = `${name} (${[cache.react?.api ?? 'selector', cache.dependency].filter(Boolean).join(' in ')})`;
  if (Number.isNaN(hits + misses))
    return { detail: 'unknown', description: `${subject}: its counts are not known at this moment` };
  const time = misses > 0 && !Number.isNaN(missTime) ? ` in ${formatDuration(missTime)}` : '';
  const description = `${subject}: ${formatPlural(hits, 'hit')}, ${formatPlural(misses, 'miss', 'misses')}${time}`;
  if (misses > 0) return { detail: `computed ×${formatCompact(misses)}`, description, tone: 'miss' };
  return hits > 0
    ? { detail: `reused ×${formatCompact(hits)}`, description, tone: 'hit' }
    : { detail: 'not called', description };
}

/** Shortens the component of `Component.variable` first, since the sites of one component differ in the rest. */
function truncateTitle(name: string): string {
  if (name.length <= MAX_TITLE_LENGTH) return name;
  const variableLength = name.length - name.indexOf('.');
  const tailLength = Math.min(variableLength, MAX_TITLE_LENGTH - MIN_PREFIX_LENGTH - 1);
  return `${name.slice(0, MAX_TITLE_LENGTH - tailLength - 1)}…${name.slice(-tailLength)}`;
}

/** Returns a chain of `count` hidden nodes, whose last one is the parent that lowers the node `id`. */
function createSpacers(id: string, count: number): GraphNode[] {
  return Array.from({ length: count }, (_, row) => ({
    id: `${id} spacer ${row}`,
    parent: row > 0 ? `${id} spacer ${row - 1}` : undefined,
    title: '',
    detail: '',
    description: '',
    characterCount: 0,
    isHidden: true,
  }));
}

/** @param matchesFilter The other nodes are faded. */
export function createDependencyScene(
  vertices: ReadonlySet<DependencyVertex>,
  getStats: StatsReader,
  matchesFilter: (name: string) => boolean,
): Graph {
  const arranged = arrangeVertices(vertices);
  const parents = new Map(arranged.map(({ vertex, parent }) => [vertex, parent]));
  const nodes = arranged.flatMap(({ vertex, parent, emptyRowCount }): GraphNode[] => {
    const spacers = createSpacers(vertex.id, emptyRowCount);
    const appearance = getAppearance(vertex, getStats);
    const title = truncateTitle(vertex.name);
    const omittedCount = vertex.inputs.union(vertex.dependents).difference(vertices).size;
    const node = {
      ...appearance,
      id: vertex.id,
      parent: parent?.id ?? spacers.at(-1)?.id,
      title,
      characterCount: Math.max(title.length, vertex.cache ? DETAIL_LENGTH : appearance.detail.length),
      isFaded: !matchesFilter(vertex.name),
      toggle: omittedCount > 0 ? { isExpanded: false, text: `+${formatCompact(omittedCount)}` } : undefined,
    };
    return [...spacers, node];
  });
  const links = arranged.flatMap(({ vertex }) =>
    [...vertex.inputs.intersection(vertices)]
      .filter((input) => parents.get(input) !== vertex)
      .map((input) => ({ from: vertex.id, to: input.id })),
  );
  return { nodes, links, isDirected: true };
}
