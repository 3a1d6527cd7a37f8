export { type CacheChange, type ComparedRun, compareRuns, type RunComparison } from './compare-runs.js';
export { formatDivergence } from './format-divergence.js';
export { formatResultSummary } from './format-results.js';
