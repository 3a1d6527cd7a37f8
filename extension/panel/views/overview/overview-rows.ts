import type { ActivityStats } from '../../../../runtime/analysis/totals/index.js';
import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import { formatLocation } from '../../ui/format/location-text.js';

export interface OverviewStats extends ActivityStats {
  /** NaN until it is estimated. */
  bytes: number;
  findings: number;
  disposed: boolean;
}

export interface OverviewRow extends OverviewStats {
  /** Stable as rows are sorted and as caches are added and disposed. */
  id: string;
  kind: 'cache' | 'group' | 'package';
  name: string;
  /** The row's cache, or the caches of all its descendants. */
  caches: CacheDescriptor[];
  children: OverviewRow[];
  /** The fields whose sum covers only some of the row's caches. */
  partial: ReadonlySet<SummedField>;
}

export interface FlatRow {
  row: OverviewRow;
  level: number;
  /** Undefined where there is nothing to expand. */
  expanded: boolean | undefined;
}

const CUMULATIVE_FIELDS = [
  'hits',
  'misses',
  'missTime',
  'savedTime',
  'untimedMisses',
  'untimedHits',
  'findings',
] as const;
/** Summed over live caches only, since a disposed cache has no entries. */
const LIVE_FIELDS = ['size', 'maxSize', 'bytes'] as const;
export type SummedField = (typeof CUMULATIVE_FIELDS)[number] | (typeof LIVE_FIELDS)[number];
const NO_PARTIAL_FIELDS: ReadonlySet<SummedField> = new Set();
export const NO_ROWS: OverviewRow[] = [];

export const SORT_KEYS = {
  name: (row) => row.name,
  location: ({ caches: [{ place: location }], kind }) =>
    location && kind !== 'package' ? formatLocation(location) : Number.NaN,
  library: ({ caches: [{ library }] }) => library ?? 'lru-lens',
  calls: (row) => row.hits + row.misses,
  misses: (row) => row.misses,
  rate: (row) => row.hits / (row.hits + row.misses),
  size: (row) => row.size,
  missTime: (row) => row.missTime,
  savedTime: (row) => row.savedTime,
  bytes: (row) => row.bytes,
  findings: (row) => row.findings,
} satisfies Record<string, (row: OverviewRow) => number | string>;

export type SortColumn = keyof typeof SORT_KEYS;

export interface Sort {
  column: SortColumn;
  descending: boolean;
}

export const BY_MISS_TIME: Sort = { column: 'missTime', descending: true };

const collator = new Intl.Collator('en', { numeric: true });

/** Returns the strings that the filter is matched against. */
export function getSearchableTexts({
  name,
  place: location,
  library,
  dependency,
}: CacheDescriptor): string[] {
  return [name, location && formatLocation(location), library, dependency].filter(
    (text) => text !== undefined,
  );
}

/**
 * Returns the application's caches, then a row for each dependency, so that a busy package does not displace
 * the user's code. Caches with the same name and source file share a row.
 */
export function buildRows(
  caches: CacheDescriptor[],
  getStats: (cache: CacheDescriptor) => OverviewStats,
  sort: Sort,
): OverviewRow[] {
  const compare = createComparator(sort);
  const leaves = caches
    .map((cache) => createLeafRow(cache, getStats(cache)))
    .filter(({ status }) => status !== 'absent');
  const groupByName = (rows: OverviewRow[]): OverviewRow[] =>
    [...Map.groupBy(rows, (row) => getRowIdentity(row.caches[0]).group)]
      .map(([id, members]) =>
        members.length === 1
          ? members[0]
          : createGroupRow(id, 'group', members[0].name, numberRows(members).sort(compare)),
      )
      .sort(compare);
  const packages = Map.groupBy(leaves, (row) => row.caches[0].dependency ?? '');
  const ownRows = groupByName(packages.get('') ?? []);
  packages.delete('');
  const packageRows = [...packages].map(([name, rows]) =>
    createGroupRow(`package ${name}`, 'package', name, groupByName(rows)),
  );
  return [...ownRows, ...packageRows.sort(compare)];
}

