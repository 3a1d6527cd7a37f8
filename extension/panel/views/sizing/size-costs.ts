import type { SizeRow, SizingReport } from '../../../../runtime/analysis/sizing/index.js';
import { formatBytes, formatCount, formatDuration } from '../../ui/format/quantities.js';

/** The cache's current averages, from which the costs of other sizes are extrapolated. NaN if unknown. */
export interface UnitCosts {
  entryBytes: number;
  /** Bytes per unit of weight. */
  weightBytes: number;
  /** Milliseconds per miss, excluding nested misses in the same cache. */
  missTime: number;
}

/** Estimates the memory of the full cache. The entry count is capped at `report.distinctKeys`. */
export function estimateBytes(
  { size, peakWeight = size }: SizeRow,
  report: SizingReport,
  unit: UnitCosts,
): number {
  if (report.measure === 'weight') return peakWeight * unit.weightBytes;
  return Math.min(size, report.distinctKeys) * unit.entryBytes;
}

/** Estimates the total duration of all misses in the history, in milliseconds. */
export function estimateMissTime({ misses, accuracy }: SizeRow, unit: UnitCosts): number {
  return accuracy === 'unfinished' ? Number.NaN : misses * unit.missTime;
}

/**
 * For example, "That would take about 3.1 MB more memory and save about 420 ms of computing." Empty if
 * neither difference is known.
 */
export function describeTradeoff(report: SizingReport, other: SizeRow | undefined, unit: UnitCosts): string {
  const { present } = report;
  if (other === undefined || other.size === present.size) return '';
  const bytes = estimateBytes(other, report, unit) - estimateBytes(present, report, unit);
  const time = estimateMissTime(present, unit) - estimateMissTime(other, unit);
  const parts = [
    bytes > 0 && `take about ${formatBytes(bytes)} more memory`,
    bytes < 0 && `free about ${formatBytes(-bytes)}`,
    time > 0 && `save about ${formatDuration(time)} of computing`,
    time < 0 && `cost about ${formatDuration(-time)} more computing`,
  ].filter(Boolean);
  return parts.length === 0 ? '' : `That would ${parts.join(' and ')}.`;
}

/** Scales the weight by powers of 1,000, so that the byte count does not round to zero. */
function formatWeightCost(weightBytes: number): string {
  const weight = 1000 ** Math.max(1, Math.ceil(-Math.log10(weightBytes) / 3));
  return `${formatBytes(weightBytes * weight)} for a weight of ${formatCount(weight)}`;
}

export function describeCostMethod(
  { measure }: SizingReport,
  { entryBytes, weightBytes, missTime }: UnitCosts,
): string {
  const averages = [
    measure === 'weight'
      ? weightBytes > 0 && formatWeightCost(weightBytes)
      : entryBytes > 0 && `${formatBytes(entryBytes)} an entry`,
    missTime > 0 && `${formatDuration(missTime)} a miss`,
  ].filter(Boolean);
  return averages.length === 0
    ? ''
    : `Costs are scaled from the present average of ${averages.join(' and ')}.`;
}
