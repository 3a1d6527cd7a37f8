import type { CacheDescriptor, Source } from '../../../../runtime/protocol/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { getCacheRole, isApplicationTable } from '../../model/stores/derived-state.js';
import { formatLocation, formatShortLocation } from '../../ui/format/location-text.js';
import { formatCount } from '../../ui/format/quantities.js';

export interface CacheNode {
  /** Stable as caches are added and disposed. */
  id: string;
  kind:
    | 'cache'
    | 'group'
    | 'component'
    | 'package'
    | 'iframe'
    | 'worker'
    | 'process'
    | 'disposed'
    | 'unregistered';
  label: string;
  /** Under a component: `label` without the component's name. */
  shortLabel?: string;
  /** Whether it is expanded until the user collapses it. */
  isOpenByDefault?: boolean;
  /** The node's cache, or the caches of all its descendants. */
  caches: CacheDescriptor[];
  children: CacheNode[];
  /** The number of caches with this name that the page created but did not register. */
  unregisteredCount: number;
}

/** With more React caches than this in one list, its components start collapsed. */
const MAX_EXPANDED_MEMOS = 20;

export interface TreeRow {
  node: CacheNode;
  level: number;
  expanded: boolean | undefined;
}

/**
 * Returns the page's caches, then a group for each iframe, worker and, if there are several, process.
 * Caches are grouped by dependency, by component and by name.
 * Disposed caches that a newer cache has replaced move to a final group, except for the last run of
 * each of the application's memo tables.
 */
export function buildCacheTree(timeline: Timeline, unregisteredCounts: Map<string, number>): CacheNode[] {
  const allCaches = [...timeline.caches.values()];
  const isDisposed = (cache: CacheDescriptor): boolean => timeline.getLatestState(cache.id)?.disposed ?? true;
  const liveCaches = allCaches.filter((cache) => !isDisposed(cache));
  const newestInRole = new Map(liveCaches.map((cache) => [getCacheRole(cache), cache.id]));
  const newestInSource = new Map(liveCaches.map((cache) => [cache.source.id, cache.id]));
  const methods = new Set(liveCaches.filter((cache) => cache.perInstance).map((cache) => cache.name));
  const lastRuns = new Map(
    allCaches.filter(isApplicationTable).map((cache) => [getCacheRole(cache), cache.id]),
  );
  const isReplacedInPlace = (cache: CacheDescriptor): boolean =>
    lastRuns.get(getCacheRole(cache)) !== cache.id &&
    !methods.has(cache.name) &&
    Math.max(newestInRole.get(getCacheRole(cache)) ?? 0, newestInSource.get(cache.source.id) ?? 0) > cache.id;
  const lastProcesses = new Map(
    allCaches
      .filter(({ source }) => source.kind === 'process')
      .map((cache) => [getCacheRole(cache), cache.source]),
  );
  const isRestarted = (cache: CacheDescriptor): boolean =>
    (lastProcesses.get(getCacheRole(cache)) ?? cache.source) !== cache.source;
  const isReplaced = (cache: CacheDescriptor): boolean =>
    isDisposed(cache) && (isReplacedInPlace(cache) || isRestarted(cache));
  const currentCaches = allCaches.filter((cache) => !isReplaced(cache));
  const processIds = new Set(
    currentCaches.filter(({ source }) => source.kind === 'process').map(({ source }) => source.id),
  );
  const isNested = ({ kind }: Source): boolean =>
    kind === 'iframe' || kind === 'worker' || (kind === 'process' && processIds.size > 1);
  const unassignedCounts = new Map(unregisteredCounts);

  const cachesBySource = Map.groupBy(currentCaches, ({ source }) => (isNested(source) ? source.id : 0));
  const roots = groupByPackage('page', cachesBySource.get(0) ?? [], unassignedCounts);
  for (const [id, caches] of cachesBySource) {
    const { source } = caches[0];
    if (!isNested(source)) continue;
    const children = groupByPackage(`source ${id}`, caches, unassignedCounts);
    roots.push(
      createNode(
        `source ${id}`,
        source.kind as 'iframe' | 'worker' | 'process',
        formatSourceName(source),
        caches,
        children,
      ),
    );
  }
  const replaced = allCaches.filter(isReplaced);
  if (replaced.length > 0) {
    roots.push(
      createNode('disposed', 'disposed', 'Disposed', replaced, groupByName('disposed', replaced, new Map())),
    );
  }
  const remainingCount = [...unassignedCounts.values()].reduce((sum, count) => sum + count, 0);
  if (remainingCount > 0) roots.push(createUnregisteredNode('rest', remainingCount));
  return roots;
}

