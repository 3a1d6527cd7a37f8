export {
  CALLER_MISSING,
  type CallCompletion,
  type CallKind,
  CHILDREN_MISSING,
  NO_CALL,
  REPEATED,
  UNCACHED,
} from './call-kinds.js';
export { CallRows } from './call-rows.js';
export { CallTree, getCallTree } from './call-tree.js';
export { findEventArguments } from './event-arguments.js';
export { type Bar, FlameLayout, type Measure } from './flame-layout.js';
