// Re-entering a running call is not a fault in itself: a graph search may return to a node that it has marked.
// So the stack is examined only when it has overflowed. It contains a cycle if its innermost calls repeat earlier
// ones; otherwise the recursion is just deep.

import * as Code from '../../../protocol/event-codes.js';
import type { CacheEvent } from '../../../protocol/events.js';
import { getKeyParts } from '../../../protocol/key-id.js';
import { formatPlural, formatTimes } from '../../formatting/quantities.js';
import { createMissSite, type FindingDefinition } from '../definition.js';
import {
  type Call,
  type CallRecord,
  type CallStack,
  isCallEvent,
  toCallRecord,
} from '../detection/call-stack.js';
import type { Evidence, SourceDetector } from '../detection/detector.js';
import { formatCycle, formatList } from '../message.js';

export interface CycleEvidence extends Evidence {
  type: 'cycle';
  /** Each call makes the next, and the last makes the first. */
  calls: CallRecord[];
  repetitions: number;
}

/** No engine's stack overflows with fewer memoized calls. */
const MIN_OVERFLOW_DEPTH = 200;
/** The innermost few calls may be helpers that are not part of the cycle. */
const INNERMOST_CALL_COUNT = 32;
const MAX_TITLE_CALLS = 3;
/** The messages of V8 and Safari, Firefox, and `stackSafe`, whose message is "Endless recursion" in older traces. */
const OVERFLOW_MESSAGE = /call stack size|too much recursion|(?:Infinite|Endless) recursion/;

class CycleDetector implements SourceDetector<CycleEvidence> {
  /** The latest cycle of each cache. */
  readonly #cycles = new Map<number, CycleEvidence>();
  /** One overflow ends thousands of calls, and is examined once. */
  #isExamined = false;

  beforeEvent(event: CacheEvent, stack: CallStack): void {
    if (stack.calls.length < MIN_OVERFLOW_DEPTH) {
      this.#isExamined = false;
    } else if (!this.#isExamined && indicatesOverflow(event, stack)) {
      this.#isExamined = true;
      const cycle = findCycle(stack.calls);
      if (cycle) this.#cycles.set(cycle.calls[0].cache, cycle);
    }
  }

  listEvidence(): (CycleEvidence & { cache: number })[] {
    return Array.from(this.#cycles, ([cache, cycle]) => ({ ...cycle, cache }));
  }
}

function indicatesOverflow(event: CacheEvent, stack: CallStack): boolean {
  const kind = event.code & Code.KIND_BITS;
  if (!isCallEvent(event)) return Code.invalidatesEntries(kind);
  // An error that was not observed may be an overflow too.
  if (kind === Code.THROW && (Code.isUnobserved(event.code) || OVERFLOW_MESSAGE.test(`${event.value}`)))
    return true;
  // An async function turns its overflow into a rejection, so a promise returned at this depth may indicate one.
  return (kind === Code.RETURN && (event.code & Code.PENDING) !== 0) || stack.skipsCallEnds(event);
}

function findCycle(stack: readonly Call[]): CycleEvidence | undefined {
  const ids = stack.map(({ cache, args }) => `${cache} ${args}`);
  const repeatedId = ids
    .slice(-INNERMOST_CALL_COUNT)
    .find((id, index, { length }) => ids.indexOf(id) < ids.length - length + index);
  if (repeatedId === undefined) return undefined;
  const lastIndex = ids.lastIndexOf(repeatedId);
  const members = new Set(ids.slice(ids.lastIndexOf(repeatedId, lastIndex - 1), lastIndex));
  // The cycle is listed from the call through which the program entered it.
  const start = ids.findIndex((id) => members.has(id));
  const end = ids.indexOf(ids[start], start + 1);
  if (end < 0) return undefined;
  const calls = stack.slice(start, end).map(toCallRecord);
  // An object argument may have been mutated between two calls that have the same id.
  // A call with no arguments, as in a parser, advances through outer state.
  const suspected = calls.some(
    ({ args }) => args === '' || getKeyParts(args).some(({ label }) => /^[^"]*[[{]/.test(label)),
  );
  return { type: 'cycle', calls, repetitions: ids.filter((id) => id === ids[start]).length - 1, suspected };
}

export const cycle: FindingDefinition<CycleEvidence> = {
  kind: 'cycle',
  scope: 'source',
  createDetector: () => new CycleDetector(),
  appliesToDependencies: true,
  listCalls: ({ calls }) => calls,
  // The last call closes the cycle.
  findFaultSite: ({ calls }) => createMissSite(calls.at(-1)),
  describe({ calls, repetitions }, _, formatCall) {
    const [first, ...others] = calls;
    const path =
      others.length <= MAX_TITLE_CALLS
        ? others.map(formatCall)
        : [formatCall(others[0]), formatPlural(others.length - 1, 'other call')];
    return {
      title: `Infinite recursion: ${formatCall(first)} calls itself${path.length > 0 ? ` through ${formatList(path)}` : ''}`,
      evidence: `${formatCycle(calls, formatCall)}. The cycle repeated ${formatTimes(repetitions)} without returning, so a larger stack would not help.`,
      fix: 'A result is stored only when its call returns, so a cache cannot break a cycle. Add the missing base case; or, if the data has cycles, keep a set of the keys in progress and do not enter one twice.',
    };
  },
};
