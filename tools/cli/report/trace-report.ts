import { Findings, getCacheGroupId } from '../../../runtime/analysis/findings/index.js';
import { getUnsizableReason } from '../../../runtime/analysis/sizing/index.js';
import { Totals } from '../../../runtime/analysis/totals/index.js';
import type { CacheDescriptor } from '../../../runtime/protocol/index.js';
import type { CacheState, Timeline } from '../../../runtime/replay/index.js';
import { getTraceContent, sizeTrace } from '../../../runtime/trace/access-log/index.js';
import type { Trace } from '../../../runtime/trace/index.js';
import type { GroupCounts } from '../../../runtime/trace/recording/index.js';
import { createFindingReport } from './finding-report.js';
import { findOpenCalls } from './open-calls.js';
import { createOrderReport } from './order-report.js';
import { createRecursionReports } from './recursion-report.js';
import { type CacheReport, type Report, toSizing } from './report.js';

export interface TraceOptions {
  /** Epoch milliseconds, up to which the calls that are still open ran. The default is the last event's time. */
  endedAt?: number | undefined;
  /** The counts of the events after the recording was full. */
  counted?: GroupCounts[] | undefined;
  /** How many caches to size, from the first. */
  sizedCacheCount?: number;
  /** Analyses of the trace's timeline that have already read some of its events. */
  started?: { totals: Totals; findings: Findings };
  onSizing?(name: string): void;
}

interface Group {
  row: CacheReport;
  members: { meta: CacheDescriptor; accesses: number }[];
}

const COUNTS = ['hits', 'misses', 'evictions'] as const;
const SOURCE = { id: 1, kind: 'process', label: '' } as const;

function getOrCreateGroup(groups: Map<string, Group>, meta: CacheDescriptor): Group {
  const { name, library = 'lru-lens', place, dependency, kind } = meta;
  // A reload makes a new source of the same code.
  const id = getCacheGroupId({ ...meta, source: SOURCE });
  const time = kind === 'function' ? 0 : undefined;
  const row = { name, library, place, dependency, hits: 0, misses: 0, evictions: 0, time };
  const group = groups.get(id) ?? { row, members: [] };
  groups.set(id, group);
  return group;
}

function sumCaches(timeline: Timeline, { endedAt, started }: TraceOptions): Map<string, Group> {
  const { log, caches } = timeline;
  const totals = (started?.totals ?? new Totals(timeline)).update();
  const groups = new Map<string, Group>();
  for (const meta of caches.values()) {
    const own = totals.getTotals(meta.id);
    if (!own || meta.uncached) continue;
    const { row, members } = getOrCreateGroup(groups, meta);
    members.push({ meta, accesses: own.hits + own.misses });
    for (const count of COUNTS) row[count] += own[count];
    const { hits, misses } = totals.getEarlierCounts(meta.id);
    if (hits + misses > 0)
      row.earlier = { hits: hits + (row.earlier?.hits ?? 0), misses: misses + (row.earlier?.misses ?? 0) };
    if (row.time !== undefined) row.time += own.missTime;
    const isUntimed = row.time !== undefined && totals.hasUntimedMisses(meta.id);
    if (isUntimed || timeline.getLatestState(meta.id)?.isCountsOnly) row.isTimePartial = true;
  }
  const running = new Set<CacheReport>();
  for (const index of findOpenCalls(timeline)) {
    const meta = caches.get(log.getCacheId(index)) as CacheDescriptor;
    if (meta.uncached) continue;
    const { row } = getOrCreateGroup(groups, meta);
    if (running.has(row)) continue;
    running.add(row);
    row.time = (row.time ?? 0) + Math.max(0, (endedAt ?? log.getTime(log.end - 1)) - log.getTime(index));
    row.isTimePartial = true;
  }
  return groups;
}

function addCounted(groups: Map<string, Group>, counted: GroupCounts[]): void {
  for (const later of counted.filter(({ metadata }) => !metadata.uncached)) {
    const { row } = getOrCreateGroup(groups, { ...later.metadata, id: 0, source: SOURCE });
    for (const count of COUNTS) row[count] += later[count];
    if (later.misses > 0) row.isTimePartial = true;
  }
}

function findBusiestMember({ members }: Group): CacheDescriptor {
  return members.reduce((busiest, member) => (member.accesses > busiest.accesses ? member : busiest)).meta;
}

/** A broken member is described in preference to the busiest one. */
function addOrder(timeline: Timeline, group: Group): void {
  const getHead = ({ id }: CacheDescriptor): CacheState => timeline.getLatestState(id) as CacheState;
  if (group.members.length === 0) return;
  const meta = group.members.find(({ meta }) => getHead(meta).structure)?.meta ?? findBusiestMember(group);
  const order = createOrderReport(meta, getHead(meta));
  if (order) group.row.order = order;
}

function addSizing(trace: Trace, group: Group): void {
  const { row, members } = group;
  const meta = findBusiestMember(group);
  const head = getTraceContent(trace).timeline.getLatestState(meta.id) as CacheState;
  row.unsized = head.isCountsOnly
    ? 'It was only counted, so its keys are unknown.'
    : getUnsizableReason(meta);
  if (row.unsized) return;
  const summary = sizeTrace(trace, meta.id);
  const size = summary.measure === 'weight' ? meta.maxWeight : head.maxSize;
  row.sizing = { ...toSizing(summary, size), namesakes: members.length > 1 ? members.length : undefined };
}

const getAccessCount = ({ hits, misses }: CacheReport): number => hits + misses;

/** The application's own caches come before its dependencies'. */
function compareByCost({ row: a }: Group, { row: b }: Group): number {
  const byOwner = Number(a.dependency !== undefined) - Number(b.dependency !== undefined);
  return byOwner || (b.time ?? 0) - (a.time ?? 0) || getAccessCount(b) - getAccessCount(a);
}

export function createTraceReport(trace: Trace, name: string, options: TraceOptions = {}): Report {
  const { timeline } = getTraceContent(trace);
  const all = sumCaches(timeline, options);
  addCounted(all, options.counted ?? []);
  const groups = [...all.values()]
    .filter(({ row }) => !row.dependency || getAccessCount(row) > 0)
    .sort(compareByCost);
  for (const group of groups) addOrder(timeline, group);
  for (const group of groups
    .slice(0, options.sizedCacheCount ?? 0)
    .filter(({ row }) => getAccessCount(row) > 0)) {
    options.onSizing?.(group.row.name);
    addSizing(trace, group);
  }
  const recursions = createRecursionReports(timeline);
  const analysis = (options.started?.findings ?? new Findings(timeline)).update();
  const cleared = analysis.listCleared().map((finding) => createFindingReport(finding, timeline.caches));
  return {
    name,
    kind: 'trace',
    caches: groups.map(({ row }) => row),
    ...(recursions.length > 0 && { recursions }),
    findings: analysis.list().map((finding) => createFindingReport(finding, timeline.caches)),
    ...(cleared.length > 0 && { cleared }),
    warnings: [...trace.warnings],
  };
}
