// The part of Verify that compares calls with and without their cache.

import type { KeyId } from './key-id.js';

/**
 * Why an entry may not fit a call that it serves: it was computed for other `arguments`, by another `closure` or
 * receiver, or by an `other-writer` than the function.
 */
export type UncachedCause = 'arguments' | 'closure' | 'other-writer';

/** The topic of the notice that reports a difference, by its cause. */
export const DIFFERENCE_TOPICS = {
  arguments: 'wrong-for-arguments',
  closure: 'wrong-for-closure',
  'other-writer': 'wrong-from-other-writer',
  unknown: 'wrong-result',
} as const;

export interface UncachedDifference {
  /** The entry that serves the call. */
  key: KeyId;
  /** Previews of the call's arguments and of its two results. */
  args: string;
  cached: string;
  uncached: string;
}

export interface UncachedVerification {
  /** The number of known calls, and of those that gave equal results with and without the cache. */
  calls: number;
  agreeing: number;
  /** Every call that the cache's entries computed or served agrees. */
  isComplete: boolean;
  /** A sentence that says why some calls, or all, were not compared. */
  incompleteReason?: string;
  /** The smallest call whose results differ. The check ends at it. */
  difference?: UncachedDifference;
}
