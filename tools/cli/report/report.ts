// The result of both commands, printed as text or with `--json`. The field names are public.
import type { SizeSummary } from '../../../runtime/analysis/sizing/index.js';
import type { Policy, SourceLocation } from '../../../runtime/protocol/index.js';
import type {
  CacheSummary,
  SizePrediction,
  TraceComparison,
  TraceFinding,
} from '../../../runtime/trace/index.js';
import type { RecursionReport } from './recursion-report.js';

export interface Sizing extends Omit<SizeSummary, 'predictHits'> {
  /** The prediction at the current size, if that is known. */
  present: SizePrediction | undefined;
  /** The prediction for an unbounded cache. */
  ceiling: SizePrediction;
  /** Whether a larger limit than 1 avoids any miss. Otherwise there is no size to choose. */
  dependsOnSize: boolean;
  /** The number of caches created at the same source location. The statistics are those of the most used. */
  namesakes?: number | undefined;
}

/** The final state of a hand-written cache class, in words. */
export interface OrderReport {
  policy: Policy;
  /** Its keys, newest first, if it keeps them in recency order. The middle of a long list is elided. */
  list: string | undefined;
  /** One sentence for each of the first defects of its linked list. */
  defects: string[];
  defectCount: number;
}

/** The totals of all caches created at one source location. */
export interface CacheReport extends CacheSummary {
  place?: SourceLocation | undefined;
  dependency?: string | undefined;
  /** The counts from before the trace began, which `hits` and `misses` exclude. Absent if there are none. */
  earlier?: { hits: number; misses: number } | undefined;
  /** Milliseconds spent on misses. Only a function has it. */
  time?: number | undefined;
  /** Some of its calls were only counted, or did not finish. */
  isTimePartial?: boolean | undefined;
  order?: OrderReport | undefined;
  sizing?: Sizing;
  /** Why it has no sizing. */
  unsized?: string;
}

/** A finding as `findings` returns it, plus the parts of its message. */
export interface FindingReport extends TraceFinding {
  title: string;
  evidence: string[];
  advice: string;
  code?: string | undefined;
}

export interface Comparison extends Omit<TraceComparison, 'findings'> {
  /** The earlier file. */
  against: string;
  findings: { came: FindingReport[]; went: FindingReport[]; unchecked: FindingReport[] };
}

export interface Report {
  name: string;
  kind: 'trace' | 'log';
  /** Sorted by descending cost. */
  caches: CacheReport[];
  /** Sorted by descending calls. Absent if there is none. */
  recursions?: RecursionReport[] | undefined;
  findings: FindingReport[];
  /** The suspected findings that Verify has cleared. Absent if there is none. */
  cleared?: FindingReport[] | undefined;
  warnings: string[];
  comparison?: Comparison;
}

export function toSizing({ predictHits, ...summary }: SizeSummary, size: number | undefined): Sizing {
  const { measure, policy, accesses, distinctKeys, possibleHits, isRecursive, goals, caveats } = summary;
  const present = size === undefined ? undefined : predictHits(size);
  const ceiling = predictHits(Infinity);
  // Such a goal saves simulating the smallest size, at which a recursion takes exponentially many steps.
  const needsSeveralEntries = measure === 'size' && goals.some((goal) => goal.size > 1);
  return {
    measure,
    policy,
    countsBothGenerations: summary.countsBothGenerations,
    accesses,
    distinctKeys,
    possibleHits,
    isRecursive,
    goals,
    caveats,
    present,
    ceiling,
    dependsOnSize: needsSeveralEntries || predictHits(measure === 'size' ? 1 : 0).misses > ceiling.misses,
  };
}
