import { CallRecorder, createArgumentsKey } from '../../adapters/recording/call-recorder.js';
import type { EventSink } from '../../adapters/recording/event-sink.js';
import { droppedEvents } from '../../cache/probe.js';
import { isPromise } from '../../memoize/async/promise-checks.js';
import { listenToResult, type OnSettled, whenSettled } from '../../memoize/async/settlement.js';
import { PENDING, REJECTED, RETURN, THROW, UNOBSERVED } from '../../protocol/event-codes.js';
import type { ArgumentNode } from './argument-trie.js';
import type { Novelty } from './call-comparer.js';
import type { RecursionSpec } from './recursion-spec.js';

/** What a call needs of its function's `RecursionSite`. */
export interface RecursionCallSite extends EventSink {
  readonly spec: RecursionSpec;
  /** The function's innermost call on the stack. */
  current: RecursionCall | undefined;
  /** The function's calls that have left the stack and not settled. */
  pendingCount: number;
  /** `call` has its outcome: `result`, unless it has failed. */
  completeCall(call: RecursionCall, result: unknown, hasFailed: boolean): void;
}

/** A placeholder for the promise of an async call, which the function itself cannot access. */
const PROMISE = Promise.resolve();

/** One call of a recursion with no cache. It has the methods that transform/call-rewriter.ts calls, and none throws. */
export class RecursionCall {
  /** How the function is about to exit: a return value with its line, or an error without one. */
  completion: [value: unknown, line?: number] | undefined;
  /** The node of its arguments, if they are compared. */
  node: ArgumentNode | undefined;
  novelty: Novelty = 'new';
  #recorder: CallRecorder | undefined;
  #state: 'on-stack' | 'suspended' | 'ended' = 'on-stack';
  #reportFinish: OnSettled | undefined;

  /** @param number The count of the function's calls, including this one. */
  constructor(
    readonly site: RecursionCallSite,
    readonly parent: RecursionCall | undefined,
    readonly number: number,
  ) {}

  /** Emits the call's start, and later its end. Without this it is only counted and compared. */
  startRecording(args: readonly unknown[]): void {
    const recorder = new CallRecorder(args);
    recorder.recordEntry(this.site, createArgumentsKey(args));
    this.#recorder = recorder;
  }

  recordReturn(value: unknown, line: number): void {
    try {
      if (this.#state === 'ended') return;
      if (this.#state === 'on-stack' && !isPromise(value)) {
        this.#leaveStack('ended', RETURN, value, line);
        this.site.completeCall(this, value, false);
        return;
      }
      if (this.#state === 'on-stack') this.#suspend(value, line);
      this.#state = 'ended';
      const onSettled = this.#createSettlementListener();
      if (this.site.spec.isAsync) listenToResult(value, onSettled);
      else whenSettled(value as Promise<unknown>, onSettled);
    } catch {
      this.#countLostEvent();
    }
  }

  /** An async function is about to await, so its caller gets a promise. */
  recordAwait(): void {
    try {
      if (this.#state === 'on-stack') this.#suspend(PROMISE);
    } catch {
      this.#countLostEvent();
    }
  }

  /** Runs in the function's outermost `finally` block, and reports an exit that `recordReturn` has not reported. */
  exit(): void {
    if (this.#state === 'ended') return;
    const { completion, parent, site } = this;
    try {
      if (completion?.[1] !== undefined) this.recordReturn(completion[0], completion[1]);
      else if (this.#state === 'suspended') this.#createSettlementListener()(REJECTED, completion?.[0]);
      else {
        if (completion && parent && site.spec.propagatesErrors) parent.completion = completion;
        this.#leaveStack('ended', completion ? THROW : THROW | UNOBSERVED, completion?.[0]);
        site.completeCall(this, undefined, true);
      }
    } catch {
      this.#countLostEvent();
    }
  }

  #suspend(promise: unknown, line?: number): void {
    this.site.pendingCount++;
    this.#leaveStack('suspended', RETURN | PENDING, promise, line);
  }

  #leaveStack(state: 'suspended' | 'ended', code: number, value: unknown, line?: number): void {
    this.#state = state;
    this.site.current = this.parent;
    if (!this.#recorder) return;
    this.#reportFinish = this.#recorder.recordEnd(code, value, line ? { line } : undefined);
    this.#recorder = undefined;
  }

  /** After UNOBSERVED, the listener may be called again with the outcome. */
  #createSettlementListener(): OnSettled {
    let isPending = true;
    return (flags, value) => {
      this.#reportFinish?.(flags, value);
      if (isPending) this.site.pendingCount--;
      isPending = false;
      this.site.completeCall(this, value, (flags & (REJECTED | UNOBSERVED)) !== 0);
    };
  }

  /** Only a stack overflow gets here. */
  #countLostEvent(): void {
    if (!this.#recorder) return;
    this.site.droppedEventCount++;
    droppedEvents.total++;
  }
}
