import { createObservedTarget } from '../../adapters/observed-target.js';
import { isSameKey } from '../../adapters/same-key.js';
import { isObject } from '../../cache/is-object.js';
import { droppedEvents, type Target } from '../../cache/probe.js';
import { METADATA_CHANGE, NOTICE } from '../../protocol/event-codes.js';
import type { CacheMetadata } from '../../protocol/events.js';
import { METHOD_ROLES } from '../../protocol/list-structure.js';
import { checkInheritedKey } from '../inherited-key.js';
import { AccessCounter, isEmptyValue } from './access-counter.js';
import { CacheStructure } from './cache-structure.js';
import { Capacity } from './capacity.js';
import { createEdits } from './class-edits.js';
import type { ClassSpec, MethodSpec, RootReader } from './class-spec.js';
import { GuardedLookups } from './guarded-lookups.js';
import type { MethodHooks } from './method-hooks.js';
import { Operation } from './operation.js';
import type { CacheContext } from './reporting/cache-context.js';
import { ClassTracker } from './reporting/class-tracker.js';
import { OperationReporter } from './reporting/operation-reporter.js';
import { WalkBudget } from './reporting/walk-budget.js';
import { ABSENT, OBJECT_TYPE } from './state/containers.js';
import { EntryStore } from './state/entry-store.js';
import { UnreadableStateError } from './state/fields.js';
import { InstanceState } from './state/slots.js';

/** One hand-written cache. */
export interface ClassInstance {
  /** The object whose fields are the state, or the token of a closure. */
  instance: object;
  /** The object whose methods the application calls. */
  owner: object;
  reader: RootReader | undefined;
  site: Pick<CacheMetadata, 'name' | 'place' | 'dependency'>;
  /** The `maxSize` option of `observe`. */
  maxSize?: number | undefined;
  /** Ends the observation of a cache that cannot be reported correctly. */
  abandon?(reason?: string): void;
}

const UNREADABLE_REASON =
  'The index of this cache is a Proxy or a Map-like object, or is behind a getter, which cannot be read from outside. It is only counted.';

function describeMethods({ methods }: ClassSpec): CacheMetadata['methods'] {
  const entries = METHOD_ROLES.flatMap((role) => {
    const method =
      methods.find((candidate) => candidate.role === role) ??
      methods.find((candidate) => candidate.role === 'compute' && (role === 'lookup' || role === 'store'));
    return method ? [[role, { name: method.name, ...(method.location && { place: method.location }) }]] : [];
  });
  return Object.fromEntries(entries);
}

/** Groups the hook calls of one instance into operations, and has each reported when it ends. */
export class ClassMonitor implements MethodHooks {
  readonly store: EntryStore;
  readonly tracker: ClassTracker;
  readonly target: Target;
  /** Replaces these hooks once the cache is only counted. */
  counter: AccessCounter | undefined;
  /** It fell back to counts because its index cannot be read, so it never recovers. */
  isUnreadable = false;
  /** `performance.now()` when it fell back to counts. */
  countedSince = 0;
  /** The index has been given a key other than the method's argument. */
  derivesKeys = false;
  readonly #context: CacheContext;
  readonly #reporter: OperationReporter;
  /** The running operations, innermost last. */
  readonly #operations: Operation[] = [];

