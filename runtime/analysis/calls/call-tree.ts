import type { Preview } from '../../protocol/events.js';
import type { KeyId } from '../../protocol/key-id.js';
import { findPartitionPoint } from '../../protocol/partition-point.js';
import type { Timeline } from '../../replay/timeline.js';
import type { Settlement } from './async-call-tracker.js';
import { CallBuilder } from './call-builder.js';
import type { CallColumns } from './call-columns.js';
import {
  CALL_COMPLETIONS,
  CALL_KINDS,
  type CallCompletion,
  type CallKind,
  LATE,
  NO_CALL,
} from './call-kinds.js';
import { TreeOrder } from './tree-order.js';

/**
 * The memoized calls of one source, across its caches. Call ids range over [`first`, `end`) in start order.
 * The synchronous descendants of a call have the ids from it up to `getSubtreeEnd(call)`. Calls that it made
 * after an await have later ids; `order` includes both, so no traversal needs recursion. Ids are stable, and
 * `first` increases as the timeline is trimmed.
 *
 * Call `update` after the timeline changes and before reading.
 */
export class CallTree {
  first = 0;
  readonly #builder: CallBuilder;
  readonly #columns: CallColumns;
  #order: TreeOrder | undefined;
  #orderKey = '';

  constructor(
    readonly timeline: Timeline,
    readonly source: number,
  ) {
    this.#builder = new CallBuilder(timeline, source);
    this.#columns = this.#builder.columns;
  }

  get end(): number {
    return this.#columns.end;
  }

  /** The index of the next event to read. */
  get position(): number {
    return this.#builder.position;
  }

  /** Reads the new events, or at most `limit` of them. */
  update(limit: number = Number.POSITIVE_INFINITY): this {
    const { log } = this.timeline;
    this.#builder.readEvents(Math.min(log.end, Math.max(this.position, log.start) + limit));
    this.first = this.findEndId(log.start);
    this.#builder.prune(this.first);
    return this;
  }

  /** The maximum level of any call so far. */
  get maxLevel(): number {
    return this.#builder.maxLevel;
  }

  /** Whether some call's parent had already left the stack, in which case id order is not preorder. */
  get hasLateCalls(): boolean {
    return this.#builder.lateEnd > this.first;
  }

  get hasPromises(): boolean {
    return this.hasLateCalls || this.#builder.asyncCalls.settlements.size > 0;
  }

  /** Increases when a promise settles, which extends the duration of a call that has returned. */
  get settledCount(): number {
    return this.#builder.settledCount;
  }

  /** The preorder of the calls. The same object is returned while new calls are only appended to it. */
  get order(): TreeOrder {
    const orderKey = this.hasLateCalls ? `${this.first} ${this.#builder.lateEnd}` : '';
    if (this.#order === undefined || orderKey !== this.#orderKey) {
      this.#order = new TreeOrder(this, orderKey ? this.#builder.lateEnd : 0);
      this.#orderKey = orderKey;
    }
    return this.#order;
  }

  has(call: number): boolean {
    return call >= this.first && call < this.end;
  }

  /** Returns the index of the call's first event: its ENTER if it has one, otherwise its hit or miss. */
  getStartEvent(call: number): number {
    return this.#columns.startEvent[call - this.#columns.first];
  }

  /** Returns the index of the call's hit or miss, or of its first event if it made no lookup. */
  getLookupEvent(call: number): number {
    return this.#columns.lookupEvent[call - this.#columns.first];
  }

  /** Returns the index of the call's return or throw, a hit's own index, or Infinity while the call runs. */
  getEndEvent(call: number): number {
    return this.#columns.endEvent[call - this.#columns.first];
  }

  /** Returns the settlement of the promise that the call returned or received as a hit, if that is tracked. */
  getSettlement(call: number): Settlement | undefined {
    const { settlements } = this.#builder.asyncCalls;
    return settlements.size > 0 ? settlements.get(call) : undefined;
  }

  /** Returns the call that made the put at index `put` after an await, or NO_CALL. */
  findLateWriter(put: number): number {
    const call = this.#builder.asyncCalls.latePuts.get(put) ?? NO_CALL;
    return this.has(call) ? call : NO_CALL;
  }

  getCacheId(call: number): number {
    return this.timeline.log.getCacheId(this.getLookupEvent(call));
  }

  /** Returns the key of the call's entry. A call without a lookup has no entry, and its arguments are returned. */
  getKey(call: number): KeyId {
    return this.timeline.log.getKey(this.getLookupEvent(call)) as KeyId;
  }

  /** Returns the call's arguments, encoded as a key id. */
  getArguments(call: number): KeyId {
    return this.timeline.log.getFields(this.getLookupEvent(call))?.args ?? this.getKey(call);
  }

