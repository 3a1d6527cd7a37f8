// What Verify needs of a kind of cache in order to run its function with and without it.

import type { UncachedCause } from '../../protocol/verification.js';

export interface RepeatableCall {
  /** The key of the entry that serves it. */
  readonly key: unknown;
  readonly args: readonly unknown[];
  /** How it differs from the call that computed that entry. Undefined for that call itself. */
  readonly cause?: UncachedCause | undefined;
  /** The application made it from outside the function's own recursion. Undefined where that is unknown. */
  readonly isOutermost?: boolean;
  /** Returns what the call gives with the cache. It cannot be used during a bypass. */
  getCachedResult(): unknown;
  /** Runs the function. It must be used during a bypass. */
  run(): unknown;
}

/** Controls and observes the nested calls of a run whose cache is bypassed. */
export interface BypassObserver {
  /** False once the run has been cut off. It then caches as usual, so that it returns soon and restores its state. */
  readonly isBypassing: boolean;
  /** Called before each nested call. It throws if the run goes on long after it was cut off. */
  onCall(): void;
  /** A nested call has returned `result`, and the cache holds `stored` for it. */
  onResult(result: unknown, stored: unknown, createCall: () => RepeatableCall): void;
  /** A lookup hit in spite of the bypass, so the run proves nothing. */
  onUnavoidableHit(): void;
}

export interface CallList {
  calls: RepeatableCall[];
  /** For each call that cannot be repeated, the reason. */
  skipReasons: string[];
  /** False if some calls of the application were not recorded. */
  isComplete: boolean;
}

export interface Rerunner {
  /** Why the cache cannot be bypassed, if that is so. */
  readonly noBypassReason: string | undefined;
  /** Every lookup of a recomputation is seen, by `traceLookups` or as an event. */
  readonly hasAllLookups?: boolean;
  /** Reports what other code has changed in the cache. */
  refresh?(): void;
  /** Reads the cache's current state before it is isolated. The returned function restores it afterwards. */
  preserve?(): () => void;
  /** Until the result is called, reports the key of each lookup that a nested call makes. */
  traceLookups?(onLookup: (key: unknown) => void): () => void;
  /** Returns what a hit on the entry returns, where that may differ from the stored value. */
  getServedValue?(key: unknown): unknown;
  /** The calls that computed the entries, oldest first, and the other calls that those entries served. */
  listCalls(): CallList;
  /** Until the result is called, every lookup misses. The caches must be isolated. */
  bypass(observer: BypassObserver): () => void;
}

/** Appends the result of `createCall` to `list`, or else the reason why it threw. */
export function addCall(list: CallList, createCall: () => RepeatableCall): void {
  try {
    list.calls.push(createCall());
  } catch (error) {
    list.skipReasons.push((error as Error).message);
  }
}
