import { CallRecorder, createArgumentsKey } from '../../adapters/recording/call-recorder.js';
import { type Caller, toCaller } from '../../adapters/recording/caller.js';
import type { CountedCache } from '../../adapters/recording/counted-cache.js';
import { isSameKey } from '../../adapters/same-key.js';
import { CallKey } from '../../cache/call-key.js';
import { isObject } from '../../cache/is-object.js';
import { droppedEvents, type ProbeFields } from '../../cache/probe.js';
import { isPromise } from '../../memoize/async/promise-checks.js';
import { listenToResult, type OnSettled, whenSettled } from '../../memoize/async/settlement.js';
import {
  IN_PLACE,
  NO_ENTRY,
  PENDING,
  PINNED,
  REJECTED,
  RETURN,
  THROW,
  UNOBSERVED,
} from '../../protocol/event-codes.js';
import { describeKey } from '../values/describe-key.js';
import { previewValue } from '../values/preview.js';
import { isProxy } from '../values/proxy.js';
import type { CallerMonitor, Lookup } from './caller-monitor.js';
import { getListLength, isList, type Path, readRow, UNREADABLE } from './cells.js';
import { isolation, Table } from './table.js';
import type { TableSpec } from './table-spec.js';
import type { TableEntry } from './table-tracker.js';

/** What a call needs of its function's `TableSite`. */
export interface TableCallSite {
  readonly spec: TableSpec;
  outermostCalls: number;
  getCache(root: unknown, call: TableCall): CountedCache | undefined;
  resolveCache(call: TableCall): CountedCache | undefined;
  getCallerMonitor(root: unknown, table: CountedCache | undefined, fn: unknown): CallerMonitor | undefined;
}

/** The innermost watched call of any table. */
export const running: { call: TableCall | undefined } = { call: undefined };

/**
 * One call of a function with a table. The transformed function keeps it in a variable and calls a method at each
 * step, so a recursion gets no extra frame. No method here throws into the application.
 */
export class TableCall extends CallRecorder {
  /** Set just before `panelHint`. As one more argument, it would make the function's frame larger. */
  isHit: unknown;
  /** Set just before `recordWrite` by an assignment: its value, which the cell may hold only in part. */
  assigned: unknown;
  /**
   * How the function is about to exit: a return value with its line, or an error without one. The function assigns
   * it directly, since a method call could overflow the stack and replace the error.
   */
  completion: [value: unknown, line?: number] | undefined;
  #parent: TableCall | undefined;
  #isOnStack = false;
  /** The table of its lookup, or the one that it was reported under. */
  #table: Table | undefined;
  /** The key of its miss. */
  #key: unknown;
  #outcome: 'none' | 'hit' | 'miss' | 'rerun' = 'none';
  #path: Path = [];
  #caller: Caller | undefined;
  #hitEntry: TableEntry | undefined;
  #lookup: Lookup | undefined;
  /** For an async function: one for each RETURN | PENDING that it has reported, called when it ends. */
  #finishReporters: OnSettled[] | undefined;

  /** @param tableSource The value from which `spec.accessPath` resolves the table before the lookup. */
  constructor(
    readonly site: TableCallSite,
    args: readonly unknown[],
    readonly fn: unknown,
    readonly self: unknown,
    readonly tableSource: unknown,
    readonly resultSource?: unknown,
  ) {
    super(args);
  }

  begin(): void {
    const parent = running.call;
    if (parent) parent.#recordEntryOnce();
    if (parent?.site !== this.site) this.site.outermostCalls++;
    this.#parent = parent;
    if (this.site.spec.callsBeforeLookup) this.#recordEntryOnce();
    this.#isOnStack = true;
    running.call = this;
  }

