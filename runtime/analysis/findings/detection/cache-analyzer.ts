// Looking keys up is the expensive part of detection, so it is done on samples: runs of consecutive accesses.
// After a sample, sampling pauses for PAUSE_MS or for PAUSE_RATIO times as many accesses, whichever ends first.
// Only a very busy cache has accesses outside its samples.

import * as Code from '../../../protocol/event-codes.js';
import type { CacheDescriptor, CacheEvent, Notice } from '../../../protocol/events.js';
import type { KeyId } from '../../../protocol/key-id.js';
import type { CacheState } from '../../../replay/cache-state.js';
import type { Call } from './call-stack.js';
import { ComputationTracker } from './computation-tracker.js';
import {
  type CacheDetector,
  type CacheHooks,
  createHookTable,
  type Evidence,
  type HookTable,
} from './detector.js';
import { VerificationTracker } from './verification-tracker.js';

const MIN_SAMPLE_LENGTH = 32_768;
const MAX_SAMPLE_LENGTH = 524_288;
const SAMPLE_LENGTH_PER_ENTRY = 8;
const PAUSE_RATIO = 7;
const PAUSE_MS = 1000;
/** Until a sample reaches this fraction of its length, the evidence of the previous sample is reported. */
const CONCLUSIVE_RATIO = 0.75;
/** This many reads of a key directly after its miss and put belong to that one lookup. */
const MAX_READ_BACKS = 2;
const MAX_READ_BACK_DELAY_MS = 1;

/** A span of accesses, and the detectors that observe it. */
interface Scope {
  hits: number;
  misses: number;
  readonly detectors: CacheDetector<Evidence>[];
}

interface Sample extends Scope {
  readonly length: number;
  readonly startTime: number;
}

type DetectorFactory = (scope: 'cache' | 'sample') => CacheDetector<Evidence>[];

function isConclusive({ hits, misses, length }: Sample): boolean {
  return hits + misses >= length * CONCLUSIVE_RATIO;
}

/** Dispatches the events of one cache to its detectors, and starts and ends its samples. */
export class CacheAnalyzer {
  isCollected = false;
  readonly #createDetectors: DetectorFactory;
  readonly #groupHooks: CacheHooks[];
  readonly #lifetime: Scope;
  readonly #computations: ComputationTracker;
  readonly #verification = new VerificationTracker();
  #sample: Sample | undefined;
  /** Undefined until a sample has ended. */
  #lastSampleEvidence: Evidence[] | undefined;
  #remainingPausedAccesses = 0;
  #pauseEndTime = 0;
  /** The depth and event index of this cache's outermost running call. */
  #outerDepth = -1;
  #outerCallIndex = Number.POSITIVE_INFINITY;
  #isRecursive = false;
  #lastPutKey: KeyId | undefined;
  #lastPutTime = 0;
  #remainingReadBacks = 0;
  #hooks: HookTable;

  constructor(
    readonly meta: CacheDescriptor,
    readonly head: CacheState,
    createDetectors: DetectorFactory,
    groupHooks: CacheHooks[],
  ) {
    this.#createDetectors = createDetectors;
    this.#groupHooks = groupHooks;
    this.#computations = new ComputationTracker(meta);
    this.#lifetime = { hits: 0, misses: 0, detectors: createDetectors('cache') };
    this.#hooks = this.#createHookTable();
  }

  get isVerified(): boolean {
    return this.#verification.hasResult;
  }

