import { roundToUnit, sampleSizes } from './size-grid.js';
import type { SizeModel, SizePrediction } from './size-model.js';
import type { Caveat, Measure, Workload } from './workload.js';

export interface SizeRow extends SizePrediction {
  /** The hit rate under Belady's algorithm, if it applies and was computed. */
  optimal: number | undefined;
  /** The peak total weight, if the measure is weight. */
  peakWeight?: number;
}

export interface SizingReport {
  measure: Measure;
  policy: Workload['policy'];
  /** Set if a size is the entry count of two generations, and so about twice the cache's own option. */
  countsBothGenerations?: boolean | undefined;
  /** Whether the cache can be sized by weight as well as by entry count. */
  hasWeights: boolean;
  isRecursive: boolean;
  /** The recorded access count. */
  accesses: number;
  distinctKeys: number;
  /** Sorted by ascending size. */
  curve: SizeRow[];
  present: SizeRow;
  /** Whether `present` matches the recording. It does not after a resize. */
  presentRan: boolean;
  /** The prediction for an unbounded cache. */
  ceiling: SizeRow;
  /** The smallest size that reaches each fraction of the ceiling's hits. Empty if no hit is possible. */
  goals: { ratio: number; row: SizeRow }[];
  caveats: Caveat[];
}

export const GOALS = [0.9, 0.95, 0.99];
/** More points than the chart has pixels. */
const MAX_POINTS = 2000;
const MAX_SIMULATED_POINTS = 300;
/** The step budgets of Belady's algorithm and of the simulations for one chart: about a second each. */
const OPTIMAL_BUDGET = 20_000_000;
const SIMULATION_BUDGET = 20_000_000;
const MIN_POINTS = 12;
/** Once a recursion misses this many times as often as with no limit, no smaller size reaches a goal. */
const THRASHING_FACTOR = 10;

function createSizeRow(model: SizeModel, size: number, optimal: number | undefined): SizeRow {
  return { ...model.predictHits(size), optimal, peakWeight: model.peakWeights.get(size) };
}

export function computeSizeRow(model: SizeModel, size: number): SizeRow {
  return createSizeRow(
    model,
    size,
    model.hasOptimum ? model.getOptimalHits(size) / model.reuses.accesses : undefined,
  );
}

function getPointCount({ steps }: Workload, budget: number): number {
  return Math.min(MAX_SIMULATED_POINTS, Math.max(MIN_POINTS, Math.floor(budget / (steps.length + 1))));
}

/** Yields the predictions for the chart's sizes, in descending order. */
function* predictCurve(model: SizeModel, onProgress?: (done: number) => void): Generator<SizePrediction> {
  const { workload, grid } = model;
  const pointCount = model.isSimulated ? getPointCount(workload, SIMULATION_BUDGET) : MAX_POINTS;
  const sizes = sampleSizes(grid, pointCount).reverse();
  const workPerSize = Math.max(SIMULATION_BUDGET / sizes.length, 2 * workload.steps.length);
  const startWork = model.work;
  for (const [index, size] of sizes.entries()) {
    onProgress?.(index / sizes.length);
    // A recursion that thrashes takes exponentially many steps, so its points are spaced more widely.
    if (workload.recursion && model.work - startWork > (index + 1) * workPerSize) continue;
    const prediction = model.predictHits(size);
    yield prediction;
    // If one size exceeds the work limit, smaller sizes nearly always do too.
    if (prediction.accuracy === 'unfinished') return;
  }
}

