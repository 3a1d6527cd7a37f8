import { reportEnd, reportFinish } from '../../cache/async-context.js';
import { CallKey } from '../../cache/call-key.js';
import { callStack, type ProbeFields } from '../../cache/probe.js';
import type { OnSettled } from '../../memoize/async/settlement.js';
import { CALL, ENTER, ENTERED, HIT, MISS, REFRESH } from '../../protocol/event-codes.js';
import { isSameKey } from '../same-key.js';
import type { EventSink } from './event-sink.js';

const NOT_OPEN = -1;

/** Returns the key of an argument list: an only argument, or a CallKey. */
export function createArgumentsKey(args: readonly unknown[]): unknown {
  return args.length === 1 ? args[0] : new CallKey(0, args);
}

/** Whether `key` consists of exactly the values in `args`. */
export function keyMatchesArguments(key: unknown, args: readonly unknown[]): boolean {
  if (!CallKey.is(key)) return args.length <= 1 && isSameKey(key, args[0]);
  const parts = key.args();
  return parts.length === args.length && parts.every((part, index) => isSameKey(part, args[index]));
}

/**
 * Reports the start and the end of one call, and maintains the counts of its sink and `callStack.depth`.
 * The valid sequences are:
 *
 *     [recordEntry] recordHit
 *     [recordEntry] recordMiss recordEnd
 *     recordEntry recordEnd                  a base case, which makes no lookup
 *
 * `recordEnd` does nothing unless the call is open, so a `finally` block can call it unconditionally.
 */
export class CallRecorder {
  /** The call's own depth while it is open. */
  depth: number = NOT_OPEN;
  #sink: EventSink | undefined;
  #key: unknown;
  /** ENTERED until the call makes its lookup. */
  #endFlags = 0;

  /** @param args The call's arguments. An access reports them if they differ from its key. */
  constructor(public args: readonly unknown[]) {}

  get isOpen(): boolean {
    return this.depth !== NOT_OPEN;
  }

  /** Opens a call that has not made its lookup yet. */
  recordEntry(sink: EventSink, key: unknown, fields?: ProbeFields): void {
    this.#open(sink, key, ENTERED);
    sink.report(ENTER | CALL, key, undefined, this.depth, fields);
  }

  /** Counts a hit, which also ends the call. `flags` are those of a HIT event. */
  recordHit(sink: EventSink, key: unknown, value: unknown, flags: number, fields?: ProbeFields): void {
    const code = HIT | CALL | flags | (this.isOpen ? ENTERED : 0);
    if (this.isOpen) callStack.depth = this.depth;
    this.depth = NOT_OPEN;
    sink.hits++;
    sink.report(code, key, value, callStack.depth, sink.probe && this.#addArguments(key, fields));
  }

  /** Opens the call and counts a miss. With REFRESH in `flags` it counts nothing. */
  recordMiss(sink: EventSink, key: unknown, flags: number, fields?: ProbeFields): void {
    const code = MISS | CALL | flags | (this.isOpen ? ENTERED : 0);
    if (!(flags & REFRESH)) sink.misses++;
    this.#open(sink, key, 0);
    sink.report(code, key, undefined, this.depth, sink.probe && this.#addArguments(key, fields));
  }

  /**
   * Ends an open call. It can throw on a full stack.
   *
   * @param code RETURN or THROW, with its flags.
   * @returns With PENDING in `code`, the function that reports how the call's promise settled.
   */
  recordEnd(code: number, value: unknown, fields?: ProbeFields): OnSettled | undefined {
    if (!this.isOpen) return undefined;
    const { depth } = this;
    this.depth = NOT_OPEN;
    callStack.depth = depth;
    const sink = this.#sink as EventSink;
    const finishFields = reportEnd(sink.probe, code | this.#endFlags, this.#key, value, depth, fields);
    return finishFields && createFinishReporter(sink, this.#key, this.#endFlags, finishFields);
  }

  #open(sink: EventSink, key: unknown, endFlags: number): void {
    this.#sink = sink;
    this.#key = key;
    this.#endFlags = endFlags;
    if (!this.isOpen) this.depth = callStack.depth;
    callStack.depth = this.depth + 1;
  }

  #addArguments(key: unknown, fields: ProbeFields | undefined): ProbeFields | undefined {
    return keyMatchesArguments(key, this.args) ? fields : { ...fields, args: createArgumentsKey(this.args) };
  }
}

/** Outside the class, so that a pending promise does not retain the call's arguments. */
function createFinishReporter(
  sink: EventSink,
  key: unknown,
  endFlags: number,
  fields: ProbeFields,
): OnSettled {
  return (flags, value) => reportFinish(sink.probe, endFlags | flags, key, value, fields);
}
