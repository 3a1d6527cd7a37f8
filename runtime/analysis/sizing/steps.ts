// A step is a cache operation that is the same at every capacity: a key number and a role, packed in one
// integer. Evictions are not steps, because they follow from the capacity.

/** A lookup that stores the key if it misses. */
export const ACCESS = 0;
/** A put or a move with no lookup. */
export const TOUCH = 1;
/** A delete or an expiry. */
export const REMOVE = 2;
/** Removes every entry. In a recursion, the key field holds the index of the cache. */
export const CLEAR_ALL = 3;
/** A miss that no put followed. */
export const MISS_WITHOUT_PUT = 4;
/** A hit on a pinned entry, which hits at every size and uses no capacity. */
export const ALWAYS_HIT = 5;
/** Runs the function and stores its result, with no lookup. */
export const RERUN = 6;
/** A removal that happens at every size: a delete in a log, or a promise whose result `cacheIf` rejected. */
export const INVALIDATE = 7;

export const encodeStep = (role: number, key: number): number => (key << 3) | role;
export const getStepRole = (step: number): number => step & 7;
export const getStepKey = (step: number): number => step >>> 3;
