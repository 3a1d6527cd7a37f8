import * as Code from '../../protocol/event-codes.js';
import type { Snapshot } from '../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import type { CacheState } from '../../replay/cache-state.js';
import { CALLER_MISSING, CHILDREN_MISSING, LATE, NO_CALL } from '../calls/call-kinds.js';
import type { CallTree } from '../calls/call-tree.js';
import { matchesEventKey } from './history-summary.js';

// Taint marks: how a value depends on the entry. A computation gets the highest mark among its inputs.
const INDEPENDENT = 0;
const UNKNOWN = 1;
const DERIVED = 2;

const EVENTS_PER_STEP = 8192;

export interface Dependents {
  /** By cache id: the cached entries that were computed from the entry, directly or not. */
  derived: Map<number, KeyId[]>;
  /** Cached entries that may depend on it: their computation, or a nested one, is not fully recorded. */
  unknown: Map<number, KeyId[]>;
  /** The number of running calls that have read the entry, and so will store a result derived from it. */
  running: number;
}

/**
 * Propagates taint from an entry's value through the history in one pass. Marks belong to values, not keys,
 * so they pass through entries that were evicted since, and stop at one that was overwritten.
 *
 * Yields progress from 0 to 1. Between steps the timeline may grow, but must not be trimmed.
 */
export function* findDependents(tree: CallTree, cache: number, key: KeyId): Generator<number, Dependents> {
  const { log } = tree.timeline;
  // The last step reads all remaining events, so the result is current even while the page emits events.
  const lastStep = log.end - EVENTS_PER_STEP;
  while (tree.update(EVENTS_PER_STEP).position < lastStep) yield 0;
  const tracker = new TaintTracker(tree.update(), cache, getKeyIdentity(key));
  let index = log.start;
  while (index < lastStep) {
    tracker.processEvent(index++);
    if (index % EVENTS_PER_STEP === 0) yield (index - log.start) / log.length;
  }
  tracker.syncWithTree();
  while (index < log.end) tracker.processEvent(index++);
  return tracker.getDependents();
}

interface Provenance {
  mark: number | undefined;
  producer: number | undefined;
}

class TaintTracker {
  /** The marks by cache and key. An absent value was stored before the history began. */
  readonly #entries = new Map<number, Map<KeyId, number>>();
  /** By cache and key, the producing call. If it is async, its mark can increase after the value is stored. */
  readonly #producers = new Map<number, Map<KeyId, number>>();
  /** By cache and key, what was known of a value before the panel overwrote it, for undo to restore. */
  readonly #overwritten = new Map<number, Map<KeyId, Provenance>>();
  /** By producer, the calls that received its value. */
  readonly #readers = new Map<number, number[]>();
  #callMarks = new Uint8Array();
  #current = NO_CALL;
  #next: number;

  constructor(
    readonly tree: CallTree,
    readonly cache: number,
    readonly identity: KeyId,
  ) {
    this.#next = tree.first;
    this.syncWithTree();
  }

