import type { Rerunner } from '../../../adapters/recording/rerunner.js';
import type { Target } from '../../../cache/probe.js';
import { isolateCaches } from '../../../capture/isolation.js';
import { MAX_DIFFERENCES, type Verification } from '../../../protocol/commands.js';
import { FROM_PANEL, ORIGIN_BITS, PENDING, PINNED } from '../../../protocol/event-codes.js';
import { getUnpatchedSetTimeout } from '../../unpatched-timer.js';
import { requireFeature } from '../entries.js';
import { createRerunner } from './create-rerunner.js';
import { EntryCheck } from './entry-check.js';
import { reportEntryResult, reportUncachedResult } from './notices.js';
import { planUncachedCheck } from './plan-uncached-check.js';
import { findUnrepeatableReason } from './repeatability.js';
import type { UncachedCheck } from './uncached-check.js';
import { ValueGuard } from './value-guard.js';

const SLICE_MILLISECONDS = 20;
/** A slice lasts at least this many times as long as it took to isolate the caches. */
const MIN_WORK_TO_SETUP_RATIO = 3;
const AWAITED_POLL_MILLISECONDS = 10;

/** Returns `count` evenly spaced elements, including the first and the last. */
function sampleEvenly<T>(all: T[], count: number): T[] {
  if (count >= all.length) return all;
  return Array.from(
    { length: count },
    (_, index) => all[Math.round((index * (all.length - 1)) / Math.max(1, count - 1))],
  );
}

function canRecompute({ recompute, metadata }: Target): boolean {
  return recompute !== undefined && !metadata.lacks?.recompute;
}

/**
 * Checks one cache: first each entry against a recomputation from the other entries, and then each call against a
 * recomputation with no cache.
 *
 * Each slice is a separate task, so no other application code runs in its microtasks, and the caches stay isolated
 * while an async function awaits other memoized calls.
 */
export class Verifier {
  readonly report: Verification;
  readonly #target: Target;
  readonly #rerunner: Rerunner | undefined;
  readonly #deadline: number;
  readonly #entryCheck: EntryCheck;
  #uncachedCheck: UncachedCheck | undefined;

  /**
   * @param sample The number of entries to check, or null for all.
   * @param uncachedMilliseconds The part of `milliseconds` that the recomputations with no cache may take.
   */
  constructor(
    target: Target,
    sample: number | null,
    milliseconds: number,
    readonly uncachedMilliseconds: number = milliseconds,
  ) {
    this.#target = target;
    this.#deadline = performance.now() + milliseconds;
    this.#rerunner = createRerunner(target);
    if (!this.#rerunner) requireFeature(target, 'recompute');
    this.#rerunner?.refresh?.();
    // Initial, edited and pending entries have no computed result to compare.
    const computed = target
      .list()
      .filter(({ flags }) => !(flags & (PENDING | PINNED)) && (flags & ORIGIN_BITS) !== FROM_PANEL);
    const chosen = canRecompute(target) ? sampleEvenly(computed, sample ?? Infinity) : [];
    this.report = {
      state: 'running',
      entries: canRecompute(target) ? computed.length : 0,
      chosen: chosen.length,
      checked: 0,
      unknown: 0,
      differing: 0,
      skipped: 0,
      differences: [],
      disturbed: [],
      escaped: false,
    };
    this.#entryCheck = new EntryCheck(target, this.#rerunner, this.report, chosen);
    this.#schedule(0);
  }

  /** Whether the function of `target` can be run again, with its cache or without it. */
  static canVerify(target: Target): boolean {
    const rerunner = createRerunner(target);
    return canRecompute(target) || (rerunner !== undefined && !rerunner.noBypassReason);
  }

  cancel(): void {
    this.#finish('cancelled');
  }

  #schedule(delay: number): void {
    getUnpatchedSetTimeout()(() => this.#runSlice().catch(() => this.#finish('failed')), delay);
  }

  async #runSlice(): Promise<void> {
    const { report } = this;
    const entryCheck = this.#entryCheck;
    if (report.state !== 'running') return;
    if (performance.now() < this.#deadline) {
      if (entryCheck.canRun) await this.#runIsolated((end) => entryCheck.runStep(end));
      else if (this.#uncachedCheck) await this.#runIsolated((end) => this.#uncachedCheck?.runStep(end));
    }
    if (entryCheck.isDone && !report.uncached) {
      const deadline = Math.min(this.#deadline, performance.now() + this.uncachedMilliseconds);
      this.#uncachedCheck = planUncachedCheck(entryCheck, deadline);
    }
    if (entryCheck.isDone && this.#uncachedCheck?.isDone !== false) this.#finish('done');
    else if (performance.now() >= this.#deadline) this.#finish(entryCheck.isDone ? 'done' : 'out-of-time');
    else this.#schedule(entryCheck.canRun || entryCheck.isDone ? 0 : AWAITED_POLL_MILLISECONDS);
  }

  async #runIsolated(runStep: (end: number) => Promise<void> | void): Promise<void> {
    const { report } = this;
    const start = performance.now();
    this.#rerunner?.refresh?.();
    const guard = new ValueGuard(this.#target, this.#rerunner);
    const { unrestorableReason } = guard;
    if (unrestorableReason && !guard.canRun) {
      this.#skipAllChecks(unrestorableReason);
      return;
    }
    const restore = this.#rerunner?.preserve?.();
    let release: (() => string[]) | undefined;
    let showValues: (() => void) | undefined;
    try {
      release = isolateCaches({
        onAccess: (cache, key) => {
          if (cache.metadata === this.#target.metadata && !report.uncached)
            this.#entryCheck.recordLookup(key);
        },
        onHit: (cache, value) => guard.recordHit(cache, value),
      });
      if (unrestorableReason && !report.uncached) showValues = this.#hideValues(unrestorableReason);
      const length = Math.max(SLICE_MILLISECONDS, (performance.now() - start) * MIN_WORK_TO_SETUP_RATIO);
      await runStep(Math.min(this.#deadline, performance.now() + length));
    } finally {
      showValues?.();
      const disturbed = [...guard.restore(), ...(release?.() ?? [])];
      restore?.();
      report.disturbed = [...new Set([...report.disturbed, ...disturbed])].slice(0, MAX_DIFFERENCES);
    }
  }

  /**
   * Until the result is called the cache is empty, so the function cannot get its values. A recomputation that calls
   * the function again needs them, and ends the check of the entries.
   */
  #hideValues(reason: string): (() => void) | undefined {
    return this.#rerunner?.bypass({
      isBypassing: false,
      onCall: () => this.#entryCheck.abandon(reason),
      onResult(): void {},
      onUnavoidableHit(): void {},
    });
  }

  #skipAllChecks(reason: string): void {
    this.#entryCheck.abandon(reason);
    this.#uncachedCheck = undefined;
    this.report.uncached ??= { calls: 0, agreeing: 0, isComplete: false };
    this.report.uncached.incompleteReason = reason;
  }

  #finish(state: Verification['state']): void {
    const { report } = this;
    const target = this.#target;
    if (report.state !== 'running') return;
    report.state = state;
    const deepest = this.#entryCheck.finish();
    const inconclusiveReason = deepest && target.fn && findUnrepeatableReason(target.fn);
    if (inconclusiveReason) report.inconclusiveReason = inconclusiveReason;
    else reportEntryResult(target, report, deepest);
    if (state === 'done') this.#uncachedCheck?.abandon();
    if (this.#uncachedCheck) reportUncachedResult(target, this.#uncachedCheck);
  }
}
