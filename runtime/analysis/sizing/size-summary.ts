import type { SizeModel, SizePrediction } from './size-model.js';
import { findGoalSizes, GOALS, type SizingReport } from './sizing-report.js';
import { getHits } from './stack-distances.js';
import type { Caveat, Measure, Workload } from './workload.js';

/** The sizing section of a report, for a log or for a cache in a trace. */
export interface SizeSummary extends Pick<SizingReport, 'countsBothGenerations'> {
  measure: Measure;
  /** The policy that was simulated. */
  policy: Workload['policy'];
  accesses: number;
  distinctKeys: number;
  /** The hits of an unbounded cache. */
  possibleHits: number;
  /** If true, the goals measure computations, not hits: see docs/guides/sizing.md. */
  isRecursive: boolean;
  /** The smallest sizes that reach 90%, 95% and 99% of `possibleHits`. Empty if that is 0. */
  goals: (SizePrediction & { share: number })[];
  /** Why some predictions are estimates. */
  caveats: Caveat[];
  predictHits(size: number): SizePrediction;
}

/** @param curve The hits at each capacity. */
export function summarizeCurve(
  curve: Float64Array,
  accesses: number,
  distinctKeys: number,
  caveats: Caveat[],
): SizeSummary {
  const possibleHits = curve[curve.length - 1];
  const predictHits = (size: number): SizePrediction => {
    const hits = getHits(curve, size);
    return { size, hits, misses: accesses - hits, accuracy: caveats.length > 0 ? 'estimate' : 'exact' };
  };
  const goals = (possibleHits > 0 ? GOALS : []).map((ratio) => ({
    share: ratio,
    ...predictHits(curve.findIndex((hits) => hits >= possibleHits * ratio)),
  }));
  return {
    measure: 'size',
    policy: 'lru',
    accesses,
    distinctKeys,
    possibleHits,
    isRecursive: false,
    goals,
    caveats,
    predictHits,
  };
}

export function summarizeModel(model: SizeModel): SizeSummary {
  const { workload } = model;
  const goals = findGoalSizes(model).map(({ ratio, size }) => ({ share: ratio, ...model.predictHits(size) }));
  return {
    measure: model.measure,
    policy: workload.policy,
    countsBothGenerations: model.countsBothGenerations,
    accesses: model.reuses.accesses,
    distinctKeys: workload.distinctKeys,
    possibleHits: model.predictHits(Number.POSITIVE_INFINITY).hits,
    isRecursive: workload.recursion !== undefined,
    goals,
    caveats: model.caveats,
    predictHits: (size) => model.predictHits(size),
  };
}
