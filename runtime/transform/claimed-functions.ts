import type { Node } from 'oxc-parser';

/**
 * The functions in which a pass has found a cache, and which later passes therefore skip: the methods of a cache class
 * look like memo tables, and a function with a table looks like a plain recursion.
 */
export const claimedFunctions = new WeakSet<Node>();