  /** The number of keys that the current sample stores. */
  get keyCount(): number {
    const detectors = this.#sample?.detectors ?? [];
    return detectors.reduce((sum, { keyCount = 0 }) => sum + keyCount, this.#computations.keyCount);
  }

  /** @param call The call that the event starts, ends or stores the result of. */
  processEvent(event: CacheEvent, index: number, call: Call | undefined): void {
    const kind = event.code & Code.KIND_BITS;
    for (const detector of this.#hooks.onEvent) detector.onEvent(event, index);
    if (Code.isAccess(kind) || kind === Code.ENTER) {
      if (call) for (const detector of this.#hooks.onCallStart) detector.onCallStart(event, call);
      if (kind === Code.ENTER) this.#isRecursive ||= this.#outerDepth >= 0 && event.depth > this.#outerDepth;
      else this.#processAccess(event, index, call);
    } else if (Code.endsCall(kind)) {
      const isOuter = event.depth <= this.#outerDepth;
      if (isOuter) this.#outerDepth = -1;
      for (const detector of this.#hooks.onCallEnd) detector.onCallEnd(event, call, isOuter);
    } else if (kind === Code.FINISH) {
      for (const detector of this.#hooks.onCallFinish) detector.onCallFinish(event);
    } else if (kind === Code.NOTICE) {
      for (const detector of event.detail ? this.#hooks.onNotice : [])
        detector.onNotice(event.detail as Notice, event.key, index);
    } else if (!Code.isEntryEvent(kind)) {
      this.#processCacheChange(event);
    } else {
      if (kind === Code.PUT) {
        this.#lastPutKey = event.key;
        this.#lastPutTime = event.time;
        this.#remainingReadBacks = this.meta.kind === 'cache' ? MAX_READ_BACKS : 0;
      }
      for (const detector of this.#hooks.onEntryChange) detector.onEntryChange(event, index);
    }
    if (this.#sample) this.#computations.processEvent(event, index, call, this.#outerCallIndex, this.#hooks);
  }

  /** @param event A gap of the cache's source. */
  processGap(event: CacheEvent, index: number): void {
    for (const detector of this.#hooks.onEvent) detector.onEvent(event, index);
    this.interrupt();
  }

  recordDelegation(missIndex: number): void {
    for (const detector of this.#hooks.onMissDelegated) detector.onMissDelegated(missIndex);
  }

  /** Events are missing here. The evidence so far is kept, but no key is tracked across the gap. */
  interrupt(): void {
    this.#outerDepth = -1;
    this.endSample();
  }

  /** Keeps the sample's evidence and frees its keys. */
  endSample(): void {
    const sample = this.#sample;
    if (sample === undefined) return;
    const evidence = this.#getSampleEvidence();
    if (evidence.length > 0 || isConclusive(sample)) this.#lastSampleEvidence = evidence;
    this.#remainingPausedAccesses = isConclusive(sample) ? sample.length * PAUSE_RATIO : 0;
    this.#pauseEndTime = sample.startTime + PAUSE_MS;
    this.#setSample(undefined);
  }

  listEvidence(): Evidence[] {
    return this.#verification.apply([...this.#getSampleEvidence(), ...this.#collectEvidence(this.#lifetime)]);
  }

  #getSampleEvidence(): Evidence[] {
    const sample = this.#sample;
    const usesCurrent = sample && (this.#lastSampleEvidence === undefined || isConclusive(sample));
    return usesCurrent ? this.#collectEvidence(sample) : (this.#lastSampleEvidence ?? []);
  }

  #collectEvidence({ hits, misses, detectors }: Scope): Evidence[] {
    const stats = { head: this.head, hits, misses, isRecursive: this.#isRecursive };
    return detectors.flatMap((detector) => detector.getEvidence(stats) ?? []);
  }

  #createHookTable(): HookTable {
    return createHookTable([
      this.#verification,
      ...this.#groupHooks,
      ...this.#lifetime.detectors,
      ...(this.#sample?.detectors ?? []),
    ]);
  }

  #setSample(sample: Sample | undefined): void {
    if (sample === this.#sample) return;
    this.#sample = sample;
    this.#computations.clear();
    this.#hooks = this.#createHookTable();
  }

  #startSampleIfDue(time: number): void {
    if (this.#remainingPausedAccesses-- > 0 && time < this.#pauseEndTime) return;
    const { maxSize } = this.head;
    const preferredLength = Number.isFinite(maxSize) ? maxSize * SAMPLE_LENGTH_PER_ENTRY : 0;
    const length = Math.min(Math.max(preferredLength, MIN_SAMPLE_LENGTH), MAX_SAMPLE_LENGTH);
    this.#setSample({
      hits: 0,
      misses: 0,
      detectors: this.#createDetectors('sample'),
      length,
      startTime: time,
    });
  }

  #processCacheChange(event: CacheEvent): void {
    const kind = event.code & Code.KIND_BITS;
    if (kind === Code.CLEAR || kind === Code.RESIZE) {
      this.#setSample(undefined);
      this.#lastSampleEvidence = undefined;
      this.#remainingPausedAccesses = 0;
    } else if (kind === Code.DISPOSED) {
      this.isCollected = (event.code & Code.COLLECTED) !== 0;
    } else if (kind === Code.SNAPSHOT || Code.invalidatesEntries(kind)) {
      this.interrupt();
    }
    for (const detector of this.#hooks.onCacheChange) detector.onCacheChange(event);
  }

  /** The last `get` of `if (!m.get(k)) m.set(k, v); return m.get(k)` hits, but saves no work. */
  #isReadBack(isHit: boolean, key: KeyId, time: number): boolean {
    const isReadBack =
      this.#remainingReadBacks > 0 &&
      isHit &&
      key === this.#lastPutKey &&
      time - this.#lastPutTime <= MAX_READ_BACK_DELAY_MS;
    this.#remainingReadBacks = isReadBack ? this.#remainingReadBacks - 1 : 0;
    return isReadBack;
  }

  #processAccess(event: CacheEvent, index: number, call: Call | undefined): void {
    const { code, key } = event;
    if (code & Code.REFRESH || key === undefined) return;
    const isHit = (code & Code.KIND_BITS) === Code.HIT;
    if (this.#isReadBack(isHit, key, event.time)) return;
    const depth = code & Code.CALL ? event.depth : -1;
    const isOuter = this.#outerDepth < 0 || depth <= this.#outerDepth;
    if (isOuter) {
      this.#outerDepth = isHit ? -1 : depth;
      this.#outerCallIndex = index;
    }
    this.#isRecursive ||= !isOuter;
    if (this.#sample === undefined) this.#startSampleIfDue(event.time);

    const access = {
      key,
      index,
      time: event.time,
      isHit,
      isOuter,
      depth,
      outerCallIndex: this.#outerCallIndex,
      call,
    };
    for (const detector of this.#hooks.onAccess) detector.onAccess(access);
    countAccess(this.#lifetime, isHit);
    const sample = this.#sample;
    if (sample && countAccess(sample, isHit) >= sample.length) this.endSample();
  }
}

/** Returns the new number of accesses in `scope`. */
function countAccess(scope: Scope, isHit: boolean): number {
  if (isHit) scope.hits++;
  else scope.misses++;
  return scope.hits + scope.misses;
}
