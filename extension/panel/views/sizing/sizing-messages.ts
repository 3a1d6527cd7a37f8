import {
  computeHitRate,
  describeSimulatedPolicy,
  formatCacheSize,
  type SizeRow,
  type SizingReport,
} from '../../../../runtime/analysis/sizing/index.js';
import { formatCount, formatPercent, formatPlural } from '../../ui/format/quantities.js';

/** A report with no accesses may predate the cache's first accesses, in which case it is being recomputed. */
export function getEmptyTitle(cache: { hits: number; misses: number } | undefined, isStale: boolean): string {
  return cache && cache.hits + cache.misses > 0 && isStale ? 'Sizing…' : 'No accesses yet';
}

function describeOutcome(row: SizeRow, { isRecursive }: SizingReport): string {
  if (row.accuracy === 'unfinished') return `compute more than ${formatPlural(row.misses, 'time')}`;
  const approximation = row.accuracy === 'estimate' ? 'about ' : '';
  const hits = `hit ${approximation}${formatPercent(computeHitRate(row))}`;
  return isRecursive ? `${hits} and compute ${approximation}${formatPlural(row.misses, 'time')}` : hits;
}

/** For example, "At 300 you hit 42%; 1,200 would hit 52%." `other` defaults to the 95% goal. */
export function formatHeadline(
  report: SizingReport,
  other: SizeRow | undefined = report.goals[1]?.row,
): string {
  const { present } = report;
  const noun = report.measure === 'weight' ? 'a weight of ' : '';
  const size = Number.isFinite(present.size) ? `At ${noun}${formatCacheSize(present.size)}` : 'With no limit';
  const currentOutcome = `${size} you ${report.presentRan ? '' : 'would '}${describeOutcome(present, report)}`;
  if (!other || other.size === present.size) return `${currentOutcome}.`;
  return `${currentOutcome}; ${Number.isFinite(other.size) ? `${Number.isFinite(present.size) ? '' : noun}${formatCacheSize(other.size)}` : 'no limit'} would ${describeOutcome(other, report)}.`;
}

export function describeCeiling(report: SizingReport): string {
  const { ceiling, goals, isRecursive } = report;
  if (ceiling.accuracy === 'unfinished') return 'The recursion is too large to simulate.';
  if (isRecursive || report.measure === 'weight' || ceiling.accuracy === 'estimate') {
    return Number.isFinite(report.present.size)
      ? `With no limit you would ${describeOutcome(ceiling, report)}.`
      : '';
  }
  if (goals.length === 0)
    return 'No key was requested while it could have been cached, so no size would help.';
  if (ceiling.misses === 0) return '';
  return `No size can pass ${formatPercent(computeHitRate(ceiling))}: the rest are first uses.`;
}

/**
 * Warns if the history has under 90% of the `counted` accesses, since its hit rate may differ from the
 * cache's.
 */
export function describeCoverage({ accesses }: SizingReport, counted: number): string | undefined {
  if (accesses >= counted * 0.9) return undefined;
  return `This report is based on ${formatCount(accesses)} of the cache's ${formatCount(counted)} accesses. The others are not in the history.`;
}

/** The permanent explanation of the figures, for a tooltip. */
export function describeMethod({ measure, isRecursive, accesses, distinctKeys }: SizingReport): string {
  const basis = `From ${formatPlural(accesses, 'access', 'accesses')}, with ${formatPlural(distinctKeys, 'distinct key')} stored or requested.`;
  if (isRecursive) {
    return `${basis} A hit hides its sub-calls, so the recursion is simulated at each size. A cache that is too small makes more calls, and more hits too, so the goals go by computations, and Belady's optimum does not apply.`;
  }
  return measure === 'weight'
    ? `${basis} Each limit is simulated. A value heavier than the limit is not stored, so a larger one can hit less.`
    : basis;
}

/** What sets this report apart from that of a plain LRU cache. Empty if nothing does. */
export function describeSimulation(report: SizingReport): string {
  const lastUnfinishedRow = report.curve.findLast((row) => row.accuracy === 'unfinished');
  const limit =
    lastUnfinishedRow && `At ${formatCount(lastUnfinishedRow.size)} the simulation passes its work limit.`;
  return [describeSimulatedPolicy(report), limit].filter(Boolean).join(' ');
}
