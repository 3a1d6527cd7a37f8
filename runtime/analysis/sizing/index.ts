export { collectWorkload, getUnsizableReason } from './collect-workload.js';
export {
  CAVEATS,
  computeHitRate,
  describeSimulatedPolicy,
  formatCacheSize,
  formatHitRate,
  formatMisses,
} from './format-sizing.js';
export { runToEnd } from './run-to-end.js';
export { SizeModel } from './size-model.js';
export type { SizeSummary } from './size-summary.js';
export { buildReport, computeSizeRow, type SizeRow, type SizingReport } from './sizing-report.js';
export type { Caveat, Measure, Workload } from './workload.js';
