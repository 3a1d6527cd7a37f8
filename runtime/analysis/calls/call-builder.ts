import * as Code from '../../protocol/event-codes.js';
import { type CacheEvent, createEmptyEvent, type Preview } from '../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import { CONTRADICTION, replay } from '../../replay/replay.js';
import type { Timeline } from '../../replay/timeline.js';
import { AsyncCallTracker, storesPromise } from './async-call-tracker.js';
import { CallColumns } from './call-columns.js';
import {
  CALL_COMPLETIONS,
  CALL_KINDS,
  CALLER_MISSING,
  type CallCompletion,
  type CallKind,
  CHILDREN_MISSING,
  LATE,
  NO_CALL,
  REPEATED,
  UNCACHED,
} from './call-kinds.js';
import { MissClassifier } from './miss-classifier.js';

/** Data of trimmed events is freed once per this many events, so that pruning is amortized O(1) per event. */
const PRUNE_DISTANCE = 1 << 18;
/** The rounding error allowed between a call's start time and its end time minus its duration. */
const CLOCK_TOLERANCE_MS = 0.05;

interface OpenCall {
  id: number;
  depth: number;
  level: number;
  cache: number;
  identity: KeyId;
  time: number;
  /** Whether the call has put a promise in its entry. */
  hasStored?: boolean;
}

/** Converts the events of one source to rows of calls, ordered by start. */
export class CallBuilder {
  readonly columns = new CallColumns();
  readonly asyncCalls = new AsyncCallTracker();
  /** One past the id of the last call that is LATE or descends from a LATE call. */
  lateEnd = 0;
  /** How many promises have settled. */
  settledCount = 0;
  maxLevel = 0;
  #isInLateCall = false;
  /** The index of the next event to read. */
  position = 0;
  #openCalls: OpenCall[] = [];
  /** Calls that were open at a gap. Their end events may still arrive, but they get no more children. */
  #interruptedCalls: OpenCall[] = [];
  /** By cache id; null for a cache that makes no calls in this source. */
  readonly #classifiers = new Map<number, MissClassifier | null>();
  #classifiersStart = 0;
  #prunedAt = 0;

  constructor(
    readonly timeline: Timeline,
    readonly source: number,
  ) {}

  /** Reads the events up to but not including `end`. */
  readEvents(end: number): void {
    const { log } = this.timeline;
    if (this.position < log.start) {
      this.#interruptCalls(this.position);
      this.#classifiers.clear();
      this.position = this.#classifiersStart = log.start;
    }
    const event = createEmptyEvent();
    let cache = 0;
    let classifier: MissClassifier | null = null;
    for (let index = this.position; index < end; index++) {
      if (log.getKind(index) === Code.GAP) {
        if (log.getCacheId(index) === this.source) this.#processGap(index);
        continue;
      }
      if (log.getCacheId(index) !== cache) {
        cache = log.getCacheId(index);
        classifier = this.#getClassifier(cache);
      }
      if (classifier === null) continue;
      const slot = log.getSlot(index);
      if (slot === CONTRADICTION) classifier.recordGap(index);
      else if (Code.invalidatesEntries(log.getCode(index))) this.#processCacheGap(cache, classifier, index);
      replay(classifier.state, log.read(index, event), slot);
      this.#processEvent(event, index, classifier);
    }
    this.position = Math.max(this.position, end);
  }

  /** Frees the data of trimmed events. `first` is the id of the oldest call that is still in the log. */
  prune(first: number): void {
    const { start } = this.timeline.log;
    if (start - this.#prunedAt < PRUNE_DISTANCE) return;
    this.#prunedAt = start;
    this.columns.dropBefore(first);
    this.asyncCalls.dropBefore(first);
    for (const [cache, classifier] of this.#classifiers) {
      if (this.timeline.caches.has(cache)) classifier?.dropBefore(start);
      else this.#classifiers.delete(cache);
    }
  }

  #getClassifier(cache: number): MissClassifier | null {
    let classifier = this.#classifiers.get(cache);
    if (classifier === undefined) {
      const meta = this.timeline.caches.get(cache);
      const start = Math.max(this.#classifiersStart, this.timeline.log.start);
      const makesCalls = meta?.source.id === this.source && meta.kind === 'function';
      const state = makesCalls ? this.timeline.computeState(cache, start) : undefined;
      classifier = state ? new MissClassifier(state, start) : null;
      this.#classifiers.set(cache, classifier);
    }
    return classifier;
  }

  #processEvent(event: CacheEvent, index: number, classifier: MissClassifier): void {
    const { code, key } = event;
    const kind = code & Code.KIND_BITS;
    if (!(code & Code.CALL) || key === undefined) {
      classifier.processEvent(event, index);
      this.#processNonCallEvent(event, kind, index);
    } else if (kind === Code.ENTER) {
      this.#beginCall(event, index, 'base');
      if (this.timeline.caches.get(event.cache)?.uncached) {
        const isRepeated = classifier.classifyMiss(key, index) === 'again';
        this.#setFlag(this.columns.end - 1, isRepeated ? UNCACHED | REPEATED : UNCACHED);
      }
    } else if (kind === Code.HIT) {
      event.value = event.fields?.served ?? classifier.state.values[this.timeline.log.getSlot(index)];
      this.#beginCall(event, index, 'hit');
    } else if (kind === Code.MISS) {
      const missKind = classifier.classifyMiss(key, index);
      this.#beginCall(event, index, code & Code.REFRESH ? 'refresh' : missKind);
    } else if (Code.endsCall(kind)) {
      this.#processCallEnd(event, index);
    }
  }

