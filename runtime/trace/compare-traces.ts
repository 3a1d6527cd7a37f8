import { type ComparedRun, compareRuns } from '../analysis/comparison/compare-runs.js';
import type { RunStep } from '../analysis/comparison/divergence.js';
import { formatDivergence } from '../analysis/comparison/format-divergence.js';
import { formatResultSummary } from '../analysis/comparison/format-results.js';
import type { Finding } from '../analysis/findings/registry.js';
import { runToEnd } from '../analysis/sizing/run-to-end.js';
import type { CacheTotals } from '../analysis/totals/cache-totals.js';
import { type TraceFinding, toTraceFinding } from './findings.js';
import { getTraceContent, type Trace } from './trace.js';

export interface RunStats {
  hits: number;
  misses: number;
  /** Milliseconds spent computing; 0 for a cache that is not a function. */
  time: number;
}

export interface TraceComparison {
  /** Paired by name, with the largest change in misses first. A side is absent where that run has no such cache. */
  caches: { name: string; before?: RunStats; after?: RunStats; change: RunStats }[];
  findings: { came: TraceFinding[]; went: TraceFinding[]; unchecked: TraceFinding[] };
  /** The calls whose results differ, in the order that the later run computed them. */
  results: { cache: string; label: string; before: number | string; after: number | string }[];
  /** How many results were compared, and which could not be. */
  resultsMessage: string;
  /** The first step at which the runs diverge. A side is absent if that run had ended. */
  parting?: { within: string[]; before?: RunStep; after?: RunStep };
  /** One or two sentences on where the runs diverge, or how far they are known to match. */
  message: string;
}

/** What changed from one run to another: after a fix, or between an input that passes and one that fails. */
export function compareTraces(before: Trace, after: Trace): TraceComparison {
  const [earlier, later] = [getTraceContent(before), getTraceContent(after)];
  const comparison = runToEnd(compareRuns(earlier, later));
  const { caches, came, went, unchecked, results, divergence } = comparison;
  const toTraceFindings = (findings: Finding[], { timeline }: ComparedRun): TraceFinding[] =>
    findings.map((finding) => toTraceFinding(finding, timeline));
  return {
    caches: caches.map(({ name, before, after }) => {
      const [from, to] = [toRunStats(before), toRunStats(after)];
      const change = {
        hits: to.hits - from.hits,
        misses: to.misses - from.misses,
        time: to.time - from.time,
      };
      return { name, ...(before && { before: from }), ...(after && { after: to }), change };
    }),
    findings: {
      came: toTraceFindings(came, later),
      went: toTraceFindings(went, earlier),
      unchecked: toTraceFindings(unchecked, earlier),
    },
    results: (results?.differing ?? []).map(({ index: _index, ...result }) => result),
    resultsMessage: formatResultSummary(results),
    ...(divergence.result === 'diverged' && {
      parting: { within: divergence.within, before: divergence.before, after: divergence.after },
    }),
    message: formatDivergence(comparison),
  };
}

function toRunStats(totals: CacheTotals | undefined): RunStats {
  return { hits: totals?.hits ?? 0, misses: totals?.misses ?? 0, time: totals?.missTime ?? 0 };
}
