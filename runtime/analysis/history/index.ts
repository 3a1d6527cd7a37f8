export { findDependents } from './dependents.js';
export { describeChange, formatChangePath, formatMemoChangePath } from './format-change.js';
export {
  findComputingCall,
  getDistinctInputs,
  type HistorySummary,
  summarizeHistory,
} from './history-summary.js';
export { KeyHistory, type Step, type StepType } from './key-history.js';
export { explainMemoMiss } from './memo-miss.js';
export { explainMiss, explainRemoval, type MissCause } from './miss-cause.js';
export { findNearestCall } from './nearest-call.js';