  /** Processes an event that neither begins nor ends a call on the stack. */
  #processNonCallEvent(event: CacheEvent, kind: number, index: number): void {
    const { asyncCalls } = this;
    if (kind === Code.FINISH) {
      asyncCalls.recordSettlement(event, index);
      this.settledCount++;
    } else if (kind === Code.CALL_COUNTS && event.code & Code.RECORDING_PAUSED) {
      this.#flagUnfinishedCalls(event.cache);
    } else if (kind === Code.CLEAR || kind === Code.SNAPSHOT) asyncCalls.clearEntries(event.cache);
    else if (kind === Code.PUT || Code.isRemoval(kind)) asyncCalls.recordEntryChange(event);
    if (kind !== Code.PUT || (event.code & Code.ORIGIN_BITS) !== Code.FROM_COMPUTATION) return;
    const call = this.#openCalls.at(-1);
    if (call?.cache === event.cache && call.identity === getKeyIdentity(event.key as KeyId))
      call.hasStored = storesPromise(event.code, event.value);
    else asyncCalls.recordLatePut(event, index);
  }

  /** The calls of `cache` that are on the stack or unsettled will have children that are not recorded. */
  #flagUnfinishedCalls(cache: number): void {
    const { columns, timeline } = this;
    for (const id of [...this.#openCalls.map((call) => call.id), ...this.asyncCalls.getUnsettledCalls()]) {
      const start = id < columns.first ? -1 : columns.startEvent[id - columns.first];
      if (start >= timeline.log.start && timeline.log.getCacheId(start) === cache)
        this.#setFlag(id, CHILDREN_MISSING);
    }
  }

  #beginCall(event: CacheEvent, index: number, kind: CallKind): void {
    const { columns } = this;
    const { depth, cache, time } = event;
    if (event.code & Code.ENTERED && this.#recordLookup(event, index, kind)) return;
    this.#unwindStack(depth, index);
    const parent = this.#openCalls.at(-1);
    const parentNumber = parent ? undefined : event.fields?.parent;
    const asyncParent =
      parentNumber === undefined ? NO_CALL : (this.asyncCalls.findCallByNumber(parentNumber) ?? NO_CALL);
    const isLate = asyncParent >= columns.first;
    const level = isLate ? columns.level[asyncParent - columns.first] + 1 : (parent?.level ?? -1) + 1;
    const id = columns.end;
    const row = columns.addRow();
    columns.startEvent[row] = columns.lookupEvent[row] = index;
    columns.parent[row] = parent ? parent.id : asyncParent;
    columns.level[row] = level;
    this.maxLevel = Math.max(this.maxLevel, level);
    columns.kind[row] = CALL_KINDS.indexOf(kind);
    if (!parent) this.#isInLateCall = isLate;
    if (this.#isInLateCall) this.lateEnd = id + 1;
    if (isLate) columns.flags[row] = LATE;
    else if (parentNumber !== undefined || depth !== (parent ? parent.depth + 1 : 0)) {
      columns.flags[row] = CALLER_MISSING;
      if (parent) this.#setFlag(parent.id, CHILDREN_MISSING);
    }
    if (kind === 'hit') {
      this.#recordCompletion(id, 'returned', index, 0, event.value);
      columns.subtreeEnd[row] = id + 1;
      this.asyncCalls.recordHit(id, event);
    } else {
      columns.endEvent[row] = columns.subtreeEnd[row] = Number.POSITIVE_INFINITY;
      columns.totalTime[row] = Number.NaN;
      this.#openCalls.push({ id, depth, level, cache, identity: getKeyIdentity(event.key as KeyId), time });
    }
  }

  /** Records the hit or miss of an open call. Returns false if the call's start is not in the history. */
  #recordLookup(event: CacheEvent, index: number, kind: CallKind): boolean {
    const { columns } = this;
    this.#unwindStack(event.depth + 1, index);
    const call = this.#openCalls.at(-1);
    if (call?.depth !== event.depth) return false;
    call.cache = event.cache;
    call.identity = getKeyIdentity(event.key as KeyId);
    if (call.id >= columns.first) {
      columns.lookupEvent[call.id - columns.first] = index;
      columns.kind[call.id - columns.first] = CALL_KINDS.indexOf(kind);
    }
    if (kind !== 'hit') return true;
    // A hit does not read the clock, so its timestamp is only that of the preceding event.
    this.#closeCall('returned', index, Math.max(0, event.time - call.time), event.value);
    this.asyncCalls.recordHit(call.id, event);
    return true;
  }

  #processCallEnd(event: CacheEvent, index: number): void {
    const { code, depth, amount } = event;
    const threw = (code & Code.KIND_BITS) === Code.THROW;
    const completion = threw ? 'threw' : code & Code.PENDING ? 'async' : 'returned';
    this.#unwindStack(depth + 1, index);
    const call = this.#openCalls.at(-1);
    const interruptedCall = this.#interruptedCalls.at(-1);
    if (call && isEndOfCall(call, event)) {
      this.#closeCall(completion, index, amount, event.value);
      this.#trackContinuation(call, event);
    } else if (interruptedCall && isEndOfCall(interruptedCall, event)) {
      // The gap could hide this call's end and the start of an identical call. The duration reveals that
      // case.
      if (!(Math.abs(event.time - amount - interruptedCall.time) > CLOCK_TOLERANCE_MS)) {
        this.#recordCompletion(interruptedCall.id, completion, index, amount, event.value);
        this.#trackContinuation(interruptedCall, event);
      }
    }
    this.#unwindStack(depth, index);
  }

  /** Records a call that has left the stack and may continue asynchronously. */
  #trackContinuation({ id, hasStored = false }: OpenCall, event: CacheEvent): void {
    const { code, fields } = event;
    if (code & Code.PENDING && !(code & Code.FOLLOWED)) this.#setFlag(id, CHILDREN_MISSING);
    if (fields?.call === undefined) return;
    this.asyncCalls.setCallNumber(id, fields.call);
    if (code & Code.PENDING) this.asyncCalls.recordReturn(id, event, hasStored);
  }

  /** Closes the calls at `depth` or deeper: an event at `depth` proves that they ended, even if unreported. */
  #unwindStack(depth: number, index: number): void {
    while ((this.#openCalls.at(-1)?.depth ?? -1) >= depth) this.#closeCall('lost', index - 1, Number.NaN);
    while ((this.#interruptedCalls.at(-1)?.depth ?? -1) >= depth) this.#interruptedCalls.pop();
  }

  #closeCall(completion: CallCompletion, index: number, total: number, result?: Preview): void {
    const { columns } = this;
    const { id } = this.#openCalls.pop() as OpenCall;
    if (id < columns.first) return;
    columns.subtreeEnd[id - columns.first] = columns.end;
    this.#recordCompletion(id, completion, index, total, result);
    if (completion === 'lost') this.#setFlag(id, CHILDREN_MISSING);
  }

  #recordCompletion(
    id: number,
    completion: CallCompletion,
    index: number,
    total: number,
    result?: Preview,
  ): void {
    const { columns } = this;
    const row = id - columns.first;
    if (row < 0) return;
    columns.completion[row] = CALL_COMPLETIONS.indexOf(completion);
    columns.endEvent[row] = index;
    columns.totalTime[row] = total;
    columns.results[row] = result;
    const parentRow = columns.parent[row] - columns.first;
    // An untimed call makes its parent's self time unknown too.
    const addsToParent = total > 0 || (Number.isNaN(total) && completion !== 'lost');
    if (parentRow >= 0 && addsToParent && !(columns.flags[row] & LATE)) columns.childTime[parentRow] += total;
  }

  #setFlag(id: number, flag: number): void {
    if (id >= this.columns.first) this.columns.flags[id - this.columns.first] |= flag;
  }

  #processGap(index: number): void {
    this.#interruptCalls(index);
    for (const classifier of this.#classifiers.values()) classifier?.recordGap(index);
  }

  /**
   * Interrupts the outermost open call of `cache` and its descendants; its ancestors stay open. The innermost
   * call may be the parent of the dropped calls, so it is interrupted if `cache` has no open call.
   */
  #processCacheGap(cache: number, classifier: MissClassifier, index: number): void {
    const outermost = this.#openCalls.findIndex((call) => call.cache === cache);
    this.#interruptCalls(index, outermost < 0 ? Math.max(0, this.#openCalls.length - 1) : outermost);
    const enclosingCall = this.#openCalls.at(-1);
    if (enclosingCall) this.#setFlag(enclosingCall.id, CHILDREN_MISSING);
    classifier.recordGap(index);
  }

  /** @param keptCount The number of outermost calls that stay open. */
  #interruptCalls(index: number, keptCount = 0): void {
    this.asyncCalls.clearEntries();
    for (const id of this.asyncCalls.getUnsettledCalls()) this.#setFlag(id, CHILDREN_MISSING);
    this.#interruptedCalls = this.#interruptedCalls.concat(this.#openCalls.slice(keptCount));
    while (this.#openCalls.length > keptCount) this.#closeCall('lost', index, Number.NaN);
  }
}

function isEndOfCall(call: OpenCall, { depth, cache, key }: CacheEvent): boolean {
  return call.depth === depth && call.cache === cache && call.identity === getKeyIdentity(key as KeyId);
}
