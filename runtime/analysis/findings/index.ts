export { findCallEvent } from './call-event.js';
export type { CallReference } from './definition.js';
export {
  describeFinding,
  findFaultSite,
  formatNotices,
  getFaultEvent,
  getFindingLocation,
  listFindingCalls,
} from './describe-finding.js';
export { Findings, getCacheGroupId } from './findings.js';
export { findInvalidResult } from './invalid-result.js';
export { isGrowth } from './kinds/growth.js';
export { exceedsMaxWeight, isLoop } from './kinds/thrashing.js';
export type { Invalidation } from './origins/unstable-value.js';
export { formatMissTime, formatOriginSubject } from './origins/unstable-value-message.js';
export type { Finding } from './registry.js';
export { describeInvalidResult, formatAgreement } from './verify-conclusion.js';
