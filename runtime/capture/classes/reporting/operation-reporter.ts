// Turns each finished operation into events, by comparing the real cache with its shadow. An operation normally changes
// only its own entry and removes a few others, so the comparison is local. A walk of the whole structure follows only
// if that finds something else, or when the budget has accumulated enough for a routine one.

import type { ShadowEntry } from '../../../adapters/recording/shadow-cache.js';
import { isObject } from '../../../cache/is-object.js';
import { HIT, MOVE } from '../../../protocol/event-codes.js';
import type { MethodSpec } from '../class-spec.js';
import type { Operation } from '../operation.js';
import type { LocalChange, OrderWalk } from '../order/real-order.js';
import { ABSENT, OBJECT_TYPE } from '../state/containers.js';
import { UnreadableStateError } from '../state/fields.js';
import type { CacheContext } from './cache-context.js';
import { positionByWalk, positionLocally } from './entry-position.js';
import { syncOrder, syncValues } from './full-sync.js';
import { RemovalReporter } from './removal-reporter.js';

/** Stands for a walk that is left to the next operation or the end of the task. */
const DEFERRED: OrderWalk = { keys: [], defects: [], stepCount: 0 };

export class OperationReporter {
  /** The shadow cache may differ from the real one anywhere. It is set during a report, which may be cut short. */
  isStale = true;
  readonly #context: CacheContext;
  readonly #removals: RemovalReporter;
  /** Increases with each report. A breakpoint lets edits in, which end the report that it paused. */
  #version = 0;
  /** The last operation ended with a walk, so a defect that the next walk finds is the next operation's. */
  #isAudited = false;
  /** The `other` method that left the cache stale. */
  #pendingMethod: MethodSpec | undefined;
  /** The shadow's newest entry is the one that the last insertion added. */
  #hasInserted = false;

  constructor(context: CacheContext) {
    this.#context = context;
    this.#removals = new RemovalReporter(context);
  }

  /** Reports what other code has changed, if an O(1) check of the size and of `key` shows that there is any. */
  checkShadow(key: unknown): void {
    const { tracker, store } = this.#context;
    const { index } = store;
    const { shadow } = tracker;
    if (!index.isReadable) store.findIndex();
    const size = shadow.size;
    if (index.refresh() || this.isStale || (index.getSize() ?? size) !== size) this.sync();
    // The method may derive a string from an object.
    if (key === ABSENT || (isObject(key) && index.type === OBJECT_TYPE)) return;
    const entry = shadow.get(key);
    const cell = index.find(key);
    if ((cell === ABSENT) !== (entry === undefined)) this.sync();
    else if (entry && !Object.is(entry.value, store.readPayload(cell)))
      tracker.reportPut(entry, store.readPayload(cell), true);
  }

  /** Reports every difference between the shadow cache and the real one. O(n). */
  sync(): void {
    const { store } = this.#context;
    this.#version++;
    this.isStale = true;
    store.index.refresh();
    this.#reportCapacity();
    this.#reportWalk(this.#walk(), undefined, this.#pendingMethod);
    this.#pendingMethod = undefined;
    this.isStale = false;
  }

  /** Drops every reference to the cache's entries. */
  release(): void {
    const { structure } = this.#context;
    this.#removals.release();
    structure.order = undefined;
  }

  /** Reads what must be known of an access's entry before the method changes it. */
  prepareAccess(operation: Operation): void {
    const { tracker, store, structure } = this.#context;
    const { key } = operation;
    if (isObject(key) && store.index.type === OBJECT_TYPE) return;
    if (!tracker.shadow.get(key)) return;
    if (structure.shouldSampleHit()) operation.marks = structure.marks.sample(key);
    if (structure.isUnoriented) operation.wasInterior = structure.isInterior(key);
  }

  /** Counts the access of an operation that is still running, because it is about to use the cache again. */
  reportEarlyAccess(operation: Operation): void {
    const { tracker } = this.#context;
    if (operation.isCounted || !operation.isAccess || tracker.shadow.get(operation.key)) return;
    this.#reportMiss(operation);
  }

