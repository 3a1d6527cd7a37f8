import {
  type Caller,
  hasSameArguments,
  hasSameFunction,
  type ResolvedCaller,
  resolveCaller,
} from '../../../adapters/recording/caller.js';
import {
  addCall,
  type BypassObserver,
  type CallList,
  type RepeatableCall,
  type Rerunner,
} from '../../../adapters/recording/rerunner.js';
import { registeredCaches } from '../../../cache/registry.js';
import { UnrepeatableCallError } from '../../../cache/unrepeatable-call-error.js';
import { FROM_PANEL, ORIGIN_BITS } from '../../../protocol/event-codes.js';
import type { UncachedCause } from '../../../protocol/verification.js';
import type { Path } from '../cells.js';
import { Table } from '../table.js';
import { rerunHook } from '../table-site.js';
import type { TableEntry } from '../table-tracker.js';
import { RerunCall, type RerunListener } from './rerun-call.js';
import { isComputedEntry, TableBypass } from './table-bypass.js';
import { snapshotTable } from './table-snapshot.js';

function findCause(
  entry: TableEntry | undefined,
  { fn, self, args }: ResolvedCaller,
): UncachedCause | undefined {
  if (!entry?.caller?.length) return 'other-writer';
  if (!hasSameFunction(entry.caller, fn, self)) return 'closure';
  return hasSameArguments(entry.caller, args) ? undefined : 'arguments';
}

/** Runs the function of a hand-written table. */
export class TableRerunner implements Rerunner, RerunListener {
  readonly hasAllLookups = true;
  /** `table`, then the tables of other functions that use the same object. */
  readonly #tables: Table[];
  #bypass: TableBypass | undefined;
  #onLookup: ((key: unknown) => void) | undefined;
  #outermostCall: RerunCall | undefined;

  constructor(readonly table: Table) {
    const others = [...registeredCaches]
      .map((ref) => ref.deref())
      .filter((cache): cache is Table => cache instanceof Table && cache.table === table.table);
    this.#tables = [...new Set([table, ...others])];
  }

  get noBypassReason(): string | undefined {
    for (const { spec, counted } of this.#tables) {
      if (counted) return 'Its calls exceeded the rate limit, and are only counted.';
      if (spec.readsOtherCells)
        return `${spec.metadata.name} reads other cells than the one that it looks up, so it needs its table.`;
    }
    const { noRerunReason, storesInitialState } = this.table.spec;
    return storesInitialState ? 'Its entries are state that their callers update.' : noRerunReason;
  }

  refresh(): void {
    for (const table of this.#tables) for (const { indexKey } of table.entries) table.refresh(indexKey);
  }

  preserve(): () => void {
    const { table } = this;
    const restore = snapshotTable(table.storage);
    rerunHook.createCall = (...parameters) => Object.assign(new RerunCall(...parameters), { listener: this });
    return () => {
      rerunHook.createCall = this.#outermostCall = undefined;
      restore();
    };
  }

  traceLookups(onLookup: (key: unknown) => void): () => void {
    this.#onLookup = onLookup;
    return () => {
      this.#onLookup = undefined;
    };
  }

  getServedValue(key: unknown): unknown {
    return this.#run(resolveCaller(this.table.getEntry(this.table.getPathOfKey(key))?.caller));
  }

  listCalls(): CallList {
    const { table } = this;
    const { callers } = table;
    const list: CallList = { calls: [], skipReasons: [], isComplete: callers.served.isComplete };
    const add = (key: unknown, caller: Caller | undefined, isOutermost: boolean): void =>
      addCall(list, () => this.#createCall(key, resolveCaller(caller), isOutermost));
    let { latest } = callers;
    for (const entry of table.entries) {
      const { key, caller, flags } = entry;
      if ((flags & ORIGIN_BITS) === FROM_PANEL) continue;
      // A call that stored another call's result, such as that of a symmetric key, has no arguments for it.
      if (isComputedEntry(entry) && caller?.length) add(key, caller, callers.isOutermost(caller));
      if (caller === latest?.caller) latest = undefined;
      for (const served of callers.served.get(entry)) add(key, served, true);
    }
    if (latest) add(latest.key, latest.caller, true);
    return list;
  }

  bypass(observer: BypassObserver): () => void {
    const bypass = new TableBypass(this.#tables, observer, ({ fn, self, args }, path) => {
      const key = this.table.getEntry(path)?.key ?? this.table.createKey(path);
      return this.#createCall(key, { fn: fn ?? this.table.fn, self, args } as ResolvedCaller, false);
    });
    this.#bypass = bypass;
    return () => {
      this.#bypass = undefined;
      bypass.end();
    };
  }

  findTable(call: RerunCall, root: unknown): Table | undefined {
    if (root === this.table.table) return this.#tables.find(({ spec }) => spec === call.site.spec);
    if (call === this.#outermostCall && !call.cell)
      throw new UnrepeatableCallError('The function has used another table since.');
    return undefined;
  }

  onEnter(call: RerunCall): void {
    this.#bypass?.observer.onCall();
    this.#outermostCall ??= call;
  }

  onLookup(call: RerunCall, table: Table, path: Path, isHit: boolean): boolean {
    if (this.#onLookup && call !== this.#outermostCall)
      this.#onLookup(table.getEntry(path)?.key ?? table.createKey(path));
    return isHit && this.#bypass?.checkHit(call, table, path) === true;
  }

  onWrite(call: RerunCall, table: Table, path: Path): boolean {
    if (!this.#bypass?.observer.isBypassing) return false;
    call.writtenCells.push([table, path]);
    return true;
  }

  onExit(call: RerunCall): void {
    if (call === this.#outermostCall) this.#outermostCall = undefined;
    this.#bypass?.endCall(call);
  }

  #createCall(key: unknown, caller: ResolvedCaller, isOutermost: boolean): RepeatableCall {
    const { table } = this;
    const path = table.getPathOfKey(key);
    const entry = table.getEntry(path);
    const computing = entry?.caller;
    const run = (): unknown => {
      if (table.getEntry(path) !== entry || entry?.caller !== computing)
        throw new UnrepeatableCallError('The entry has been removed or replaced.');
      return this.#run(caller);
    };
    return {
      key,
      args: caller.args,
      cause: entry && findCause(entry, caller),
      isOutermost,
      run,
      getCachedResult: run,
    };
  }

  #run(caller: ResolvedCaller): unknown {
    this.#outermostCall = undefined;
    return this.table.repeatCall(caller);
  }
}
