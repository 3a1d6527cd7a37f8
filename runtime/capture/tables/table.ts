import { type Caller, type ResolvedCaller, resolveCaller } from '../../adapters/recording/caller.js';
import { copyEntry } from '../../adapters/recording/shadow-cache.js';
import type { CallKey } from '../../cache/call-key.js';
import type { Target, TargetEntry } from '../../cache/probe.js';
import { createWeakRef, type Ref } from '../../cache/weak.js';
import { getKeyArguments } from '../../memoize/keys.js';
import { CLEAR, FROM_PANEL, PINNED } from '../../protocol/event-codes.js';
import type { CacheInfo, CacheMetadata } from '../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import { describeKey } from '../values/describe-key.js';
import type { Path } from './cells.js';
import { TableCallers } from './rerun/table-callers.js';
import type { TableSpec } from './table-spec.js';
import { type TableEntry, TableTracker } from './table-tracker.js';
import { toWeakIndex } from './weak-keys.js';

function getUnsupportedFeatures({ noRerunReason: noRerun }: TableSpec): CacheMetadata['lacks'] {
  return {
    move: 'A hand-written table has no order of use.',
    resize: 'A hand-written table has no size limit to change. Sizing shows what a limit would do.',
    ...(noRerun && { recompute: noRerun }),
  };
}

/** While the tables are isolated: the cells that calls have written to since. */
export const isolation: { written: [Table, Path][] | undefined } = { written: undefined };

/** The `Target` of a hand-written table. Edits write to the application's own array, object or Map. */
export class Table extends TableTracker implements Target {
  /** The cell that is being recomputed, until its call makes the lookup. That lookup is no access. */
  rerunning: Path | undefined;
  isRecomputing = false;
  readonly callers: TableCallers = new TableCallers();
  /** The start time of the task that last used it. */
  lastUseTime = 0;
  /** The site's count of outermost calls when it was last used. */
  lastOutermostCall = 0;
  /** It is counted because its function exceeded the rate limit, and will be replaced when that has recovered. */
  isRateLimited = false;
  #fn: Ref<NonNullable<Target['fn']>> | undefined;
  /** By key identity, the calls that stored the entries that the panel removed, so that they can be recomputed after undo. */
  readonly #removedCallers = new Map<KeyId, Caller | undefined>();

  constructor(spec: TableSpec, table: object, isNew: boolean) {
    super(spec, table, getUnsupportedFeatures(spec), isNew);
  }

  get hasMutableValues(): boolean {
    return this.spec.storesInitialState === true;
  }

  get fn(): Target['fn'] {
    return this.#fn?.deref();
  }

  /** Held weakly: a table that was passed in may outlive the closure that filled it. */
  setFunction(fn: unknown): void {
    if (typeof fn === 'function') this.#fn = createWeakRef(fn as NonNullable<Target['fn']>);
  }

  findEntry(key: unknown): TargetEntry | undefined {
    const entry = this.shadow.get(this.getPathOfKey(key));
    return entry && copyEntry(entry);
  }

  createCallKey(args: unknown[]): unknown {
    const { steps, keyParameterIndexes } = this.spec;
    if (args.length !== steps.length) {
      const indexes = steps.length === 1 ? 'one index' : `${steps.length} indexes`;
      throw new Error(
        keyParameterIndexes
          ? 'Type the key as the function builds it, in one value.'
          : `This table has ${indexes}.`,
      );
    }
    return this.createKey(this.getPath(args));
  }

  write(key: unknown, value: unknown): void {
    const path = this.getPathOfKey(key);
    this.#writeCell(path, value);
    // A typed array keeps the nearest value that it can hold.
    this.put(path, key, this.storage.read(path), FROM_PANEL);
  }