  constructor(
    readonly spec: ClassSpec,
    readonly source: ClassInstance,
  ) {
    const state = new InstanceState(source.instance, spec, source.reader);
    const capacity = new Capacity(state, spec, source.maxSize);
    this.store = new EntryStore(state, spec);
    this.tracker = new ClassTracker(this.store.index, (reason) => source.abandon?.(reason));
    this.#context = {
      tracker: this.tracker,
      store: this.store,
      structure: new CacheStructure(this.store, spec),
      capacity,
      guardedLookups: new GuardedLookups(),
      budget: new WalkBudget(),
      hasHooks: !spec.isObserved,
    };
    this.#reporter = new OperationReporter(this.#context);
    this.target = createObservedTarget(createEdits(this), this.tracker, source.site, 'hand-written');
    this.target.getStructure = () => this.tracker.structure;
    this.target.metadata.methods = describeMethods(spec);
    if (this.store.hasUnreadableIndex()) {
      this.target.metadata.lacks = { ...this.target.metadata.lacks, calls: UNREADABLE_REASON };
      this.fallBackToCounts();
    }
    this.sync();
  }

  get runningMethod(): MethodSpec | undefined {
    return this.#operations.at(-1)?.method;
  }

  enter(methodIndex: number, key?: unknown, value?: unknown): void {
    const method = this.spec.methods[methodIndex];
    const outer = this.#operations.at(-1);
    const isKeyed = method.role !== 'clear' && method.role !== 'other';
    const operation = new Operation(method, isKeyed ? key : ABSENT, value);
    try {
      if (outer && this.#absorb(outer, operation)) {
        outer.nestingDepth++;
        return;
      }
      if (outer) this.#reporter.reportEarlyAccess(outer);
      if (!this.counter) this.#reporter.checkShadow(operation.key);
      if (!this.counter && operation.isAccess) this.#reporter.prepareAccess(operation);
    } catch (error) {
      this.#handleError(error);
    }
    this.#operations.push(operation);
    if (this.counter) this.#count(operation);
  }

  recordRead(key: unknown, result: unknown): void {
    this.#setIndexKey(key);
    const operation = this.store.index.type === OBJECT_TYPE ? this.#operations.at(-1) : undefined;
    if (operation)
      operation.hasInheritedRead = Boolean(result) && typeof key === 'string' && key in Object.prototype;
  }

  recordWrite(key: unknown): void {
    this.#setIndexKey(key);
    const operation = this.#operations.at(-1);
    if (operation) operation.hasWritten = true;
  }

  recordRemove(key: unknown): void {
    const operation = this.#operations.at(-1);
    if (operation?.method.role === 'delete') this.#setIndexKey(key);
    operation?.removedKeys.push(key);
  }

  recordReturn(result: unknown): void {
    const operation = this.#operations.at(-1);
    if (operation?.nestingDepth === 0) operation.result = result;
  }

  exit(): void {
    const operation = this.#operations.at(-1);
    if (!operation || operation.nestingDepth-- > 0) return;
    this.#operations.pop();
    try {
      if (!this.counter) this.#reporter.report(operation);
      if (!this.counter) this.#updateMetadata();
      if (operation.hasInheritedRead) this.#reportInheritedKey(operation.key);
    } catch (error) {
      if (error instanceof UnreadableStateError) this.#count(operation);
      this.#handleError(error);
    }
  }

  /** Whether the index has `key` now. It is false if the index cannot be read. */
  holdsKey(key: unknown): boolean {
    try {
      this.store.index.refresh();
      return this.store.index.has(key);
    } catch {
      return false;
    }
  }

  /** Reports what code other than the hooked methods has changed. With a small `maxSize`, it checks only the size. */
  sync(maxSize: number = Infinity): void {
    if (this.counter || this.#operations.length > 0) return;
    try {
      if (this.tracker.shadow.size < maxSize) this.#reporter.sync();
      else this.#reporter.checkShadow(ABSENT);
      this.#updateMetadata();
    } catch (error) {
      this.#handleError(error);
    }
  }

  endTask(): void {
    // On a full stack, a method may have been unable to report its exit.
    if (this.#operations.splice(0).length > 0) this.#handleError(undefined);
    this.counter?.reset();
    this.sync(0);
    this.tracker.publish();
  }

  fallBackToCounts(): AccessCounter {
    if (this.counter) return this.counter;
    for (const operation of this.#operations) this.#count(operation);
    this.isUnreadable = this.store.hasUnreadableIndex() || !this.store.index.isReadable;
    const holdsKey = this.isUnreadable ? undefined : (key: unknown): boolean => this.holdsKey(key);
    this.counter = new AccessCounter(this.tracker, this.spec.methods, this.#context.guardedLookups, holdsKey);
    this.counter.hasEmptyValues = Iterator.from(this.tracker.shadow).some(({ value }) => isEmptyValue(value));
    this.countedSince = performance.now();
    this.#reporter.release();
    this.tracker.fallBackToCounts();
    // Without hooks, even a count takes a read of the index.
    if (this.isUnreadable) this.source.abandon?.('its index has become a Proxy or a Map-like object');
    return this.counter;
  }

  /** Counts an access that will have no event. The shadow cache still has the entries from before the operation. */
  #count(operation: Operation): void {
    if (operation.isCounted || operation.key === ABSENT) return;
    operation.isCounted = true;
    const { tracker, guardedLookups } = this.#context;
    const { key, method, isAccess } = operation;
    const isHeld =
      this.holdsKey(key) && (this.counter !== undefined || tracker.shadow.get(key) !== undefined);
    if (isAccess && isHeld) tracker.hits += Number(!guardedLookups.isReadBack(key));
    else if (isAccess || (method.role === 'store' && guardedLookups.recordStore(key))) tracker.misses++;
    else if (method.role === 'has' && !isHeld) guardedLookups.recordFailedTest(key);
    if (isAccess && !isHeld) guardedLookups.isActive = false;
  }

  /** Returns whether `inner` is part of `outer`, as when a store calls the lookup method to promote its entry. */
  #absorb(outer: Operation, inner: Operation): boolean {
    const { role } = inner.method;
    const outerRole = outer.method.role;
    const isUse = inner.isAccess || role === 'store';
    if (role === 'delete') outer.removedKeys.push(inner.key);
    if (!isUse) return true;
    const isOwnKey = isSameKey(outer.key, inner.key) || isSameKey(outer.argument, inner.key);
    if (outer.nestingDepth === 0 && (outerRole === 'other' || outerRole === 'compute'))
      return isOwnKey && inner.isAccess && !outer.isCounted;
    if (isOwnKey) return true;
    // A lookup that has missed is running the application's loader.
    if (outer.nestingDepth === 0 && outer.isAccess && !this.tracker.shadow.get(outer.key)) return false;
    outer.hasNestedUse = true;
    if (inner.isAccess) outer.nestedLookups.push([inner.key, this.holdsKey(inner.key)]);
    return true;
  }

  #setIndexKey(key: unknown): void {
    const operation = this.#operations.at(-1);
    if (!operation || operation.hasIndexKey || operation.key === ABSENT || operation.hasNestedUse) return;
    operation.hasIndexKey = true;
    if (isSameKey(key, operation.key)) return;
    // `String(key)` gives the same result again.
    this.derivesKeys ||= typeof operation.key !== 'number' || key !== `${operation.key}`;
    operation.key = key;
    try {
      if (operation.isAccess) this.#reporter.prepareAccess(operation);
    } catch (error) {
      this.#handleError(error);
    }
  }

  #reportInheritedKey(key: unknown): void {
    const container = this.store.index.slots[0]?.read();
    const notice = isObject(container) && checkInheritedKey(container, key);
    if (notice) this.tracker.report(NOTICE, key, notice);
  }

  #updateMetadata(): void {
    const { metadata } = this.target;
    const learned = this.#context.structure.describe();
    const { policy, order, links, generationSize } = metadata;
    const isSame =
      learned.policy === policy &&
      learned.order === order &&
      learned.links === links &&
      learned.generationSize === generationSize;
    if (isSame || this.tracker.isMuted) return;
    Object.assign(metadata, learned);
    this.tracker.report(METADATA_CHANGE);
  }

  /** Any error but an unreadable state is a full stack. Watchers then mark a gap, and the next operation resyncs. */
  #handleError(error: unknown): void {
    if (error instanceof UnreadableStateError) {
      this.fallBackToCounts();
      return;
    }
    this.#reporter.isStale = true;
    this.tracker.droppedEventCount++;
    droppedEvents.total++;
  }
}
