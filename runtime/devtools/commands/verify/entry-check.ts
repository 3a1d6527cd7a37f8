import type { Rerunner } from '../../../adapters/recording/rerunner.js';
import type { Target, TargetEntry } from '../../../cache/probe.js';
import { UnrepeatableCallError } from '../../../cache/unrepeatable-call-error.js';
import { describeKey } from '../../../capture/values/describe-key.js';
import { openProxy } from '../../../capture/values/open-proxy.js';
import { previewValue } from '../../../capture/values/preview.js';
import { isPromise } from '../../../memoize/async/promise-checks.js';
import { type Difference, MAX_DIFFERENCES, type Verification } from '../../../protocol/commands.js';
import { getKeyIdentity, type KeyId } from '../../../protocol/key-id.js';
import { findEntry } from '../key-index.js';
import { sortDeepestFirst } from './deepest-first.js';
import { compareResults } from './same-result.js';

/** A promise that is pending after this many microtasks is assumed to wait for a timer or I/O. */
const MAX_MICROTASKS = 300;
const MAX_PENDING_RESULTS = 8;

export interface StaleEntry {
  entry: TargetEntry;
  difference: Difference;
  /** The entry holds the recomputed result, but a hit returns something else. */
  isMisread: boolean;
}

/**
 * Recomputes a function's entries and compares each result with the stored value. Nested calls are served from the
 * caches, so a differing entry is itself stale, not merely derived from a stale one.
 */
export class EntryCheck {
  /** By the key of each recomputed entry, the keys that it requested. */
  readonly inputs: Map<KeyId, KeyId[]> = new Map();
  /** The keys of the entries whose recomputed result is the stored value. */
  readonly agreeingKeys: Set<KeyId> = new Set();
  /** The unchecked entries, oldest last. */
  readonly #queue: TargetEntry[];
  readonly #differing = new Map<KeyId, StaleEntry>();
  #requestedKeys: KeyId[] = [];
  #awaited = 0;
  #abandonReason: string | undefined;

  /** @param entries Newest first. */
  constructor(
    readonly target: Target,
    readonly rerunner: Rerunner | undefined,
    readonly report: Verification,
    entries: TargetEntry[],
  ) {
    this.#queue = [...entries];
  }

  get canRun(): boolean {
    return this.#queue.length > 0 && this.#awaited < MAX_PENDING_RESULTS;
  }

  get isDone(): boolean {
    return this.#queue.length === 0 && this.#awaited === 0;
  }

  /** The running recomputation has looked `key` up. */
  recordLookup(key: unknown): void {
    this.#requestedKeys.push(getKeyIdentity(describeKey(key, this.target.metadata)));
  }

  /** Skips every entry that has not been compared yet, including one that is being recomputed. */
  abandon(reason: string): void {
    this.#abandonReason = this.report.skipReason = reason;
    this.report.skipped += this.#queue.splice(0).length;
  }

  /** Works until about `end`. The caches must be isolated. */
  async runStep(end: number): Promise<void> {
    const endTracing = this.rerunner?.traceLookups?.((key) => this.recordLookup(key));
    try {
      do {
        const awaited = this.#awaited;
        const isSettled = this.#rerun(this.#queue.pop() as TargetEntry);
        for (let iteration = 0; !isSettled() && iteration < MAX_MICROTASKS; iteration++) await undefined;
        this.report.escaped ||= this.#awaited > awaited;
      } while (this.canRun && performance.now() < end);
    } finally {
      this.#requestedKeys = [];
      endTracing?.();
    }
  }

  /** Completes the report, and returns the difference that says most about the cause. The caches must not be isolated. */
  finish(): StaleEntry | undefined {
    const { target, report } = this;
    // The application may have removed or replaced an entry between slices.
    const isCurrent = ({ key, value }: TargetEntry): boolean => {
      const now = findEntry(target, describeKey(key, target.metadata));
      return now !== undefined && Object.is(now.value, value);
    };
    const stale = new Map([...this.#differing].filter(([, { entry }]) => isCurrent(entry)));
    const listed = sortDeepestFirst([...stale.keys()], this.inputs)
      .slice(0, MAX_DIFFERENCES)
      .flatMap((id) => stale.get(id) ?? []);
    report.differing = stale.size;
    report.differences = listed.map(({ difference }) => difference);
    return listed.find(({ isMisread }) => isMisread) ?? listed[0];
  }

  /** Recomputes `entry`. Returns a function that reports whether the result has settled. */
  #rerun(entry: TargetEntry): () => boolean {
    const key = describeKey(entry.key, this.target.metadata);
    let isSettled = false;
    let served = entry.value;
    const settle =
      (threw: boolean) =>
      (value: unknown): void => {
        isSettled = true;
        this.#awaited--;
        if (this.report.state !== 'running') return;
        if (this.#abandonReason) this.report.skipped++;
        else this.#compareResult(entry, key, served, value, threw);
      };
    this.#awaited++;
    let value: unknown;
    try {
      this.#requestedKeys = [];
      this.inputs.set(getKeyIdentity(key), this.#requestedKeys);
      value = this.target.recompute?.(entry.key);
      // A table may store a result in another form, such as 1 or 2 for a boolean, which a hit converts back.
      if (this.rerunner?.getServedValue && !isPromise(value)) {
        this.#requestedKeys = [];
        served = this.rerunner.getServedValue(entry.key);
      }
    } catch (error) {
      if (error instanceof UnrepeatableCallError) this.#skip(error.message);
      else settle(true)(error);
      return () => true;
    }
    try {
      // The built-in `then` throws unless `value` is a native promise, so no thenable is called.
      Promise.prototype.then.call(value, settle(false), settle(true));
    } catch {
      settle(false)(value);
    }
    return () => isSettled;
  }

  #skip(reason: string): void {
    this.#awaited--;
    this.report.skipped++;
    this.report.skipReason ??= reason;
  }

  #compareResult(entry: TargetEntry, key: KeyId, served: unknown, value: unknown, threw: boolean): void {
    const outcome = threw ? 'different' : compareResults(served, value);
    this.report.checked++;
    if (outcome === 'same') this.agreeingKeys.add(getKeyIdentity(key));
    if (outcome === 'unknown') this.report.unknown++;
    if (outcome !== 'different') return;
    const [stored, now] = [served, value].map((result) => previewValue(result, openProxy));
    const difference = { key, stored, now, threw };
    const isMisread = !threw && compareResults(entry.value, value) === 'same';
    this.report.differing = this.#differing.set(getKeyIdentity(key), { entry, difference, isMisread }).size;
  }
}
