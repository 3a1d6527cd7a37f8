import { CountedCache } from '../../adapters/recording/counted-cache.js';
import { RateLimiter } from '../../adapters/recording/rate-limiter.js';
import { isSameKey } from '../../adapters/same-key.js';
import { isObject } from '../../cache/is-object.js';
import { callStack } from '../../cache/probe.js';
import { register, registryListeners, targets } from '../../cache/registry.js';
import { unregisterCache } from '../../cache/unregister-cache.js';
import { createWeakRef, type Ref } from '../../cache/weak.js';
import { isClassInstance } from '../classes/instances.js';
import { readDataProperty } from '../values/reflection.js';
import { CallerMonitor } from './caller-monitor.js';
import { isReadable, readRow } from './cells.js';
import { getMapMethods } from './map-methods.js';
import { createFieldTable } from './storage/field-table.js';
import { MarkStorage } from './storage/mark-storage.js';
import { isolation, Table } from './table.js';
import { running, TableCall, type TableCallSite } from './table-call.js';
import { type AccessPath, createTableMetadata, type TableSpec } from './table-spec.js';

/** Half of the registry's limit per name. */
const MAX_TABLES = 50;
/** A table that has been idle for this long is unregistered when a new one would exceed MAX_TABLES. */
const IDLE_MS = 1000;
/** While no table is idle, they are checked again at this interval. A server may create a table for each request. */
const SLOT_SCAN_INTERVAL_MS = 50;
const TASK_END_SWEEP_CELLS = 2000;

const COUNTED_REASONS = {
  overflow: `This function has more than ${MAX_TABLES} tables in use, or exceeds the rate limit. Its further tables are counted together here.`,
  unreadable:
    'This table is a Proxy or a class of its own, which cannot be read from outside. It is only counted.',
};

/** While Verify runs: creates the calls in place of `TableCall`. */
export const rerunHook: {
  createCall: ((...parameters: ConstructorParameters<typeof TableCall>) => TableCall) | undefined;
} = { createCall: undefined };

/** The sites that the running task has used. */
const activeSites = new Set<TableSite>();

/** Reports the totals of counted tables, without waiting for the end of the running task. */
export function publishCounts(): void {
  for (const site of activeSites) site.publish();
}

/**
 * One function of the source, with all the tables that it uses. The transformed function reads `isEnabled`, and
 * either makes a TableCall or calls `count`, which is small enough to be inlined.
 */
export class TableSite implements TableCallSite {
  /** False from the call that exceeds the rate limit to the end of its task. */
  isEnabled = true;
  outermostCalls = 0;
  /** The table that `count` got last, and the accesses counted since. Released at the end of the task. */
  #root: unknown;
  #counter: CountedCache | undefined;
  #hits = 0;
  #misses = 0;
  #args: unknown[] = [];
  readonly #limiter = new RateLimiter(() => this.#endTask());
  #hasRunUnwatched = false;
  #nextSlotScanTime = 0;
  readonly #caches = new WeakMap<object, CountedCache>();
  /** By table, or by the cache in its own right that the function uses. */
  readonly #callerMonitors = new WeakMap<object, CallerMonitor | undefined>();
  readonly #registeredTables = new Set<Ref<Table>>();
  readonly #shared: { overflow?: CountedCache; unreadable?: CountedCache } = {};
  readonly #used = new Set<CountedCache>();
  #isFull = false;

  /** A caller's lookup that missed, until the call that computes its result begins. */
  #callerMiss: { root: unknown; indexes: unknown[] } | undefined;
  /** The table of a memo on each object, which has no root of its own. */
  readonly fieldTable: object | undefined;

  constructor(readonly spec: TableSpec) {
    this.#limiter.isOfDependency = spec.metadata.dependency !== undefined;
    this.fieldTable = spec.storage?.type === 'field' ? createFieldTable(spec.storage.name) : undefined;
  }

