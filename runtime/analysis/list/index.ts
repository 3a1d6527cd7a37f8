export { findBreakEvent } from './break-event.js';
export { type BrokenList, computeBrokenList, type LocatedDefect, type NodeStatus } from './broken-list.js';
export { formatDefect, formatLink, formatOperation, formatOrder, POLICY_TEXTS } from './format-list.js';
export { hasRecencyOrder, inferPolicy } from './policy.js';