  report(operation: Operation): void {
    const version = ++this.#version;
    const { tracker, store, capacity } = this.#context;
    const { shadow } = tracker;
    const { key, method } = operation;
    this.isStale = true;
    const isReplaced = store.index.refresh();
    this.#learn(operation);
    if (operation.hasWritten && !store.index.isReadable)
      throw new UnreadableStateError('The index is unreachable');
    if (method.role === 'clear' && store.index.listKeys().length === 0) this.#clear();
    const known = key === ABSENT ? undefined : shadow.get(key);
    const removed = this.#removals.findRemoved(operation, known, isReplaced);
    const cell = key === ABSENT ? ABSENT : store.index.find(key);
    const change: LocalChange = { entries: [], removedKeys: [] };
    if (!known && cell !== ABSENT) capacity.recordInsertion(shadow.size, removed.length > 0);
    this.#reportCapacity();

    if (known) this.#removals.reportOwnRemoval(operation, known, cell, change);
    this.#classifyAccess(operation);
    if (removed.length > 0) this.#removals.reportRemovals(operation, removed, cell !== ABSENT, change);
    if (version !== this.#version) return;
    if (method.role === 'store' && !known && cell === ABSENT && removed.length === 0)
      this.#removals.reportSelfEviction(operation);
    const walk =
      cell === ABSENT ? this.#positionEntry(operation, change) : this.#reportEntry(operation, cell, change);
    for (const [nestedKey, isHit] of operation.nestedLookups) {
      if (isHit) tracker.hit(nestedKey, true);
      else tracker.miss(nestedKey);
    }
    if (version === this.#version) this.#finish(operation, walk, cell === ABSENT);
  }

  /** Reports a miss. A lookup that is no access is marked as counted. */
  #classifyAccess(operation: Operation): void {
    const { tracker, guardedLookups } = this.#context;
    const { key, method, isAccess } = operation;
    if (tracker.edit || key === ABSENT) return;
    const isHeld = tracker.shadow.get(key) !== undefined;
    if (isAccess && isHeld) operation.isCounted ||= guardedLookups.isReadBack(key);
    else if (isAccess) this.#reportMiss(operation);
    else if (method.role === 'has' && !isHeld) guardedLookups.recordFailedTest(key);
    else if (method.role === 'store' && guardedLookups.recordStore(key)) tracker.miss(key);
  }

  #learn({ method, key, value, result, isAccess, marks }: Operation): void {
    const { tracker, store, structure } = this.#context;
    const isKnown = key !== ABSENT && tracker.shadow.get(key) !== undefined;
    const { version } = store;
    if (!store.index.isReadable) store.findIndex();
    if (method.role === 'store') store.learnFromStore(key, value, !isKnown);
    else if (isAccess && result !== ABSENT && store.index.has(key)) store.learnFromLookup(key, result);
    if (version !== store.version) {
      // The same values were read from the wrong field.
      for (const entry of tracker.shadow) {
        const cell = store.index.find(entry.key);
        const isOwn = method.role === 'store' && entry === tracker.shadow.get(key);
        if (cell !== ABSENT && !isOwn && !Object.is(entry.value, store.readPayload(cell)))
          tracker.reportPut(entry, store.readPayload(cell), true);
      }
    }
    if (marks && store.index.has(key)) structure.recordMarks(key, marks);
  }