  deleteEntry(key: unknown): void {
    const entry = this.shadow.get(this.getPathOfKey(key));
    if (!entry) return;
    this.#removeCell(entry);
    this.drop(entry, FROM_PANEL);
    if (this.spec.storage?.type !== 'length') return;
    // The row was truncated.
    for (const other of [...this.shadow]) if (this.isCellEmpty(other.indexKey)) this.drop(other, FROM_PANEL);
  }

  clear(): void {
    this.#requireEntries();
    for (const entry of this.shadow) {
      if (!(entry.flags & PINNED)) this.#removeCell(entry);
    }
    for (const entry of this.shadow) {
      if (entry.flags & PINNED) entry.hits = 0;
      else this.shadow.remove(entry);
    }
    this.hits = this.misses = 0;
    this.report(CLEAR | FROM_PANEL);
  }

  restore(entries: TargetEntry[], info: CacheInfo): void {
    this.#runMuted(() => {
      for (const entry of [...this.shadow]) if (!(entry.flags & PINNED)) this.deleteEntry(entry.key);
      for (let index = entries.length - 1; index >= 0; index--) {
        const { key, value, hits, flags } = entries[index];
        const path = this.getPathOfKey(key);
        this.#writeCell(path, value);
        const identity = this.#getIdentity(key);
        this.put(path, key, value, flags, this.#removedCallers.get(identity)).hits = hits;
        this.#removedCallers.delete(identity);
      }
    });
    this.hits = info.hits;
    this.misses = info.misses;
  }

  /** Empties the cell so that the function computes, and then puts the stored value back. */
  recompute(key: unknown): unknown {
    const path = this.getPathOfKey(key);
    const entry = this.shadow.get(path);
    const caller = resolveCaller(entry?.caller);
    const stored = entry?.value;
    this.#clearCell(path);
    this.rerunning = path;
    this.isRecomputing = true;
    try {
      return this.repeatCall(caller);
    } finally {
      this.rerunning = undefined;
      this.isRecomputing = false;
      this.storage.write(path, stored);
      this.refresh(path);
    }
  }

  repeatCall({ fn, self, args }: ResolvedCaller): unknown {
    const index = this.spec.tableParameterIndex;
    return Reflect.apply(fn, self, index === undefined ? args : args.toSpliced(index, 0, this.table));
  }

  /** Makes the next lookup of a cell miss, and reports nothing. */
  emptyCell(path: Path): void {
    if (!this.isCellEmpty(path)) this.#clearCell(path);
  }

  /** Until the result is called, no table reports or counts. It then puts back the cells that were written. */
  isolate(): () => void {
    const outer = isolation.written;
    const written: [Table, Path][] = [];
    isolation.written = written;
    return () => {
      isolation.written = outer;
      for (const [table, path] of written) table.#restoreCell(path);
    };
  }

  #removeCell({ key, indexKey, caller }: TableEntry): void {
    this.#clearCell(indexKey);
    this.#removedCallers.set(this.#getIdentity(key), caller);
  }

  #getIdentity(key: unknown): KeyId {
    return getKeyIdentity(describeKey(key, this.metadata));
  }

  #restoreCell(path: Path): void {
    const entry = this.shadow.get(path);
    try {
      if (entry) this.#writeCell(path, entry.value);
      else this.#clearCell(path);
    } catch {
      // The cell keeps what was computed, and the next sweep reports it.
    }
  }

  #runMuted(change: () => void): void {
    this.isMuted = true;
    try {
      change();
    } finally {
      this.isMuted = false;
    }
  }

  getPathOfKey(key: unknown): Path {
    if (this.spec.keyParameterIndexes) return [(key as CallKey).custom];
    return this.isWeak ? getKeyArguments(key).map(toWeakIndex) : getKeyArguments(key);
  }

  #requireEntries(): void {
    if (this.counted) throw new Error('This table is only being counted, so its entries cannot be changed.');
  }

  #writeCell(path: Path, value: unknown): void {
    this.#requireEntries();
    this.storage.write(path, value);
  }

  #clearCell(path: Path): void {
    this.#requireEntries();
    this.storage.clear(path);
  }
}