  /** Whether this call is watched. If so `call` follows: two short calls need less of the caller's frame than one. */
  enter(...args: unknown[]): boolean {
    if (registryListeners.size === 0) return false;
    this.#beginTask();
    if (!isolation.written && !this.spec.unlimited && this.#limiter.exceedsRateLimit()) {
      this.isEnabled = false;
      if (this.#callerMiss) this.countMiss(this.#callerMiss.root);
      return false;
    }
    this.#args = this.spec.rest ? [...args.slice(0, -1), ...(args.at(-1) as unknown[])] : args;
    return true;
  }

  call(tableSource: unknown, fn: unknown, self: unknown, resultSource?: unknown): TableCall {
    const miss = this.#callerMiss && this.#takeCallerMiss();
    const args = miss?.indexes ?? this.#args;
    const call =
      rerunHook.createCall?.(this, args, fn, self, tableSource, resultSource) ??
      new TableCall(this, args, fn, self, tableSource, resultSource);
    this.#args = [];
    call.begin();
    if (miss) call.recordLookup(miss.root, ...miss.indexes);
    return call;
  }

  /** A caller has tested a cell. A hit is reported as a call of its own, and a miss by the call that follows it. */
  recordCallerLookup(isHit: unknown, root: unknown, ...indexes: unknown[]): void {
    this.#callerMiss = undefined;
    if (!this.isEnabled || registryListeners.size === 0 || (isHit && !this.enter(...indexes))) {
      this.count(isHit, root);
    } else if (isHit) {
      const call = this.call(undefined, undefined, undefined);
      call.isHit = true;
      call.recordLookup(root, ...indexes);
      call.exit();
    } else {
      this.#beginTask();
      this.#callerMiss = { root, indexes };
    }
  }

  /** A partner of the function, or one of its callers, has written to a cell. */
  recordWrite(root: unknown, ...indexes: unknown[]): void {
    if (!this.isEnabled || registryListeners.size === 0) return;
    if (running.call?.site === this) running.call.recordWrite(root, ...indexes);
    else if (this.spec.callerLookups && isObject(root) && this.#caches.has(root))
      new TableCall(this, indexes, undefined, undefined, undefined).recordWrite(root, ...indexes);
  }

  count(isHit: unknown, root: unknown): void {
    if (root !== this.#root) this.#switchCounter(root);
    if (isHit) this.#hits++;
    else this.#misses++;
  }

  /** For call sites where a second argument would enlarge the function's frame. */
  countMiss(root: unknown): void {
    this.count(false, root);
  }

  /** Whether `getOrInsert` is about to hit. Undefined if only the application's code can tell. */
  hasCell(root: unknown, ...indexes: unknown[]): boolean | undefined {
    const row = indexes.length > 1 && isObject(root) ? readRow(root, this.spec.steps, indexes) : root;
    return isObject(row) ? getMapMethods(row)?.has.call(row, indexes.at(-1)) : undefined;
  }

  /** Lets the function test `this` for a private field without naming a global, which its file may hide. */
  isObject(value: unknown): boolean {
    return isObject(value);
  }

  /** Returns the cache of a call's table before its lookup, if that needs none of the application's code. */
  resolveCache(call: TableCall): CountedCache | undefined {
    const found = resolveTable(call.tableSource, this.spec.accessPath);
    // A cache class is known only from its first operation on, and must not get a second row before that.
    return found && isReadable(found, this.spec.steps[0]) ? this.getCache(found, call) : undefined;
  }

  /** Undefined for what is no table, or is watched as a cache in its own right. Without a call, it is only counted. */
  getCache(root: unknown, call?: TableCall): CountedCache | undefined {
    if (!isObject(root)) return undefined;
    this.#beginTask();
    const known = this.#caches.get(root);
    // The entries' histories are unknown after a period of counting, so the table continues as a new cache.
    const hasRecovered =
      known instanceof Table &&
      known.isRateLimited &&
      this.#limiter.hasRecovered &&
      call &&
      !isolation.written;
    if (hasRecovered) this.#release(known);
    const cache =
      known && !hasRecovered ? known : this.#registerTable(root, call, !known && !this.#hasRunUnwatched);
    if (cache) this.#used.add(cache);
    if (call?.resultSource && cache instanceof Table && cache.storage instanceof MarkStorage)
      cache.storage.resultTable = resolveTable(call.resultSource, this.spec.resultAccessPath);
    return cache;
  }

  /** @param table The cache that `getCache` returned for `root`. */
  getCallerMonitor(root: unknown, table: CountedCache | undefined, fn: unknown): CallerMonitor | undefined {
    if (!isObject(root) || (table && (!this.spec.inputs || table.counted))) return undefined;
    const cache = table ?? targets.get(root);
    if (cache && !this.#callerMonitors.has(cache))
      this.#callerMonitors.set(cache, CallerMonitor.create(this.spec, cache, fn));
    return cache && this.#callerMonitors.get(cache);
  }

  publish(): void {
    this.#addCounts();
    for (const cache of this.#used) cache.publish();
  }

  /** Returns undefined if the caller skipped the call after its miss, and this is another. */
  #takeCallerMiss(): { root: unknown; indexes: unknown[] } | undefined {
    const miss = this.#callerMiss;
    this.#callerMiss = undefined;
    const isSameCall = miss?.indexes.every((index, level) => isSameKey(index, this.#args[level]));
    return isSameCall || this.spec.callerLookups === 'composed' ? miss : undefined;
  }

  #switchCounter(root: unknown): void {
    this.#addCounts();
    this.#beginTask();
    this.#root = root;
    this.#counter = registryListeners.size > 0 ? this.getCache(root) : undefined;
    const table = this.#counter;
    if (table instanceof Table && !table.counted) {
      table.isRateLimited = true;
      table.fallBackToCounts();
    }
    if (registryListeners.size > 0) return;
    // There is no watcher, so this table's shadow cache becomes stale.
    this.#hasRunUnwatched = true;
    const stale = isObject(root) && this.#caches.get(root);
    if (stale instanceof Table) this.#release(stale);
  }

  #addCounts(): void {
    if (this.#counter) {
      this.#counter.hits += this.#hits;
      this.#counter.misses += this.#misses;
    }
    this.#hits = this.#misses = 0;
  }

  #registerTable(root: object, call: TableCall | undefined, isNew: boolean): CountedCache | undefined {
    if (targets.has(root) || isClassInstance(root) || this.spec.storesWithPut || isolation.written)
      return undefined;
    if (!call || !this.#reserveSlot()) return this.#getSharedCache('overflow');
    if (!isReadable(root, this.spec.steps[0])) {
      this.#caches.set(root, this.#getSharedCache('unreadable'));
      return this.#caches.get(root);
    }
    const table = new Table(this.spec, root, isNew);
    table.setFunction(this.spec.method ? readDataProperty(call.self, this.spec.method) : call.fn);
    table.lastUseTime = this.#limiter.taskStartTime;
    this.#caches.set(root, table);
    this.#registeredTables.add(createWeakRef(table));
    register(table, table);
    return table;
  }

  #getSharedCache(reason: keyof typeof COUNTED_REASONS): CountedCache {
    let cache = this.#shared[reason];
    if (!cache) {
      cache = this.#shared[reason] = new CountedCache(
        createTableMetadata(this.spec, { calls: COUNTED_REASONS[reason] }),
      );
      register(cache, cache);
    }
    return cache;
  }

  #reserveSlot(): boolean {
    const now = this.#limiter.taskStartTime;
    if (this.#isFull || now < this.#nextSlotScanTime) return false;
    for (const ref of this.#registeredTables.size < MAX_TABLES ? [] : this.#registeredTables) {
      const table = ref.deref();
      if (table && (this.#used.has(table) || now - table.lastUseTime < IDLE_MS)) continue;
      if (table) this.#release(table);
      this.#registeredTables.delete(ref);
      break;
    }
    this.#isFull = this.#registeredTables.size >= MAX_TABLES;
    if (this.#isFull) this.#nextSlotScanTime = now + SLOT_SCAN_INTERVAL_MS;
    return !this.#isFull;
  }

  #release(table: Table): void {
    this.#caches.delete(table.table);
    for (const ref of this.#registeredTables) if (ref.deref() === table) this.#registeredTables.delete(ref);
    unregisterCache(table);
  }

  #beginTask(): void {
    if (activeSites.has(this)) return;
    this.#limiter.beginTask();
    activeSites.add(this);
  }

  #endTask(): void {
    try {
      // On a full stack, a call may have been unable to report its end.
      running.call = undefined;
      callStack.depth = 0;
      this.publish();
      for (const table of this.#used) {
        if (!(table instanceof Table)) continue;
        // An async function ends a task with every call, so only a new table is swept here.
        if (table.isNew) table.sync(TASK_END_SWEEP_CELLS);
        table.isNew = false;
        table.lastUseTime = this.#limiter.taskStartTime;
      }
    } finally {
      activeSites.delete(this);
      this.#used.clear();
      this.#root = this.#counter = this.#callerMiss = undefined;
      this.#isFull = false;
      this.isEnabled = true;
    }
  }
}

/** Follows `accessPath` from `source` without running the application's code. */
function resolveTable(source: unknown, accessPath: AccessPath | undefined): object | undefined {
  let found: unknown;
  try {
    found = accessPath?.call ? (source as () => unknown)() : source;
  } catch {
    return undefined; // The variable has not been declared yet.
  }
  for (const field of accessPath?.fields ?? []) found = readDataProperty(found, field);
  return isObject(found) ? found : undefined;
}

/** Called once for each function that the build plugin found, as its module loads. */
export function createTableSite(spec: TableSpec): TableSite {
  return new TableSite(spec);
}