/** The application's caches, then a group for each dependency, in alphabetical order. */
function groupByPackage(
  parent: string,
  caches: CacheDescriptor[],
  unassignedCounts: Map<string, number>,
): CacheNode[] {
  const packages = [...Map.groupBy(caches, (cache) => cache.dependency ?? '')].sort(([a], [b]) =>
    a < b ? -1 : 1,
  );
  return packages.flatMap(([name, members]) => {
    if (name === '') return groupByComponent(parent, members, unassignedCounts);
    const id = `${parent} package ${name}`;
    return createNode(id, 'package', name, members, groupByComponent(id, members, unassignedCounts));
  });
}

/** The caches that are not React's, then the components and custom hooks in alphabetical order. */
function groupByComponent(
  parent: string,
  caches: CacheDescriptor[],
  unassignedCounts: Map<string, number>,
): CacheNode[] {
  const { memos = [], others = [] } = Object.groupBy(caches, ({ react }) => (react ? 'memos' : 'others'));
  const components = [...Map.groupBy(memos, ({ react }) => react?.component as string)]
    .sort(([a], [b]) => a.localeCompare(b, 'en'))
    .flatMap(([component, members]) => {
      const id = `${parent} component ${component}`;
      const children = groupByName(id, members, unassignedCounts);
      if (children.length === 1) return children;
      for (const child of children.flatMap((node) => [node, ...node.children]))
        child.shortLabel = child.label.startsWith(`${component}.`)
          ? child.label.slice(component.length + 1)
          : child.label.replace(component, 'memo');
      return {
        ...createNode(id, 'component', component, members, children),
        isOpenByDefault: memos.length <= MAX_EXPANDED_MEMOS,
      };
    });
  return [...groupByName(parent, others, unassignedCounts), ...components];
}

/** Labels same-name caches by source location if each location is unique, and otherwise by number. */
function createGroupLabels(name: string, members: CacheDescriptor[]): string[] {
  for (const formatter of [formatShortLocation, formatLocation]) {
    const labels = members.flatMap(({ place: location }) => (location ? formatter(location) : []));
    if (members.length > 1 && new Set(labels).size === members.length)
      return labels.map((label) => `${name} (${label})`);
  }
  return members.map((_, index) => `${name} #${index + 1}`);
}

function groupByName(
  parent: string,
  caches: CacheDescriptor[],
  unassignedCounts: Map<string, number>,
): CacheNode[] {
  return [...Map.groupBy(caches, (cache) => cache.name)].map(([name, members]) => {
    const unregisteredCount = unassignedCounts.get(name) ?? 0;
    unassignedCounts.delete(name);
    const createLeaf = (cache: CacheDescriptor, label: string): CacheNode =>
      createNode(`cache ${cache.id}`, 'cache', label, [cache], []);
    if (members.length === 1 && unregisteredCount === 0) return createLeaf(members[0], name);
    const id = `${parent} name ${name}`;
    const children = createGroupLabels(name, members).map((label, index) =>
      createLeaf(members[index], label),
    );
    if (unregisteredCount > 0) children.push(createUnregisteredNode(id, unregisteredCount));
    return { ...createNode(id, 'group', name, members, children), unregisteredCount };
  });
}

function createNode(
  id: string,
  kind: CacheNode['kind'],
  label: string,
  caches: CacheDescriptor[],
  children: CacheNode[],
): CacheNode {
  return { id, kind, label, caches, children, unregisteredCount: 0 };
}

function createUnregisteredNode(parent: string, unregisteredCount: number): CacheNode {
  return {
    ...createNode(
      `unregistered ${parent}`,
      'unregistered',
      `${formatCount(unregisteredCount)} more, not listed`,
      [],
      [],
    ),
    unregisteredCount,
  };
}

/** Returns a worker's name, or the short form of a frame's URL. */
function formatSourceName({ kind, label }: Source): string {
  if (!/^https?:/.test(label) || !URL.canParse(label)) return label || kind;
  const { host, pathname } = new URL(label);
  const file = pathname.split('/').findLast((part) => part !== '');
  return file ? `${file} (${host})` : host;
}

/** Returns the visible rows. Sources are expanded by default, and `toggled` overrides the default. */
export function flattenTree(nodes: CacheNode[], toggled: ReadonlyMap<string, boolean>, level = 1): TreeRow[] {
  return nodes.flatMap((node) => {
    const isOpen =
      toggled.get(node.id) ?? node.isOpenByDefault ?? ['iframe', 'worker', 'process'].includes(node.kind);
    const row = { node, level, expanded: node.children.length > 0 ? isOpen : undefined };
    return row.expanded ? [row, ...flattenTree(node.children, toggled, level + 1)] : [row];
  });
}

/** Returns the nodes that contain the cache `cacheId`, from its root to its leaf. */
export function findCachePath(nodes: CacheNode[], cacheId: number | undefined): CacheNode[] {
  const node = nodes.find(({ caches }) => caches.some(({ id }) => id === cacheId));
  return node ? [node, ...findCachePath(node.children, cacheId)] : [];
}
