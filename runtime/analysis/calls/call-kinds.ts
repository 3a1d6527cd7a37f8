/** Why a call did or did not compute. See MissKind for the misses. `base`: the call returned without a lookup. */
export const CALL_KINDS = ['hit', 'first', 'unknown', 'evicted', 'again', 'refresh', 'base'] as const;
export type CallKind = (typeof CALL_KINDS)[number];

/**
 * How a call ended. `async`: it returned a promise, which is not yet `fulfilled` or `rejected`.
 * `unobserved`: it returned a promise whose state is unknown.
 * `lost`: its end went unreported, in a gap or a stack overflow.
 */
export const CALL_COMPLETIONS = [
  'running',
  'returned',
  'threw',
  'async',
  'fulfilled',
  'rejected',
  'lost',
  'unobserved',
] as const;
export type CallCompletion = (typeof CALL_COMPLETIONS)[number];

/** The sentinel for a missing call id. */
export const NO_CALL = -1;

/** The direct caller is not in the history. The parent, if any, is a more distant ancestor. */
export const CALLER_MISSING = 1;
/** Some of the call's children may be missing from the tree. */
export const CHILDREN_MISSING = 2;
/** The parent made this call after an await, when it was no longer on the stack. */
export const LATE = 4;
/** Its function has no cache. Such a call is of the kind `base`. */
export const UNCACHED = 8;
/** With UNCACHED: an earlier call in the history had the same arguments. */
export const REPEATED = 16;
