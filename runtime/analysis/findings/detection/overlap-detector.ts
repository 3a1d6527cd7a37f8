// The page compares the calls of a recursion that has no cache, since an exponential run has too many to record. This
// reads its latest CALL_COUNTS event, and takes examples from the calls that were recorded.

import * as Code from '../../../protocol/event-codes.js';
import type { CacheEvent } from '../../../protocol/events.js';
import type { KeyId } from '../../../protocol/key-id.js';
import { formatPlural } from '../../formatting/quantities.js';
import type { CallReference } from '../definition.js';
import type { Call } from './call-stack.js';
import type { CacheDetector, Evidence } from './detector.js';
import { RepeatCounter } from './examples.js';

export interface OverlapEvidence<Kind extends string> extends Evidence {
  type: Kind;
  callCount: number;
  distinctCount: number;
  /** The flags of the CALL_COUNTS event. */
  flags: number;
  /** Calls that were repeated. They have no count, since only some of the calls are recorded. */
  repeatedCalls: { key: KeyId; event: number }[];
}

export class OverlapDetector<Kind extends string> implements CacheDetector<OverlapEvidence<Kind>> {
  readonly #kind: Kind;
  readonly #hasSideEffect: boolean;
  readonly #innerCalls = new RepeatCounter();
  #lastStartEvent = -1;
  #counts: Pick<CacheEvent, 'code' | 'fields'> | undefined;

  constructor(kind: Kind, hasSideEffect: boolean) {
    this.#kind = kind;
    this.#hasSideEffect = hasSideEffect;
  }

  onCallStart(_: CacheEvent, call: Call): void {
    this.#lastStartEvent = call.event;
  }

  onCallEnd({ code }: CacheEvent, call: Call | undefined): void {
    if (call && (call.event < this.#lastStartEvent || code & Code.PENDING))
      this.#innerCalls.add(call.key, call.event);
  }

  onCacheChange({ code, fields }: CacheEvent): void {
    if ((code & Code.KIND_BITS) === Code.CALL_COUNTS) this.#counts = { code, fields };
  }

  getEvidence(): OverlapEvidence<Kind> | undefined {
    const { code: flags = 0, fields } = this.#counts ?? {};
    // The counts of a function that was not called in this history are from before it.
    if (this.#lastStartEvent < 0 || !(flags & (Code.OVERLAPS | Code.OVERLAPS_BETWEEN_RUNS))) return undefined;
    return {
      type: this.#kind,
      callCount: fields?.calls ?? 0,
      distinctCount: fields?.distinctCalls ?? 0,
      flags,
      repeatedCalls: this.#innerCalls
        .summarize()
        .examples.flatMap(({ key, event, count }) => (count > 1 ? { key, event } : [])),
      suspected: this.#hasSideEffect || (flags & (Code.OVERLAPS_BETWEEN_RUNS | Code.OBJECT_RESULTS)) !== 0,
    };
  }
}

/** Returns `2,692,537 calls for 31 distinct arguments`. */
export function formatOverlap({ callCount, distinctCount, flags }: OverlapEvidence<string>): string {
  const distinct = formatPlural(distinctCount, 'distinct argument');
  return `${formatPlural(callCount, 'call')} for ${flags & Code.TRUNCATED ? 'over ' : ''}${distinct}`;
}

export function listRepeatedCalls(
  { repeatedCalls }: OverlapEvidence<string>,
  cache: number,
): CallReference[] {
  return repeatedCalls.map((call) => ({ ...call, args: call.key, cache }));
}
