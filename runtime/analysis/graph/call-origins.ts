import * as Code from '../../protocol/event-codes.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import type { Timeline } from '../../replay/timeline.js';
import { CHILDREN_MISSING, NO_CALL } from '../calls/call-kinds.js';
import type { CallTree } from '../calls/call-tree.js';
import { matchesEventKey } from '../history/history-summary.js';

interface CallRecord {
  /** For a hit, the call that computed its value, or NO_CALL. */
  origin: number;
  /** The calls that it would take with no cache, itself included. NaN if unknown; partial until it ends. */
  uncachedCount: number;
  /** The index of the event that evicted its result. */
  evictionEvent: number;
}

/** Links each hit to the call that computed its value, and each computation to the eviction of its result. */
export class CallOrigins {
  /** The index of the next event to read. */
  position = 0;
  /** By call id minus `#firstCall`. */
  #records: CallRecord[] = [];
  #firstCall = 0;
  /** The innermost call that is running at `position`. */
  #runningCall = NO_CALL;
  /** By cache id and then by key, the call that computed the entry. */
  readonly #producers = new Map<number, Map<KeyId, number>>();

  constructor(readonly tree: CallTree) {}

  get timeline(): Timeline {
    return this.tree.timeline;
  }

  /** Reads at most `limit` of the events that the tree has read. */
  update(limit: number = Number.POSITIVE_INFINITY): this {
    const { tree } = this;
    this.#dropTrimmedCalls();
    const start = Math.max(this.position, this.timeline.log.start);
    const end = Math.min(tree.position, start + limit);
    for (let index = start; index < end; index++) {
      const nextCall = this.#firstCall + this.#records.length;
      if (nextCall < tree.end && tree.getStartEvent(nextCall) <= index) {
        this.#records.push({ origin: NO_CALL, uncachedCount: 1, evictionEvent: Infinity });
        this.#runningCall = nextCall;
      }
      this.#processEvent(index);
      while (tree.has(this.#runningCall) && tree.getEndEvent(this.#runningCall) <= index) this.#endCall();
    }
    this.position = Math.max(start, end);
    return this;
  }

  /** Returns the call that computed the value of `hit`. NO_CALL if it was edited, stored directly, or not recorded. */
  findOrigin(hit: number): number {
    const origin = this.#getRecord(hit)?.origin ?? NO_CALL;
    return this.tree.has(origin) ? origin : NO_CALL;
  }

  /** Returns how many further calls `hit` would have made with no cache at all, or NaN if that is unknown. */
  countSavedCalls(hit: number): number {
    return this.findOrigin(hit) === NO_CALL
      ? Number.NaN
      : (this.#getRecord(hit) as CallRecord).uncachedCount - 1;
  }

  /** Whether the result of `call` was evicted before `position`. */
  isEvicted(call: number, position: number): boolean {
    return (this.#getRecord(call)?.evictionEvent ?? Infinity) < position;
  }

  #getRecord(call: number): CallRecord | undefined {
    return call < this.#firstCall ? undefined : this.#records[call - this.#firstCall];
  }

  #processEvent(index: number): void {
    const { tree } = this;
    const { log } = this.timeline;
    const code = log.getCode(index);
    const kind = code & Code.KIND_BITS;
    const cache = log.getCacheId(index);
    if (kind === Code.GAP) this.#producers.clear();
    else if (kind === Code.CLEAR || kind === Code.SNAPSHOT || Code.invalidatesEntries(code))
      this.#producers.delete(cache);
    if (kind !== Code.PUT && kind !== Code.HIT && !Code.isRemoval(kind)) return;
    const key = getKeyIdentity(log.getKey(index) as KeyId);
    const producers = this.#producers.getOrInsertComputed(cache, () => new Map());
    const running = tree.has(this.#runningCall) ? this.#runningCall : NO_CALL;
    if (kind === Code.PUT) {
      const isOwn = running !== NO_CALL && matchesEventKey(tree, running, index);
      const isComputed = (code & Code.ORIGIN_BITS) === Code.FROM_COMPUTATION;
      producers.set(key, isComputed ? (isOwn ? running : tree.findLateWriter(index)) : NO_CALL);
      return;
    }
    const producer = producers.get(key) ?? NO_CALL;
    const producerRecord = this.#getRecord(producer);
    if (kind !== Code.HIT) {
      producers.delete(key);
      if (kind === Code.EVICTION && producerRecord) producerRecord.evictionEvent = index;
    } else if (running !== NO_CALL && tree.getLookupEvent(running) === index) {
      const record = this.#getRecord(running) as CallRecord;
      const isComplete =
        producerRecord !== undefined && tree.has(producer) && tree.getEndEvent(producer) < index;
      record.origin = producer;
      record.uncachedCount = isComplete ? producerRecord.uncachedCount : Number.NaN;
    }
  }

  #endCall(): void {
    const { tree } = this;
    const call = this.#runningCall;
    const record = this.#getRecord(call) as CallRecord;
    // An async call may make further calls after it has returned.
    if (tree.getFlags(call) & CHILDREN_MISSING || tree.getSettlement(call)) record.uncachedCount = Number.NaN;
    this.#runningCall = tree.getCaller(call);
    const caller = this.#getRecord(this.#runningCall);
    if (caller) caller.uncachedCount += record.uncachedCount;
  }

  #dropTrimmedCalls(): void {
    const droppedCount = this.tree.first - this.#firstCall;
    if (droppedCount * 2 <= this.#records.length) return;
    this.#records = this.#records.slice(droppedCount);
    this.#firstCall = this.tree.first;
    for (const producers of this.#producers.values())
      for (const [key, call] of producers) if (call < this.#firstCall) producers.delete(key);
  }
}