  getKind(call: number): CallKind {
    return CALL_KINDS[this.#columns.kind[call - this.#columns.first]];
  }

  /** Returns the call's completion as of `position`, which defaults to the latest. */
  getCompletion(call: number, position: number = Number.POSITIVE_INFINITY): CallCompletion {
    if (this.getEndEvent(call) >= position) return 'running';
    const settlement = this.getSettlement(call);
    if (settlement) {
      if (settlement.event < position) return settlement.isRejected ? 'rejected' : 'fulfilled';
      return settlement.unobservedEvent < position ? 'unobserved' : 'async';
    }
    return CALL_COMPLETIONS[this.#columns.completion[call - this.#columns.first]];
  }

  /** Returns the returned, thrown or settled value; undefined while the call runs or if it was not recorded. */
  getResult(call: number, position: number = Number.POSITIVE_INFINITY): Preview | undefined {
    const settlement = this.getSettlement(call);
    if (settlement && settlement.event < position) return settlement.value;
    return this.#columns.results[call - this.#columns.first];
  }

  /** Returns a bit set of CALLER_MISSING, CHILDREN_MISSING and LATE. */
  getFlags(call: number): number {
    return this.#columns.flags[call - this.#columns.first];
  }

  /** Returns NO_CALL for a root, and for a call whose parent was trimmed. */
  getParent(call: number): number {
    const parent = this.#columns.parent[call - this.#columns.first];
    return parent < this.first ? NO_CALL : parent;
  }

  /** Returns the parent if it made the call synchronously, otherwise NO_CALL. */
  getCaller(call: number): number {
    return this.getFlags(call) & LATE ? NO_CALL : this.getParent(call);
  }

  /** Returns the number of ancestors, including trimmed ones. */
  getLevel(call: number): number {
    return this.#columns.level[call - this.#columns.first];
  }

  /** Returns one past the id of the last call that began while `call` was on the stack. */
  getSubtreeEnd(call: number): number {
    return Math.min(this.#columns.subtreeEnd[call - this.#columns.first], this.end);
  }

  /** Returns the direct children of `call`, in start order. */
  getChildren(call: number): number[] {
    const { order } = this;
    const children: number[] = [];
    for (let orderIndex = order.getIndex(call) + 1, end = order.getSubtreeEnd(call); orderIndex < end;) {
      children.push(order.getCall(orderIndex));
      orderIndex = order.getSubtreeEnd(order.getCall(orderIndex));
    }
    return children;
  }

  /** Returns the first child of `call`, or NO_CALL. */
  getFirstChild(call: number): number {
    const { order } = this;
    const orderIndex = order.getIndex(call) + 1;
    return orderIndex < order.getSubtreeEnd(call) ? order.getCall(orderIndex) : NO_CALL;
  }

  /** Counts the descendants of `call` whose id is less than `end`. */
  countDescendants(call: number, end: number = this.end): number {
    const { order } = this;
    const [from, to] = [order.getIndex(call) + 1, order.getSubtreeEnd(call)];
    if (!this.hasLateCalls || end >= this.end) return Math.max(0, Math.min(to, end) - from);
    let count = 0;
    for (let orderIndex = from; orderIndex < to; orderIndex++) if (order.getCall(orderIndex) < end) count++;
    return count;
  }

  /**
   * Returns milliseconds: 0 for a hit, NaN if unknown. An async call is timed until its promise settles, or
   * until it returns the promise if the history does not record settlements.
   */
  getTotalTime(call: number): number {
    const settlement = this.getSettlement(call);
    return settlement?.call === call ? settlement.total : this.#columns.totalTime[call - this.#columns.first];
  }

  /** For an async call, the self time is the time during which it had no pending child. */
  getSelfTime(call: number): number {
    const total = this.getTotalTime(call);
    if (this.getSettlement(call)?.call !== call) {
      return Math.max(0, total - this.#columns.childTime[call - this.#columns.first]);
    }
    const { log } = this.timeline;
    const start = log.getTime(this.getStartEvent(call));
    let covered = 0;
    let coveredUntil = start;
    for (const child of this.getChildren(call)) {
      const from = log.getTime(this.getStartEvent(child));
      const to = Math.min(start + total, this.#getEndTime(child, from));
      covered += Math.max(0, to - Math.max(from, coveredUntil));
      coveredUntil = Math.max(coveredUntil, to);
    }
    return Math.max(0, total - covered);
  }

  /** A hit on a pending entry lasts until the entry's promise settles. */
  #getEndTime(call: number, start: number): number {
    const settlement = this.getSettlement(call);
    if (settlement === undefined) return start + this.getTotalTime(call);
    if (settlement.event < this.getStartEvent(call)) return start;
    if (settlement.event === Infinity) return settlement.unobservedEvent === Infinity ? Infinity : Number.NaN;
    return Number.isNaN(settlement.total) ? Number.NaN : this.timeline.log.getTime(settlement.event);
  }

  /** Returns one past the id of the last call that began before `position`. */
  findEndId(position: number): number {
    return findPartitionPoint(this.first, this.end, (call) => this.getStartEvent(call) >= position);
  }

  /** Returns the innermost call that the event at `index` begins, ends or occurs in, or NO_CALL. */
  findCallAtEvent(index: number): number {
    let call = this.findEndId(index + 1) - 1;
    if (call < this.first) return NO_CALL;
    while (call !== NO_CALL && this.getEndEvent(call) < index) call = this.getCaller(call);
    return call;
  }
}

const sharedTrees = new WeakMap<Timeline, Map<number, CallTree>>();

/** Returns the tree for `source` that all readers of `timeline` share. The caller must `update` it. */
export function getCallTree(timeline: Timeline, source: number): CallTree {
  const trees = sharedTrees.get(timeline) ?? new Map<number, CallTree>();
  sharedTrees.set(timeline, trees);
  let tree = trees.get(source);
  if (tree === undefined) {
    const sources = new Set([...timeline.caches.values()].map((meta) => meta.source.id));
    for (const id of trees.keys()) if (!sources.has(id)) trees.delete(id);
    tree = new CallTree(timeline, source);
    trees.set(source, tree);
  }
  return tree;
}