  #clear(): void {
    const { tracker } = this.#context;
    this.#removals.release();
    tracker.structure = undefined;
    tracker.clear();
  }

  #reportMiss(operation: Operation): void {
    const { tracker } = this.#context;
    if (operation.isCounted) return;
    operation.isCounted = true;
    this.#context.guardedLookups.isActive = false;
    tracker.miss(operation.key);
  }

  /** Reports the hit or the put of the operation's own entry at its real position. Returns the walk, if it took one. */
  #reportEntry(operation: Operation, cell: unknown, change: LocalChange): OrderWalk | undefined {
    const { tracker, store, structure } = this.#context;
    const { shadow } = tracker;
    const { key, method } = operation;
    const known = shadow.get(key);
    const previousKey = this.#hasInserted && shadow.newest ? shadow.newest.key : ABSENT;
    const entry = known ?? shadow.add(key === 0 ? 0 : key);
    if (!known || operation.wasInterior) structure.inferOrder(shadow.size, { key, previousKey });
    this.#hasInserted ||= !known;
    const { older, newer } = entry;
    const walk = this.#positionEntry(operation, change, entry, !known);

    const hasMoved = entry.older !== older;
    const isNewest = entry === shadow.newest;
    const value = store.readPayload(cell);
    const isHit = operation.isAccess && !operation.isCounted;
    const isPut =
      !known ||
      !Object.is(value, entry.value) ||
      (method.role === 'store' && (hasMoved || Object.is(value, operation.value)));
    if (structure.order && !tracker.structure) {
      if (walk && (walk.defects.length > 0 || (hasMoved && !isNewest))) structure.recordDeparture(key, walk);
      else if (hasMoved || (operation.wasInterior && isNewest))
        structure.recordPromotion(method.role === 'store');
      else if (isHit && newer) structure.recordHitInPlace(key);
    }
    const isInPlace = known !== undefined && !hasMoved && !(isNewest && structure.order);
    operation.isCounted = true;
    if (isHit && !tracker.edit) tracker.reportUse(HIT, entry, isInPlace);
    else if (!isPut && (hasMoved || (isHit && isNewest))) tracker.reportUse(MOVE, entry, false);
    if (isPut) tracker.reportPut(entry, value, isInPlace || (isHit && !tracker.edit));
    return walk;
  }

  /** Returns the walk, if it took one to find the real position of `entry`. */
  #positionEntry(
    operation: Operation,
    change: LocalChange,
    entry?: ShadowEntry,
    isNew = false,
  ): OrderWalk | undefined {
    if (positionLocally(this.#context, operation, change, entry, isNew)) return undefined;
    // A helper that unlinks a node may be followed by one that links it again.
    if (operation.method.role === 'other') return DEFERRED;
    const walk = this.#walk();
    if (entry) positionByWalk(this.#context, entry, walk);
    return walk;
  }

  #finish(operation: Operation, localWalk: OrderWalk | undefined, isAbsent: boolean): void {
    const { tracker, store, budget, hasHooks } = this.#context;
    const { method, key } = operation;
    const { shadow } = tracker;
    const size = store.index.getSize() ?? shadow.size;
    const isAuditDue = budget.isAuditDue(size);
    const isUnexplained =
      size !== shadow.size || operation.hasNestedUse || (isAbsent && method.role === 'store' && !hasHooks);
    if (localWalk === DEFERRED || (method.role === 'other' && isUnexplained)) {
      this.#pendingMethod = method;
      return;
    }
    const walk =
      localWalk ?? (isUnexplained || (isAuditDue && method.role !== 'other') ? this.#walk() : undefined);
    if (walk) {
      const isAttributable = this.#isAudited || walk === localWalk;
      const addedCount = this.#reportWalk(
        walk,
        key === ABSENT ? undefined : key,
        isAttributable ? method : undefined,
      );
      if (addedCount > 0 && isAbsent && method.role === 'store' && !hasHooks)
        tracker.abandon(
          `${method.name} derives another key from its argument. The build plugin can watch it`,
        );
    }
    this.#isAudited = walk !== undefined;
    this.isStale = false;
  }

  #walk(): OrderWalk {
    const { tracker, structure, budget } = this.#context;
    const { size } = tracker.shadow;
    budget.spend(size);
    const walk = structure.order?.walk() ?? { keys: [], defects: [], stepCount: 0 };
    budget.spend(Math.max(0, walk.stepCount - size));
    return walk;
  }

  /** Reports the rest of the differences. Returns the number of entries that no operation had added. */
  #reportWalk(walk: OrderWalk, key: unknown, method: MethodSpec | undefined): number {
    const { tracker, store, structure } = this.#context;
    for (const entry of tracker.shadow)
      if (!store.index.has(entry.key)) this.#removals.remove(entry, 'delete', 0);
    // The walk may have shown that the cache has no order.
    const { keys, defects } = structure.order ? walk : { keys: [], defects: [] };
    const addedCount = syncValues(tracker, store, keys);
    syncOrder(tracker, keys);
    tracker.reportDefects(defects, key, method);
    return addedCount;
  }

  #reportCapacity(): void {
    const { tracker, capacity } = this.#context;
    const maxSize = capacity.getMaxSize();
    if (maxSize !== tracker.maxSize) tracker.resize(maxSize);
  }
}
