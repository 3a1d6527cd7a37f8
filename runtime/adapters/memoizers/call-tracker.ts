import type { ProbeFields } from '../../cache/probe.js';
import { getKeyArguments } from '../../memoize/keys.js';
import * as Code from '../../protocol/event-codes.js';
import { CacheTracker } from '../cache-tracker.js';
import { CallRecorder, keyMatchesArguments } from '../recording/call-recorder.js';
import { unwrapWeakValue } from './weak-value.js';

export const NO_KEY = Symbol('no key');
/** The result of a call that has not returned. Only a `catch` could read the error, and a rethrow moves its location. */
export const THREW = Symbol('threw');

/** While `isRunning` is set, calls are not counted and new functions are not watched, as in reselect's own checks. */
export const excludedCall: { isRunning: boolean } = { isRunning: false };

/** One call of a library's memoized function. */
export class MemoizedCall extends CallRecorder {
  key: unknown = NO_KEY;
  outcome: 'hit' | 'miss' | undefined;
  readonly isCounted: boolean = !excludedCall.isRunning;
  /** The library ran the function with no caller waiting, which is no access. */
  isRefresh = false;
  /** For a function that delivers its result to a callback: a promise of that result. */
  callbackResult: Promise<unknown> | undefined;
  /** The call of the same function that this one is nested in. */
  enclosingCall: MemoizedCall | undefined;
}

/** A tracker whose accesses are the calls of one function. Other lookups in the function's table are not counted. */
export class CallTracker extends CacheTracker {
  /** The innermost call of the function that is on the stack. */
  call: MemoizedCall | undefined;

  override hit(key: unknown, inPlace: boolean = this.isInsertionOrdered): void {
    const { call } = this;
    if (call && call.outcome === undefined && this.shadow.get(key)) {
      call.key = key;
      this.recordCallHit(call, inPlace);
    } else if (!inPlace) this.move(key);
  }

  /** Only a run of the application's function is a miss. */
  override miss(): void {}

  recordCallHit(call: MemoizedCall, inPlace: boolean = this.isInsertionOrdered): void {
    call.outcome = 'hit';
    const entry = this.shadow.get(call.key);
    if (entry === undefined) return;
    if (!call.isCounted) {
      this.probe?.recordUncountedHit?.(entry.key, unwrapWeakValue(entry.value));
      if (!inPlace) this.move(call.key);
      return;
    }
    entry.hits++;
    if (!inPlace) this.shadow.moveToFront(entry);
    call.recordHit(this, entry.key, entry.value, inPlace ? Code.IN_PLACE : 0);
  }

  recordCallMiss(call: MemoizedCall): void {
    call.outcome = 'miss';
    if (call.isCounted) call.recordMiss(this, call.key, call.isRefresh ? Code.REFRESH : 0);
  }

  /** Marks the put of the running call's key as its computed result, and dereferences weakly held values. */
  override report(code: number, key?: unknown, value?: unknown, amount = 0, fields?: ProbeFields): void {
    const isComputed =
      (code & (Code.KIND_BITS | Code.ORIGIN_BITS)) === Code.PUT &&
      this.call?.outcome === 'miss' &&
      (key === this.call.key || keyMatchesArguments(key, getKeyArguments(this.call.key)));
    const served = this.probe && unwrapWeakValue(value);
    super.report(isComputed ? code | Code.FROM_COMPUTATION : code, key, served, amount, fields);
  }
}

/** Calls `callback` with `excludedCall.isRunning` set. */
export function runUncounted<Result>(callback: () => Result): Result {
  const wasRunning = excludedCall.isRunning;
  excludedCall.isRunning = true;
  try {
    return callback();
  } finally {
    excludedCall.isRunning = wasRunning;
  }
}
