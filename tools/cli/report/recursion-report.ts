import { getCacheGroupId } from '../../../runtime/analysis/findings/index.js';
import { Code, type SourceLocation } from '../../../runtime/protocol/index.js';
import type { Timeline } from '../../../runtime/replay/index.js';

/** The totals of a recursive function that has no cache. */
export interface RecursionReport {
  name: string;
  place: SourceLocation | undefined;
  calls: number;
  /** The number of distinct argument lists. Absent if the calls were not compared. */
  distinctCalls: number | undefined;
  /** `distinctCalls` is a lower bound. */
  isDistinctPartial: boolean | undefined;
}

/** Returns one report for each function, summed over threads and processes, the most called first. */
export function createRecursionReports(timeline: Timeline): RecursionReport[] {
  const reports = new Map<string, RecursionReport>();
  for (const meta of timeline.caches.values()) {
    const { code = 0, fields } = timeline.getLatestState(meta.id)?.callCounts ?? {};
    if (!fields?.calls) continue;
    const id = getCacheGroupId({ ...meta, source: { ...meta.source, id: 0 } });
    const earlier = reports.get(id) ?? { calls: 0, distinctCalls: 0, isDistinctPartial: undefined };
    const distinctCalls = (earlier.distinctCalls ?? Number.NaN) + (fields.distinctCalls ?? Number.NaN);
    reports.set(id, {
      name: meta.name,
      place: meta.place,
      calls: earlier.calls + fields.calls,
      distinctCalls: Number.isNaN(distinctCalls) ? undefined : distinctCalls,
      isDistinctPartial: (code & Code.TRUNCATED) !== 0 || earlier.isDistinctPartial,
    });
  }
  return [...reports.values()].sort((a, b) => b.calls - a.calls);
}
