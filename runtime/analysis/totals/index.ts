export { Activity, type ActivityStats, type Baseline } from './activity.js';
export type { CacheTotals } from './cache-totals.js';
export { Totals } from './totals.js';
