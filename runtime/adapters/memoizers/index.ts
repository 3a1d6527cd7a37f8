export { MAX_BURST_CALLS } from '../recording/rate-limiter.js';
export type { CallSite } from './memoizer.js';
export { excludeFromCounts, watchMemoizer } from './observe-memoizer.js';
export { enterOwnSite, enterSite, exitSite, inheritSite, withMemberSite } from './sites.js';
