// When the cache is not the cause of an answer such as NaN, the call that first returned it is close to the cause.

import { endsCall, KIND_BITS, PENDING, RETURN } from '../../protocol/event-codes.js';
import { createEmptyEvent, type Preview } from '../../protocol/events.js';
import type { Timeline } from '../../replay/timeline.js';
import { type CallRecord, CallStack, isCallEvent, toCallRecord } from './detection/call-stack.js';

const INVALID_RESULTS = new Set<Preview | undefined>(['NaN', 'undefined', 'Infinity', '-Infinity']);

export interface ReturningCall extends CallRecord {
  /** The line of its `return`, where that is known. */
  line: number | undefined;
}

export interface InvalidResult {
  value: Preview;
  /** The last outermost call that returned `value`. */
  answer: CallRecord;
  /** The first call under it that did so. */
  first: ReturningCall;
  /** If `first` is a base case: the first call that returned `value` after making calls of its own. */
  firstComputed: ReturningCall | undefined;
}

/** Returns undefined unless an outermost call of the cache returned NaN, undefined or an infinity. */
export function findInvalidResult({ log, caches }: Timeline, cacheId: number): InvalidResult | undefined {
  const stack = new CallStack();
  const event = createEmptyEvent();
  /** By value, under the running outermost call. */
  const sources = new Map<Preview, Omit<InvalidResult, 'answer'>>();
  let found: InvalidResult | undefined;
  let hasOtherResults = false;
  for (let index = log.start; index < log.end && caches.has(cacheId); index++) {
    if (log.getCacheId(index) !== cacheId || !isCallEvent(log.read(index, event))) continue;
    if (!endsCall(event.code & KIND_BITS)) {
      stack.startCall(event, index, true);
      continue;
    }
    const call = stack.endCall(event);
    if (!call) continue;
    const value = event.value as Preview;
    if ((event.code & (KIND_BITS | PENDING)) === RETURN && INVALID_RESULTS.has(value)) {
      const returning = { ...toCallRecord(call), line: event.fields?.line };
      const source = sources.getOrInsert(value, { value, first: returning, firstComputed: undefined });
      if (call.subCallCount > 0) source.firstComputed ??= returning;
      if (!call.caller) found = { ...source, answer: toCallRecord(call) };
    }
    hasOtherResults ||= value !== 'undefined';
    if (!call.caller) sources.clear();
  }
  if (found && found.firstComputed === found.first) found.firstComputed = undefined;
  // A function that returns nothing has no answer.
  return hasOtherResults ? found : undefined;
}
