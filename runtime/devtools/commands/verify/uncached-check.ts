// Compares each call's cached result with what it gives when every lookup misses, smallest call first. A call that
// is too large to finish is still started: its nested calls are compared as they return, and the first are small.

import type { RepeatableCall, Rerunner } from '../../../adapters/recording/rerunner.js';
import type { UncachedVerification } from '../../../protocol/verification.js';
import { BypassRun, getSkipReason, type RunOutcome } from './bypass-run.js';
import { type Confirmation, confirmDifference } from './confirm-difference.js';
import { compareResults } from './same-result.js';

/** The fractions of the time after which no call runs to its end, and no call starts. The rest is for a confirmation. */
const FULL_RUN_RATIO = 0.75;
const PARTIAL_RUN_RATIO = 0.9;
/** A call blocks its thread, so one may take only this fraction of the time, and at most this long. */
const MAX_CALL_RATIO = 0.2;
const MAX_CALL_MILLISECONDS = 2000;
/** A partial run reaches only the smallest nested calls. */
const PARTIAL_RUN_RATIO_PER_CALL = 0.01;
/** After this many nested calls that differed from their entries and yet agreed, the entries are taken to be encoded. */
const MAX_FALSE_SUSPECTS = 3;
const TIMEOUT_REASON = 'The larger calls did not finish in time.';

export interface UncachedCheckOptions {
  /** Smallest first. */
  calls: RepeatableCall[];
  /** Those of `calls` that are both suspect and too large to finish. Each gets a partial run before the others. */
  earlyCalls: RepeatableCall[];
  deadline: number;
  /** Why a second run may differ for another reason than the cache. */
  statefulReason: string | undefined;
}

export class UncachedCheck {
  /** The smallest call whose results differ. */
  difference: { call: RepeatableCall; cached: unknown; uncached: unknown } | undefined;
  /** The unchecked calls, smallest last. */
  #queue: RepeatableCall[];
  readonly #cachedResults = new Map<RepeatableCall, unknown>();
  #suspect: RepeatableCall | undefined;
  #falseSuspectCount = 0;
  #isPartial = true;
  /** Until the early calls have run, the calls that follow them. */
  #laterCalls: RepeatableCall[] | undefined;
  readonly #start = performance.now();

  constructor(
    readonly rerunner: Rerunner,
    readonly report: UncachedVerification,
    readonly options: UncachedCheckOptions,
  ) {
    this.#queue = options.earlyCalls.toReversed();
    this.#laterCalls = options.calls;
    this.#continueAfterEarlyCalls();
  }

  get isDone(): boolean {
    return this.difference !== undefined || (this.#queue.length === 0 && !this.#suspect);
  }

  /** Works until about `end`. The caches must be isolated, and restored after each step. */
  runStep(end: number): void {
    if (this.#suspect) this.#confirm(this.#suspect);
    else if (performance.now() > this.#getTime(PARTIAL_RUN_RATIO)) this.abandon();
    else if (this.#cachedResults.has(this.#queue.at(-1) as RepeatableCall)) this.#runCalls(end);
    else this.#readCachedResults(end);
    this.#continueAfterEarlyCalls();
  }

  abandon(): void {
    if (!this.isDone) this.report.incompleteReason = TIMEOUT_REASON;
    this.#queue = [];
    this.#suspect = this.#laterCalls = undefined;
  }

  #continueAfterEarlyCalls(): void {
    if (!this.#laterCalls || this.#queue.length > 0 || this.#suspect) return;
    this.#queue = this.#laterCalls.toReversed();
    this.#laterCalls = undefined;
    this.#isPartial = false;
  }

  #getTime(ratio: number): number {
    return this.#start + (this.options.deadline - this.#start) * ratio;
  }

  #readCachedResults(end: number): void {
    for (let index = this.#queue.length - 1; index >= 0; index--) {
      const call = this.#queue[index];
      try {
        this.#cachedResults.set(call, call.getCachedResult());
      } catch (error) {
        this.report.incompleteReason ??= getSkipReason(error);
        this.#queue.splice(index, 1);
      }
      if (performance.now() >= end) return;
    }
  }

  #runCalls(end: number): void {
    const run = new BypassRun();
    const comparesNestedCalls = !this.options.statefulReason && this.#falseSuspectCount < MAX_FALSE_SUSPECTS;
    const duration = this.#isPartial
      ? this.#getTime(PARTIAL_RUN_RATIO_PER_CALL) - this.#start
      : Math.min(MAX_CALL_MILLISECONDS, this.#getTime(MAX_CALL_RATIO) - this.#start);
    const lastDeadline = this.#getTime(this.#isPartial ? PARTIAL_RUN_RATIO : FULL_RUN_RATIO);
    const endBypass = this.rerunner.bypass(run);
    try {
      for (let call = this.#queue.at(-1); call && this.#cachedResults.has(call); call = this.#queue.at(-1)) {
        const outcome = run.run(
          call,
          Math.min(lastDeadline, performance.now() + duration),
          comparesNestedCalls,
        );
        this.#processOutcome(call, outcome);
        if (outcome.type !== 'returned' || this.#suspect || performance.now() >= end) return;
      }
    } finally {
      endBypass();
    }
  }

  #processOutcome(call: RepeatableCall, outcome: RunOutcome): void {
    const { report } = this;
    // If the suspect is cleared, `call` runs again.
    if (outcome.type === 'suspect') this.#suspect = outcome.call;
    else if (outcome.type === 'timeout' && !this.#isPartial) {
      report.incompleteReason = TIMEOUT_REASON;
      this.#isPartial = true;
      // The other calls are nested in these.
      this.#queue = this.#queue.filter(({ isOutermost = true }) => isOutermost);
      this.#queue.sort((a, b) => Number(a.cause !== undefined) - Number(b.cause !== undefined));
    } else {
      this.#queue.pop();
      if (outcome.type === 'skipped') report.incompleteReason ??= outcome.reason;
      if (outcome.type !== 'returned') return;
      const comparison = compareResults(this.#cachedResults.get(call), outcome.value);
      if (comparison === 'same') this.#recordAgreement();
      else if (comparison === 'different') this.#suspect = call;
      else report.incompleteReason ??= 'Some results could not be compared in full.';
    }
  }

  #recordAgreement(): void {
    const { report } = this;
    // An early call runs again in its turn.
    if (this.#laterCalls) return;
    report.agreeing++;
    // A call that was cut off may finish at its second attempt.
    if (report.agreeing === report.calls && report.incompleteReason === TIMEOUT_REASON)
      delete report.incompleteReason;
  }

  #confirm(call: RepeatableCall): void {
    const { deadline, statefulReason } = this.options;
    const confirmation: Confirmation = confirmDifference(this.rerunner, call, deadline, statefulReason);
    this.#suspect = undefined;
    if (confirmation.type === 'differs') this.difference = { call, ...confirmation };
    else this.#falseSuspectCount++;
    if (confirmation.type === 'skipped') this.report.incompleteReason ??= confirmation.reason;
    else if (confirmation.type === 'timeout') this.report.incompleteReason = TIMEOUT_REASON;
  }
}