  /** Allocates marks for new calls and caches, and marks the open calls that turned out to lack children. */
  syncWithTree(): void {
    const tree = this.tree.update();
    const calls = new Uint8Array(tree.end - tree.first);
    calls.set(this.#callMarks);
    this.#callMarks = calls;
    for (const { id, source } of tree.timeline.caches.values()) {
      if (source.id === tree.source && !this.#entries.has(id)) {
        this.#entries.set(id, new Map());
        this.#producers.set(id, new Map());
        this.#overwritten.set(id, new Map());
      }
    }
    for (let call = this.#current; call !== NO_CALL; call = tree.getParent(call)) {
      if (tree.getFlags(call) & CHILDREN_MISSING) this.#raiseMark(call, UNKNOWN);
    }
  }

  processEvent(index: number): void {
    const { tree } = this;
    const { log } = tree.timeline;
    const kind = log.getKind(index);
    const marks = kind === Code.GAP ? undefined : this.#entries.get(log.getCacheId(index));
    if (marks === undefined) return;
    while (this.#current !== NO_CALL && tree.getEndEvent(this.#current) < index) {
      this.#current = tree.getCaller(this.#current);
    }
    if (this.#next < tree.end && tree.getStartEvent(this.#next) === index) this.#enterCall(this.#next++);
    const key = log.getKey(index);
    if (kind === Code.SNAPSHOT) this.#processSnapshot(marks, index);
    if (key === undefined) return;
    const identity = getKeyIdentity(key);
    const isOrigin = log.getCacheId(index) === this.cache && identity === this.identity;
    const producers = this.#producers.get(log.getCacheId(index)) as Map<KeyId, number>;
    if (kind === Code.HIT) {
      this.#raiseMark(this.#current, isOrigin ? DERIVED : this.#getEntryMark(marks, index));
      this.#recordRead(producers.get(identity));
    } else if (kind === Code.MISS && isOrigin) this.#raiseMark(this.#current, DERIVED);
    else if (kind === Code.PUT && isFromPanel(log.getCode(index))) {
      const isOriginal = log.getCode(index) & Code.RESTORED && log.getCode(index) & Code.UNEDITED;
      this.#setEdited(log.getCacheId(index), identity, !isOriginal);
    } else if (kind === Code.PUT) {
      this.#overwritten.get(log.getCacheId(index))?.delete(identity);
      const producer = this.#findProducer(index);
      marks.set(
        identity,
        producer === NO_CALL ? this.#getUnattributedPutMark(index) : this.#callMarks[producer - tree.first],
      );
      if (producer !== NO_CALL && tree.hasPromises) producers.set(identity, producer);
      else producers.delete(identity);
    }
  }

  /** A value that the panel wrote depends on nothing. One that undo restored has its former dependencies. */
  #setEdited(cache: number, identity: KeyId, isEdited: boolean): void {
    const marks = this.#entries.get(cache) as Map<KeyId, number>;
    const producers = this.#producers.get(cache) as Map<KeyId, number>;
    const overwritten = this.#overwritten.get(cache) as Map<KeyId, Provenance>;
    const original = overwritten.get(identity);
    if (isEdited) {
      overwritten.set(identity, original ?? { mark: marks.get(identity), producer: producers.get(identity) });
      marks.set(identity, INDEPENDENT);
      producers.delete(identity);
    } else if (original) {
      overwritten.delete(identity);
      if (original.mark === undefined) marks.delete(identity);
      else marks.set(identity, original.mark);
      if (original.producer !== undefined) producers.set(identity, original.producer);
    }
  }

  #recordRead(producer: number | undefined): void {
    if (producer === undefined || this.#current === NO_CALL) return;
    this.#raiseMark(this.#current, this.#callMarks[producer - this.tree.first]);
    if (!this.#readers.get(producer)?.push(this.#current)) this.#readers.set(producer, [this.#current]);
  }

  /**
   * A root call may come from an uninstrumented callback of any call that was pending when it began. If the
   * root depends on the entry, those pending calls may too.
   */
  #markPendingCallsUnknown(): void {
    const { tree } = this;
    for (let isNew = tree.hasPromises; isNew;) {
      isNew = false;
      let nextDependentStart = Infinity;
      for (let call = tree.end - 1; call >= tree.first; call--) {
        const settlement = tree.getSettlement(call);
        const waits = settlement?.call === call && settlement.event > nextDependentStart;
        // A gap may have occurred after the call's own events were processed.
        if (
          this.#callMarks[call - tree.first] === INDEPENDENT &&
          (waits || tree.getFlags(call) & CHILDREN_MISSING)
        ) {
          this.#raiseMark(call, UNKNOWN);
          isNew = true;
        }
        const isDependent = this.#callMarks[call - tree.first] !== INDEPENDENT;
        if (isDependent && tree.getParent(call) === NO_CALL) nextDependentStart = tree.getStartEvent(call);
      }
    }
  }

  getDependents(): Dependents {
    const { tree } = this;
    const result: Dependents = { derived: new Map(), unknown: new Map(), running: 0 };
    this.#markPendingCallsUnknown();
    for (const [cache, marks] of this.#entries) {
      const head = tree.timeline.getLatestState(cache) as CacheState;
      for (const slot of head.disposed ? [] : head.getOrder()) {
        const key = head.keys[slot] as KeyId;
        const identity = getKeyIdentity(key);
        const producer = this.#producers.get(cache)?.get(identity);
        const mark = Math.max(
          marks.get(identity) ?? this.#getDefaultMark(cache),
          this.#callMarks[(producer ?? NO_CALL) - tree.first] ?? INDEPENDENT,
        );
        if (mark === INDEPENDENT || (cache === this.cache && identity === this.identity)) continue;
        const group = mark === DERIVED ? result.derived : result.unknown;
        if (!group.has(cache)) group.set(cache, []);
        group.get(cache)?.push(key);
      }
    }
    for (let call = this.#current; call !== NO_CALL; call = tree.getParent(call)) {
      if (tree.getCompletion(call) === 'running' && this.#callMarks[call - tree.first] === DERIVED)
        result.running++;
    }
    // An async function that stores its result at its end has no entry yet to delete.
    for (let call = tree.first; tree.hasPromises && call < tree.end; call++) {
      const settlement = tree.getSettlement(call);
      const isWaiting = settlement?.call === call && settlement.event === Infinity;
      const awaitsPut =
        isWaiting && tree.timeline.findLatestSlot(tree.getCacheId(call), tree.getKey(call)) === 0;
      if (awaitsPut && this.#callMarks[call - tree.first] === DERIVED) result.running++;
    }
    return result;
  }

  #enterCall(call: number): void {
    this.#current = call;
    if (this.tree.getFlags(call) & CHILDREN_MISSING) this.#raiseMark(call, UNKNOWN);
    if (this.tree.getFlags(call) & CALLER_MISSING) this.#raiseMark(this.tree.getParent(call), UNKNOWN);
  }

  /**
   * Raises a call, its ancestors and its readers to `mark`. Their marks are never below the call's, so the
   * traversal stops at a call that has the mark already.
   */
  #raiseMark(from: number, mark: number): void {
    const { tree } = this;
    if (from === NO_CALL || this.#callMarks[from - tree.first] >= mark) return;
    const worklist: [call: number, mark: number][] = [[from, mark]];
    for (let next = worklist.pop(); next; next = worklist.pop()) {
      const [call, raised] = next;
      if (call === NO_CALL || this.#callMarks[call - tree.first] >= raised) continue;
      this.#callMarks[call - tree.first] = raised;
      worklist.push([tree.getParent(call), this.#outlivesParent(call) ? UNKNOWN : raised]);
      for (const reader of this.#readers.get(call) ?? []) worklist.push([reader, raised]);
    }
  }

  /** Whether `call` began after its parent settled, so that only a side effect can change the parent's result. */
  #outlivesParent(call: number): boolean {
    const { tree } = this;
    if (!(tree.getFlags(call) & LATE)) return false;
    return (tree.getSettlement(tree.getParent(call))?.event ?? -1) < tree.getStartEvent(call);
  }

  #getEntryMark(marks: Map<KeyId, number>, index: number): number {
    const { log } = this.tree.timeline;
    if (log.getCode(index) & (Code.PINNED | Code.NO_ENTRY)) return INDEPENDENT;
    return (
      marks.get(getKeyIdentity(log.getKey(index) as KeyId)) ?? this.#getDefaultMark(log.getCacheId(index))
    );
  }

  /** Returns the mark of a value with no recorded computation. Only memoized functions record computations. */
  #getDefaultMark(cache: number): number {
    const meta = this.tree.timeline.caches.get(cache);
    return meta?.kind === 'function' && (cache === this.cache || !meta.lacks?.calls) ? UNKNOWN : INDEPENDENT;
  }

  /** Returns the call that computed the value of the put at `index`, or NO_CALL. */
  #findProducer(index: number): number {
    const { tree } = this;
    if ((tree.timeline.log.getCode(index) & Code.ORIGIN_BITS) !== Code.FROM_COMPUTATION) return NO_CALL;
    const call = this.#current;
    return call !== NO_CALL && matchesEventKey(tree, call, index) ? call : tree.findLateWriter(index);
  }

  #getUnattributedPutMark(index: number): number {
    const { log } = this.tree.timeline;
    const origin = log.getCode(index) & Code.ORIGIN_BITS;
    if (origin === Code.FROM_STORE) return UNKNOWN;
    return origin === Code.FROM_COMPUTATION ? this.#getDefaultMark(log.getCacheId(index)) : INDEPENDENT;
  }

  /** A snapshot follows an undo, or a gap during which any value may have been recomputed. */
  #processSnapshot(marks: Map<KeyId, number>, index: number): void {
    const { code, cache, detail } = this.tree.timeline.log.read(index);
    for (const { key, flags } of (detail as Snapshot).entries) {
      const identity = getKeyIdentity(key);
      if (isFromPanel(code)) this.#setEdited(cache, identity, isFromPanel(flags));
      else if (marks.get(identity) !== DERIVED) marks.delete(identity);
    }
  }
}

function isFromPanel(flags: number): boolean {
  return (flags & Code.ORIGIN_BITS) === Code.FROM_PANEL;
}