  /** The function has tested a cell, and takes the branch that `isHit` indicates. True asks it to call `forceMiss`. */
  recordLookup(root: unknown, ...indexes: unknown[]): boolean {
    if (isolation.written && this.isHit) this.reportIsolatedHit(root, indexes);
    if (this.#outcome !== 'none' || isolation.written) return false;
    const { isHit } = this;
    try {
      this.#outcome = isHit ? 'hit' : 'miss';
      const cache = this.site.getCache(root, this);
      if (cache instanceof Table && !cache.counted) {
        const path = cache.getPath(indexes);
        const isFromEnd =
          this.site.spec.readsWithAt && path.some((index) => typeof index === 'number' && index < 0);
        if (isFromEnd || path.includes(UNREADABLE)) cache.fallBackToCounts();
        else this.#recordAccess(cache, path, Boolean(isHit));
      }
      if (cache?.counted) cache[isHit ? 'hits' : 'misses']++;
      const key = cache ? (this.#hitEntry?.key ?? this.#key) : indexes[0];
      if ((this.#outcome as string) !== 'rerun')
        this.#lookup = this.site
          .getCallerMonitor(root, cache, this.fn)
          ?.recordLookup(key, Boolean(isHit), this.args);
    } catch {
      this.#countLostEvent();
    }
    return false;
  }

  /** The function takes the branch of a miss although its test passed. Only Verify asks for that. */
  forceMiss(): undefined {}

  /** `memo[n] ??= value` is evaluating its value. The frame is fullest there, and a setter needs less of it than a call. */
  set missedCell([root, ...indexes]: unknown[]) {
    this.isHit = false;
    this.recordLookup(root, ...indexes);
  }

  /** `memo[n] ??= value` is done: it has stored the value, or else it has hit. */
  recordAssignment(root: unknown, ...indexes: unknown[]): void {
    this.isHit = true;
    if (isolation.written) this.reportIsolatedHit(root, indexes);
    if (this.#outcome === 'none' && !isolation.written) this.recordLookup(root, ...indexes);
    else this.recordWrite(root, ...indexes);
  }

  /** The function has written to a cell, or deleted it. */
  recordWrite(root: unknown, ...indexes: unknown[]): void {
    try {
      if (this.#outcome === 'miss') this.#lookup?.monitor.recordStore(this.#lookup);
      const table = this.site.getCache(root, this);
      if (!(table instanceof Table) || table.counted) return;
      const path = table.getPath(indexes);
      const isOwn = table === this.#table && hasSameItems(path, this.#path);
      if (path.includes(UNREADABLE)) table.fallBackToCounts();
      else if (isolation.written) isolation.written.push([table, path]);
      else if (isOwn && this.#outcome === 'rerun') return;
      else if (isOwn && this.#hitEntry) table.reinsert(this.#hitEntry);
      else if (this.#outcome === 'hit') table.refresh(path);
      else if (isOwn && this.#outcome === 'miss')
        table.recordStore(path, this.#key, this.#getCaller(), this.assigned);
      else if (this.#outcome === 'none')
        table.recordStore(path, this.#createKeyIn(table, path), this.#getCaller());
      else table.recordStore(path, table.createKey(path), []);
    } catch {
      this.#countLostEvent();
    }
  }

  /** The function has pushed a cell onto the row at `indexes`. */
  recordAppend(root: unknown, ...indexes: unknown[]): void {
    const row = isObject(root) && readRow(root, this.site.spec.steps, [...indexes, 0]);
    if (isObject(row) && !isProxy(row) && isList(row))
      this.recordWrite(root, ...indexes, getListLength(row) - 1);
  }

  recordReturn(value: unknown, line: number): void {
    if (!this.#isOnStack && this.site.spec.completesAtReturn) this.#recordAsyncMissEnd(value);
    this.#end(isPromise(value) ? RETURN | PENDING : RETURN, value, line);
    this.#finish(0, value);
    try {
      this.#lookup?.monitor.recordReturn(this.#lookup, value);
    } catch {
      // A stack overflow, or a revoked Proxy. Only a notice is lost.
    }
  }

  /** Runs in the function's outermost `finally` block, and reports an exit that `returned` has not reported. */
  exit(): void {
    const { completion } = this;
    if (completion?.[1] !== undefined) {
      this.recordReturn(completion[0], completion[1]);
      return;
    }
    if (!this.#isOnStack && !this.#finishReporters?.length) return;
    if (completion && this.#isOnStack && this.#parent?.site.spec.propagatesErrors) {
      this.#parent.completion = completion;
    }
    this.#end(completion ? THROW : THROW | UNOBSERVED, completion?.[0]);
    this.#finish(REJECTED, completion?.[0]);
  }

  /** An async function is about to await, so its caller gets a promise. */
  recordAwait(): void {
    this.#end(RETURN | PENDING, PROMISE);
  }

  /** Returns this call's table, for a nested call that cannot resolve its own. */
  getTableOfSite(site: TableCallSite): Table | undefined {
    return site === this.site ? this.#table : undefined;
  }

  protected reportIsolatedHit(root: unknown, indexes: unknown[]): void {
    try {
      const table = this.site.getCache(root, this);
      if (!(table instanceof Table)) return;
      const path = table.getPath(indexes);
      table.probe?.recordUncountedHit?.(table.createKey(path), table.storage.read(path));
    } catch {
      this.#countLostEvent();
    }
  }

  #recordAccess(table: Table, path: Path, isHit: boolean): void {
    const { site } = this;
    const before = this.#parent?.getTableOfSite(site);
    this.#table = table;
    this.#path = path;
    if (table.rerunning && hasSameItems(table.rerunning, path)) {
      table.rerunning = undefined;
      this.#outcome = 'rerun';
      return;
    }
    if (table.lastOutermostCall !== site.outermostCalls && !before) table.checkEntries();
    table.lastOutermostCall = site.outermostCalls;
    const own = this.#createKeyIn(table, path);
    const entry = table.syncEntry(path, own, isHit);
    if (table.counted) return;
    // The entry's key has its id already. One that is made of arguments must show this call's.
    const key = entry && !site.spec.keyParameterIndexes ? entry.key : own;
    const fields = this.#getDroppedTableFields(table);
    if (!before && !site.spec.noRerunReason && !site.spec.metadata.dependency) {
      if (isHit) table.callers.recordHit(entry, key, this.fn ?? table.fn, this.self, this.args);
      else table.callers.recordMiss(this.#getCaller(), key);
    }
    if (entry && isHit) {
      entry.hits++;
      this.#hitEntry = entry;
      this.recordHit(table, key, entry.value, IN_PLACE | (entry.flags & PINNED), fields);
      return;
    }
    if (isHit) {
      const served = previewValue(table.readEmptyCell(path));
      this.recordHit(table, key, undefined, IN_PLACE | NO_ENTRY, { ...fields, served });
      return;
    }
    this.#key = key;
    // After an await, the lookup runs on another stack than the one that the call began on.
    if (!this.#isOnStack) this.#push();
    this.recordMiss(table, key, 0, fields);
  }

  /** Opens a call that has made no lookup yet, when it makes another call or ends. */
  #recordEntryOnce(): void {
    if (this.isOpen || this.#outcome !== 'none' || isolation.written) return;
    const table = this.site.resolveCache(this) ?? this.#parent?.getTableOfSite(this.site);
    if (!(table instanceof Table) || table.counted || table.rerunning) return;
    const key = createArgumentsKey(this.args);
    // Arguments are compared by identity, however the table derives its keys.
    if (CallKey.is(key)) describeKey(key, { name: '', kind: 'function', keyMode: 'identity' });
    this.#table = table;
    this.recordEntry(table, key, this.#getDroppedTableFields(table));
  }

  /** Returns the line of the recursive call that did not pass its table on, if this call got another table. */
  #getDroppedTableFields(table: Table): ProbeFields | undefined {
    const line = this.site.spec.droppedTableLine;
    const before = line && this.#parent?.getTableOfSite(this.site);
    return before && before !== table ? { line } : undefined;
  }

  #push(): void {
    this.#parent = running.call;
    this.#isOnStack = true;
    running.call = this;
  }

  #end(code: number, value: unknown, line?: number): void {
    if (!this.#isOnStack) return;
    this.#isOnStack = false;
    running.call = this.#parent;
    try {
      // A call that awaits before its lookup is reported at the lookup.
      if (value !== PROMISE) this.#recordEntryOnce();
      const table = this.#table;
      if (!this.isOpen || !table) return;
      try {
        if (this.#outcome === 'miss' && code === RETURN && !table.counted) {
          table.recordMissEnd(this.#path, this.#key, value, () => this.#getCaller());
        }
      } finally {
        const reportFinish = this.recordEnd(code, value, line ? { line } : undefined);
        if (reportFinish && value === PROMISE)
          this.#finishReporters = [...(this.#finishReporters ?? []), reportFinish];
        else if (reportFinish) whenSettled(value as Promise<unknown>, reportFinish);
      }
    } catch {
      this.#countLostEvent();
    }
  }

  #recordAsyncMissEnd(value: unknown): void {
    try {
      if (this.#outcome === 'miss' && !this.#table?.counted)
        this.#table?.recordMissEnd(this.#path, this.#key, value, () => this.#getCaller());
    } catch {
      this.#countLostEvent();
    }
  }

  #finish(flags: number, value: unknown): void {
    if (!this.#finishReporters) return;
    try {
      for (const reportFinish of this.#finishReporters.splice(0)) {
        if (flags & REJECTED) reportFinish(flags, value);
        else listenToResult(value, reportFinish);
      }
    } catch {
      this.#countLostEvent();
    }
  }

  #createKeyIn(table: Table, path: Path): unknown {
    const { keyParameterIndexes, rest } = this.site.spec;
    return table.createKey(path, rest ? this.args : keyParameterIndexes?.map((index) => this.args[index]));
  }

  #getCaller(): Caller {
    this.#caller ??= this.site.spec.noRerunReason
      ? []
      : toCaller(this.fn ?? this.#table?.fn, this.self, this.args);
    return this.#caller;
  }

  /** Only a stack overflow, or a revoked Proxy, gets here. */
  #countLostEvent(): void {
    if (!this.#table) return;
    this.#table.droppedEventCount++;
    droppedEvents.total++;
  }
}

/** A placeholder for the promise of an async call, which the function itself cannot access. */
const PROMISE = Promise.resolve();

function hasSameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, index) => isSameKey(item, b[index]));
}