/** Returns the visible rows, omitting the descendants of collapsed ones. */
export function flattenRows(rows: OverviewRow[], isOpen: (row: OverviewRow) => boolean): FlatRow[] {
  const lines: FlatRow[] = [];
  const addRow = (row: OverviewRow, level: number): void => {
    const expanded = row.children.length > 0 ? isOpen(row) : undefined;
    lines.push({ row, level, expanded });
    if (expanded) for (const child of row.children) addRow(child, level + 1);
  };
  for (const row of rows) addRow(row, 1);
  return lines;
}

const identities = new WeakMap<
  CacheDescriptor,
  { id: string; group: string; singleton: CacheDescriptor[] }
>();

/** Memoized per cache, because the rows are rebuilt on every frame. */
function getRowIdentity(cache: CacheDescriptor): { id: string; group: string; singleton: CacheDescriptor[] } {
  let identity = identities.get(cache);
  if (identity === undefined) {
    const { id, name, place: location, dependency } = cache;
    identity = { id: `cache ${id}`, group: `${name}\n${location?.file}\n${dependency}`, singleton: [cache] };
    identities.set(cache, identity);
  }
  return identity;
}

/** Copies each field explicitly, since spread and `Object.assign` are several times slower. */
function createLeafRow(cache: CacheDescriptor, stats: OverviewStats): OverviewRow {
  const { id, singleton } = getRowIdentity(cache);
  return {
    id,
    kind: 'cache',
    name: cache.name,
    caches: singleton,
    children: NO_ROWS,
    partial: NO_PARTIAL_FIELDS,
    status: stats.status,
    hits: stats.hits,
    misses: stats.misses,
    missTime: stats.missTime,
    savedTime: stats.savedTime,
    untimedMisses: stats.untimedMisses,
    untimedHits: stats.untimedHits,
    size: stats.size,
    maxSize: stats.maxSize,
    bytes: stats.bytes,
    findings: stats.findings,
    disposed: stats.disposed,
  };
}

/** Numbers the rows in creation order. */
function numberRows(members: OverviewRow[]): OverviewRow[] {
  return members.map((row, index) => ({ ...row, name: `${row.name} #${index + 1}` }));
}

function createGroupRow(
  id: string,
  kind: OverviewRow['kind'],
  name: string,
  children: OverviewRow[],
): OverviewRow {
  const partial = new Set<SummedField>();
  const liveRows = children.filter(({ disposed }) => !disposed);
  const caches = children.flatMap((child) => child.caches);
  const sum: OverviewRow = {
    ...children[0],
    id,
    kind,
    name,
    caches,
    children,
    partial,
    status: 'known',
    disposed: liveRows.length === 0,
  };
  for (const [fields, members] of [
    [CUMULATIVE_FIELDS, children],
    [LIVE_FIELDS, liveRows],
  ] as const) {
    for (const field of fields) {
      const known = members.filter((member) => !Number.isNaN(member[field]));
      sum[field] =
        known.length === 0 ? Number.NaN : known.reduce((total, member) => total + member[field], 0);
      if (known.length < members.length || known.some((member) => member.partial.has(field)))
        partial.add(field);
    }
  }
  // One cache's miss time includes that of differently named caches that it calls, so only the largest is certain.
  const missTimes = children.map(({ missTime }) => missTime).filter((time) => time > 0);
  if (kind === 'package' && missTimes.length > 1) {
    sum.missTime = Math.max(...missTimes);
    partial.add('missTime');
  }
  return sum;
}

/** Unknown values sort last in both directions. Ties are broken by misses, then by hits, descending. */
function createComparator({ column, descending }: Sort): (a: OverviewRow, b: OverviewRow) => number {
  // A cache with misses of unknown duration ranks above one with no misses.
  const getSortKey =
    column === 'missTime' && descending ? (row: OverviewRow): number => row.missTime || 0 : SORT_KEYS[column];
  const sign = descending ? -1 : 1;
  return (a, b) => {
    const x = getSortKey(a);
    const y = getSortKey(b);
    const order =
      Number(Number.isNaN(x)) - Number(Number.isNaN(y)) ||
      sign * (typeof x === 'string' ? collator.compare(x, y as string) : x - (y as number));
    return order || (b.misses || 0) - (a.misses || 0) || (b.hits || 0) - (a.hits || 0);
  };
}
