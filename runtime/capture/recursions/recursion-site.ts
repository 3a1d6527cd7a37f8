import { EventSink } from '../../adapters/recording/event-sink.js';
import { RateLimiter } from '../../adapters/recording/rate-limiter.js';
import { callStack, type Target, type TargetEntry } from '../../cache/probe.js';
import { register, registryListeners } from '../../cache/registry.js';
import { CALL_COUNTS, RECORDING_PAUSED } from '../../protocol/event-codes.js';
import { type CacheInfo, type CacheMetadata, FEATURES } from '../../protocol/events.js';
import { CallComparer } from './call-comparer.js';
import { RecursionCall, type RecursionCallSite } from './recursion-call.js';
import type { RecursionSpec } from './recursion-spec.js';

/** A quarter of a cache's rate, so that a script's sorts and tree walks do not fill the recording. */
const TOKENS_PER_CALL = 4;

const UNSUPPORTED_FEATURES: CacheMetadata['lacks'] = Object.fromEntries(
  FEATURES.filter((feature) => feature !== 'calls').map((feature) => [
    feature,
    'This function has no cache.',
  ]),
);

/** The sites whose counts have changed since their last CALL_COUNTS event. */
const changedSites = new Set<RecursionSite>();

/** Reports the counts of all recursions, without waiting for the end of the running task. */
export function publishCallCounts(): void {
  for (const site of changedSites) site.publishCounts();
}

/**
 * A recursive function that has no cache. The transformed function calls `count`, which is small enough to be inlined,
 * and then `enter` if the call is to be recorded or compared. Its `Target` is a cache that is never used.
 */
export class RecursionSite extends EventSink implements Target, RecursionCallSite {
  readonly metadata: CacheMetadata;
  current: RecursionCall | undefined;
  pendingCount = 0;
  readonly #limiter = new RateLimiter(() => this.#endTask());
  readonly #comparer: CallComparer;
  #callCount = 0;
  #recordedCount = 0;
  /** Whether `count` must leave the call to `enter`, and whether it must first call `#markChanged`. */
  #isTracking = true;
  #isChanged = false;
  #isRecording = true;
  #isRegistered = false;
  /** The arguments of an outermost call that is not yet known to be recursive. */
  #unconfirmedArguments: unknown[] | undefined;
  /** A running call that repeats an earlier one. So do all the calls under it, which are therefore only counted. */
  #repeatedCall: RecursionCall | undefined;

  constructor(readonly spec: RecursionSpec) {
    super();
    this.#comparer = new CallComparer(spec);
    this.metadata = {
      ...spec.metadata,
      kind: 'function',
      library: 'hand-written',
      lacks: UNSUPPORTED_FEATURES,
    };
  }

  /** Counts a call. Returns whether it needs `enter`. */
  count(): boolean {
    if (!this.#isChanged && !this.#beginCounting()) return false;
    this.#callCount++;
    return this.#isTracking;
  }

  enter(...values: unknown[]): RecursionCall {
    const comparer = this.#comparer;
    const call = new RecursionCall(this, this.current, this.#callCount);
    if (this.current === undefined && this.pendingCount === 0) {
      comparer.run++;
      this.#isRecording ||= !this.#limiter.isExceeded;
    }
    if (this.#isRecording) this.#record(call, this.spec.hasOwner ? values.slice(1) : values);
    if (comparer.isActive) {
      call.node = comparer.compareArguments(values);
      call.novelty = comparer.novelty;
    }
    if (!this.#isRecording && this.pendingCount === 0 && !this.spec.isAsync) {
      if (call.node && comparer.isRepeat(call.node)) this.#repeatedCall = call;
      this.#isTracking = comparer.isActive && this.#repeatedCall === undefined;
    }
    this.current = call;
    return call;
  }

  completeCall(call: RecursionCall, result: unknown, hasFailed: boolean): void {
    const comparer = this.#comparer;
    const nestedCount = this.#callCount - call.number;
    this.#unconfirmedArguments = undefined;
    // After a stack overflow, the repeated call may have been unable to report its end.
    if (this.#repeatedCall && this.#repeatedCall.number >= call.number) {
      if (!hasFailed && call === this.#repeatedCall) comparer.countNestedRepeats(call.novelty, nestedCount);
      this.#repeatedCall = undefined;
      this.#isTracking = true;
    }
    if (!this.#isChanged) this.#markChanged();
    if (hasFailed || !call.node) return;
    if (nestedCount > 0) comparer.countComputation(call.novelty);
    comparer.compareResult(call.node, result);
  }

  /** Emits a CALL_COUNTS event. */
  publishCounts(flags = 0): void {
    if (this.isMuted) return;
    this.#isChanged = false;
    changedSites.delete(this);
    const { distinctCount } = this.#comparer;
    this.report(CALL_COUNTS | this.#comparer.flags | flags, undefined, undefined, 0, {
      calls: this.#callCount,
      recordedCalls: this.#recordedCount,
      ...(distinctCount !== undefined && { distinctCalls: distinctCount }),
    });
  }

  info(): CacheInfo {
    return { hits: 0, misses: 0, evictions: 0, size: 0, maxSize: 0 };
  }

  /** A snapshot does not hold the counts, so they follow it. */
  list(): TargetEntry[] {
    this.#markChanged();
    return [];
  }

  isolate(): () => void {
    const { isMuted } = this;
    this.isMuted = true;
    this.#isChanged = false;
    return () => {
      this.isMuted = isMuted;
    };
  }

  #beginCounting(): boolean {
    if (this.isMuted || registryListeners.size === 0) return false;
    this.#markChanged();
    return true;
  }

  #markChanged(): void {
    this.#limiter.beginTask();
    changedSites.add(this);
    this.#isChanged = true;
  }

  #record(call: RecursionCall, args: unknown[]): void {
    if (!this.#isRegistered && !this.#register(call, args)) return;
    if (this.spec.unlimited || !this.#limiter.exceedsRateLimit(TOKENS_PER_CALL)) {
      this.#recordedCount++;
      call.startRecording(args);
      return;
    }
    this.#isRecording = false;
    this.publishCounts(RECORDING_PAUSED);
  }

  /** Registers the function, unless it has yet to prove that it calls itself. */
  #register(call: RecursionCall, args: unknown[]): boolean {
    if (this.spec.isUnconfirmed && !call.parent) {
      this.#unconfirmedArguments = args;
      return false;
    }
    this.#isRegistered = true;
    register(this, this);
    if (call.parent && this.#unconfirmedArguments) this.#record(call.parent, this.#unconfirmedArguments);
    return true;
  }

  #endTask(): void {
    // On a full stack, a call may have been unable to report its end.
    if (this.current) callStack.depth = 0;
    this.current = this.#repeatedCall = this.#unconfirmedArguments = undefined;
    this.#isTracking = true;
    // An async recursion ends a task with every await.
    if (this.pendingCount === 0 && changedSites.has(this)) this.publishCounts();
    this.#isChanged = false;
  }
}

/** Called once for each recursive function that the transform found, as its module loads. */
export function createRecursionSite(spec: RecursionSpec): RecursionSite {
  return new RecursionSite(spec);
}