/** Returns the smallest size that reaches each of GOALS. It is empty if no hit is possible. */
export function findGoalSizes(
  model: SizeModel,
  curve: Iterable<SizePrediction> = predictCurve(model),
): { ratio: number; size: number }[] {
  const { recursion } = model.workload;
  const ceiling = model.predictHits(Number.POSITIVE_INFINITY);
  if ((!recursion && model.reuses.possibleHits === 0) || ceiling.accuracy === 'unfinished') return [];
  const descending: SizePrediction[] = [];
  for (const row of curve) {
    descending.push(row);
    if (recursion && model.measure === 'size' && row.misses > ceiling.misses * THRASHING_FACTOR) break;
  }
  return GOALS.map((ratio) => {
    // A thrashing recursion has more hits, not fewer, so its goal is measured in misses.
    const meetsGoal = recursion
      ? (row: SizePrediction): boolean =>
          row.accuracy !== 'unfinished' && row.misses * ratio <= ceiling.misses
      : (row: SizePrediction): boolean => row.hits >= ceiling.hits * ratio;
    return { ratio, size: findSmallestSize(model, descending, meetsGoal) };
  });
}

export function buildReport(model: SizeModel, onProgress?: (done: number) => void): SizingReport {
  const { workload, reuses, grid } = model;
  const { recursion, distinctKeys } = workload;
  const optimalSizes = model.hasOptimum ? sampleSizes(grid, getPointCount(workload, OPTIMAL_BUDGET)) : [];
  const curveShare = model.isSimulated ? (model.hasOptimum ? 0.5 : 1) : 0;
  const predictions = [...predictCurve(model, (done) => onProgress?.(done * curveShare))];
  const rows = new Map<number, SizeRow>();
  for (const { size } of predictions) rows.set(size, createSizeRow(model, size, undefined));
  for (const [index, size] of optimalSizes.entries()) {
    onProgress?.(curveShare + (index / optimalSizes.length) * (1 - curveShare));
    rows.set(size, computeSizeRow(model, size));
  }

  const ceiling = computeSizeRow(model, Number.POSITIVE_INFINITY);
  const goals = findGoalSizes(model, predictions).map(({ ratio, size }) => ({
    ratio,
    row: computeSizeRow(model, size),
  }));
  const present = computeSizeRow(model, model.present.size);
  // One point beyond the largest useful size shows that the curve is flat there.
  const beyond = {
    ...ceiling,
    size: roundToUnit(Math.ceil((grid.max * 1.25) / grid.unit) * grid.unit, grid.unit),
  };
  for (const row of [...goals.map((goal) => goal.row), beyond, present]) {
    if (row.size > 0 && Number.isFinite(row.size)) rows.set(row.size, row);
  }
  const curve = [...rows.values()].sort((a, b) => a.size - b.size);
  const { accesses } = reuses;
  return {
    measure: model.measure,
    policy: workload.policy,
    countsBothGenerations: model.countsBothGenerations,
    hasWeights: workload.weighing !== undefined,
    isRecursive: !!recursion,
    accesses,
    distinctKeys,
    curve,
    present,
    presentRan: present.hits === model.present.actual?.hits,
    ceiling,
    goals,
    caveats: model.caveats,
  };
}

/** Finds the smallest row in `descending` that meets the goal, then bisects between it and the next row. */
function findSmallestSize(
  model: SizeModel,
  descending: SizePrediction[],
  meetsGoal: (row: SizePrediction) => boolean,
): number {
  const index = descending.findLastIndex(meetsGoal);
  let enough = descending[Math.max(index, 0)].size;
  const { unit } = model.grid;
  // A size of 0 turns the cache off, so it is never a goal.
  let tooSmall = descending[index + 1]?.size ?? 0;
  // Once the budget is spent, a weight limit is found only to within 1%.
  const isCloseEnough = (): boolean =>
    model.measure === 'weight' && model.work > SIMULATION_BUDGET * 2 && enough - tooSmall < enough / 100;
  while (enough - tooSmall > unit * 1.5 && !isCloseEnough()) {
    const middle = roundToUnit(Math.floor((enough + tooSmall) / 2 / unit) * unit, unit);
    if (middle <= tooSmall || middle >= enough) break;
    if (meetsGoal(model.predictHits(middle))) enough = middle;
    else tooSmall = middle;
  }
  return enough;
}
