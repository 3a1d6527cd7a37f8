import type { Caller } from '../../adapters/recording/caller.js';
import { CountedCache } from '../../adapters/recording/counted-cache.js';
import { ShadowCache, type ShadowEntry } from '../../adapters/recording/shadow-cache.js';
import { CallKey } from '../../cache/call-key.js';
import { isObject } from '../../cache/is-object.js';
import type { TargetEntry } from '../../cache/probe.js';
import * as Code from '../../protocol/event-codes.js';
import type { CacheInfo, CacheMetadata, Notice } from '../../protocol/events.js';
import { describeKey } from '../values/describe-key.js';
import {
  ABSENT,
  isList,
  iterateCells,
  NO_ROW,
  normalizePropertyKey,
  type Path,
  readInheritedCell,
  UNREADABLE,
} from './cells.js';
import { LayoutCheck } from './layout-check.js';
import { getMapMethods } from './map-methods.js';
import { PathIndex } from './path-index.js';
import { SentinelCheck } from './sentinel-check.js';
import type { CellStorage } from './storage/cell-storage.js';
import { createStorage } from './storage/create-storage.js';
import { createTableMetadata, type TableSpec } from './table-spec.js';
import { fromWeakIndex, holdValueWeakly, isCollected, toWeakIndex, WeakCellKey } from './weak-keys.js';

/** A cell that holds a result, as it was last reported. */
export interface TableEntry extends ShadowEntry<Path> {
  /** The call that stored it. Absent for a cell that other code wrote. */
  caller?: Caller | undefined;
}

/** More cells than this at the start are data, and not base cases. */
const MAX_PINNED = 256;
const MAX_ENTRIES = 500_000;
/** How many cells are read for seeds inside the first call. */
const FIRST_SWEEP_CELLS = 512;

/**
 * Keeps a shadow cache in sync with a hand-written table, and reports the differences. Any code may write to the
 * table, so each access reads its own cell again, and sweeps between tasks compare the other cells.
 */
export class TableTracker extends CountedCache {
  override counted = false;
  /** True until a complete sweep or the end of the first task. Cells that are found meanwhile are pinned base cases. */
  isNew: boolean;
  /** The table is a WeakMap, whose cells are known only as they are used. */
  readonly isWeak: boolean;
  readonly storage: CellStorage;
  protected readonly shadow: ShadowCache<TableEntry> = new ShadowCache(new PathIndex());
  protected pinnedCount = 0;
  readonly #layout: LayoutCheck;
  readonly #sentinelCheck: SentinelCheck;
  #sweep: Iterator<unknown> | undefined;
  /** How far the entries have been compared, where there are too many for one time. */
  #unchecked: Iterator<TableEntry> | undefined;
  /** `hits + misses` when all entries were last compared inside a call. */
  #checkedAt = 0;

  constructor(
    readonly spec: TableSpec,
    readonly table: object,
    lacks: CacheMetadata['lacks'],
    isNew: boolean,
  ) {
    super(createTableMetadata(spec, lacks));
    this.#layout = new LayoutCheck(table, spec.steps);
    this.#sentinelCheck = new SentinelCheck(table, spec);
    this.storage = createStorage(table, spec);
    this.isWeak = spec.steps[0] && getMapMethods(table)?.isWeak === true;
    if (this.isWeak && !spec.keyParameterIndexes) this.metadata.keyMode = 'weak';
    this.isNew = isNew && !spec.shared;
  }

  override info(): CacheInfo {
    return { ...super.info(), size: this.shadow.size - this.pinnedCount };
  }

  override list(): TargetEntry[] {
    if (this.counted) return super.list();
    const list = this.shadow.list();
    const isPinned = (entry: TargetEntry): boolean => (entry.flags & Code.PINNED) !== 0;
    return [...list.filter((entry) => !isPinned(entry)), ...list.filter(isPinned).reverse()];
  }

  /** A cell's key. One that is made of several arguments reads as those. */
  createKey(path: Path, args?: readonly unknown[]): unknown {
    if (!this.isWeak) return this.#createStrongKey(path, args);
    const id = describeKey(this.#createStrongKey(path.map(fromWeakIndex), args), this.metadata);
    return Object.assign(new WeakCellKey(0, path, this.spec.keyParameterIndexes && path[0]), { id });
  }

  /** The path for a cell's indexes, as the application wrote them. */
  getPath(indexes: readonly unknown[]): Path {
    const { steps } = this.spec;
    return indexes.map((index, depth) =>
      steps[depth] ? (this.isWeak ? toWeakIndex(index) : index) : normalizePropertyKey(index),
    );
  }

  #createStrongKey(path: Path, args?: readonly unknown[]): unknown {
    if (!this.spec.keyParameterIndexes) return path.length === 1 ? path[0] : new CallKey(0, path);
    if (!args?.some(isObject)) return new CallKey(0, args ?? path, path[0]);
    // The table holds only the key, so the objects that it was derived from must stay collectable.
    const id = describeKey(new CallKey(0, args, path[0]), this.metadata);
    return Object.assign(new CallKey(0, path, path[0]), { id });
  }

  /** Discards the entries, and from then on reports only hit and miss totals. */
  fallBackToCounts(): void {
    if (this.counted) return;
    this.counted = true;
    this.shadow.clear();
    this.pinnedCount = 0;
    this.#sweep = this.#unchecked = undefined;
    this.publish();
  }

  /** Brings a cell's entry up to date before its hit or miss is reported. A hit on an empty cell has none. */
  syncEntry(path: Path, key: unknown, isHit: boolean): TableEntry | undefined {
    const value = this.storage.read(path);
    const known = this.shadow.get(path);
    const isEmptyCell = !isHit && !known && value !== NO_ROW;
    const revealsSentinel = isEmptyCell && this.storage.sentinel === NO_ROW;
    if (isEmptyCell) this.storage.recordEmptyCell(path, value);
    if (revealsSentinel || this.hits + this.misses === 0) this.#sweepFor(FIRST_SWEEP_CELLS, true);
    if (isHit && value !== UNREADABLE) this.#reportNotice(key, this.#layout.checkHit(path, value === ABSENT));
    const entry = this.#reconcileEntry(path, value, key);
    // A computed cell that other code has overwritten may have been reset with the wrong value.
    const isUncomputed =
      this.misses === 0
        ? !entry?.caller
        : entry?.caller && (entry.flags & Code.ORIGIN_BITS) === Code.FROM_CODE;
    if (isHit && isUncomputed && !this.counted)
      this.#reportNotice(key, this.#sentinelCheck.checkHit(path, value, this.storage.sentinel));
    return entry;
  }

  /** Oldest first. */
  get entries(): IteratorObject<TableEntry> {
    return Iterator.from(this.shadow);
  }

  getEntry(path: Path): TableEntry | undefined {
    return this.shadow.get(path);
  }

  isCellEmpty(path: Path): boolean {
    return this.storage.isEmpty(this.storage.read(path));
  }

  /** Returns what the application reads from a cell that holds no result: a sentinel, an inherited value or undefined. */
  readEmptyCell(path: Path): unknown {
    const value = this.storage.read(path);
    return value === ABSENT || value === NO_ROW
      ? readInheritedCell(this.table, this.spec.steps, path)
      : value;
  }

  /** Reports what a cell holds after the function wrote to it. */
  recordStore(path: Path, key: unknown, caller: Caller, assigned?: unknown): void {
    const value = this.storage.read(path);
    this.#reportNotice(key, this.#layout.checkAssignment(path, assigned, value));
    this.#reportNotice(key, this.#layout.checkWrite(path, value === ABSENT));
    if (value === ABSENT || value === NO_ROW || value === UNREADABLE) {
      this.#reconcileEntry(path, value, key);
    } else this.put(path, key, value, Code.FROM_COMPUTATION, caller);
  }

  /** A miss has returned. It may have stored its result through another function. */
  recordMissEnd(path: Path, key: unknown, result: unknown, caller: () => Caller): void {
    const entry = this.shadow.get(path);
    if (this.spec.completesAtReturn) {
      const value = this.storage.read(path);
      // A container is reported again, with its contents.
      const isChanged = entry ? !Object.is(value, entry.value) : !this.storage.isEmpty(value);
      if (isChanged || isObject(value)) this.recordStore(path, key, caller());
    } else if (entry) this.#reportNotice(key, this.#layout.checkConversion(path, result, entry.value));
    else if (!this.storage.isEmpty(this.storage.read(path))) this.recordStore(path, key, caller());
  }

  /** Compares all entries before an outermost call, since the table may have been reset. Amortized O(1) per access. */
  checkEntries(): void {
    const accesses = this.hits + this.misses;
    if ((accesses - this.#checkedAt) * 2 < this.shadow.size) return;
    this.#checkedAt = accesses;
    for (const entry of this.shadow) this.refresh(entry.indexKey);
  }

  /** Reports what other code has changed. It reads at most `work` cells, and the next call resumes there. */
  sync(work: number): void {
    if (work >= this.shadow.size) this.#unchecked = undefined;
    this.#unchecked ??= this.shadow[Symbol.iterator]();
    for (let left = work; left > 0 && this.#unchecked; left--) {
      const { done, value } = this.#unchecked.next();
      if (done) this.#unchecked = undefined;
      else this.refresh(value.indexKey);
    }
    // A sweep that began earlier has passed cells that may have changed since.
    const left = this.#sweep ? this.#sweepFor(work, false) : work;
    if (left > 0) this.#sweepFor(left, true);
  }

  refresh(path: Path): void {
    this.#reconcileEntry(path, this.storage.read(path));
  }

  /** A hand-written LRU moves an entry by deleting it and putting it back. It keeps its hits. */
  reinsert(entry: TableEntry): void {
    const value = this.storage.read(entry.indexKey);
    if (this.shadow.get(entry.indexKey) || !Object.is(value, entry.value)) {
      this.refresh(entry.indexKey);
      return;
    }
    const { key, hits, caller } = entry;
    const flags = entry.flags & ~Code.PINNED;
    Object.assign(this.#addEntry(entry.indexKey, key), { value, hits, flags, caller });
    this.report(Code.PUT | Code.REINSERTED | flags, key, value, hits);
  }

  protected put(path: Path, key: unknown, value: unknown, flags: number, caller?: Caller): TableEntry {
    let entry = this.shadow.get(path);
    const inPlace = entry ? Code.IN_PLACE : 0;
    if (!entry) {
      entry = this.#addEntry([...path], key);
      entry.flags = flags & Code.PINNED;
      if (flags & Code.PINNED) this.pinnedCount++;
    }
    entry.value = value;
    entry.caller = caller ?? entry.caller;
    entry.flags = (entry.flags & Code.PINNED) | (flags & Code.ORIGIN_BITS);
    this.report(Code.PUT | entry.flags | inPlace, entry.key, value);
    if (this.shadow.size > MAX_ENTRIES) this.fallBackToCounts();
    return entry;
  }

  protected drop(entry: TableEntry, flags: number): void {
    this.shadow.remove(entry);
    if (entry.flags & Code.PINNED) this.pinnedCount--;
    this.report(Code.DELETE | flags, entry.key);
  }

  #addEntry(path: Path, key: unknown): TableEntry {
    const entry = this.shadow.add(key, path);
    if (this.isWeak) holdValueWeakly(entry);
    return entry;
  }

  #reportNotice(key: unknown, notice: Notice | undefined): void {
    if (notice) this.report(Code.NOTICE, key, notice);
  }

  #getDiscoveredFlags(): number {
    return this.isNew && this.pinnedCount < MAX_PINNED ? Code.PINNED : Code.FROM_CODE;
  }

  /** Makes a cell's entry agree with what the cell holds. */
  #reconcileEntry(path: Path, value: unknown, key?: unknown): TableEntry | undefined {
    if (value === UNREADABLE) this.fallBackToCounts();
    if (this.counted) return undefined;
    const entry = this.shadow.get(path);
    const isEmpty = this.storage.isEmpty(value);
    // A result may equal the sentinel, and is an entry all the same.
    if (
      entry &&
      Object.is(entry.value, value) &&
      (entry.caller || entry.flags & Code.FROM_PANEL || !isEmpty)
    ) {
      return entry;
    }
    if (!isEmpty) {
      return this.put(
        path,
        key ?? this.createKey([...path]),
        value,
        entry ? Code.FROM_CODE : this.#getDiscoveredFlags(),
      );
    }
    if (entry) this.drop(entry, isCollected(path) ? Code.COLLECTED : Code.FROM_CODE);
    return undefined;
  }

  /** Looks for new entries in at most `work` cells. Returns the unused part of `work`. */
  #sweepFor(work: number, restarts: boolean): number {
    if (restarts) this.#sweep = this.#findEntries();
    let left = work;
    for (; left > 0 && this.#sweep; left--) if (this.#sweep.next().done) this.#sweep = undefined;
    return left;
  }

  *#findEntries(): Generator<void> {
    if (this.counted) return;
    let isComplete = true;
    const mayList = (row: object, isLast: boolean): boolean => {
      const may = this.#mayList(row, isLast);
      isComplete &&= may;
      return may;
    };
    for (const cell of iterateCells(this.table, this.spec.steps, mayList)) {
      // A mark stands for another value.
      const value = cell && (this.spec.storage ? this.storage.read(cell[0]) : cell[1]);
      if (cell && !this.storage.isEmpty(value)) this.#reconcileEntry(cell[0], value);
      yield;
    }
    if (isComplete) this.isNew = false;
  }

  #mayList(row: object, isLast: boolean): boolean {
    // Until a miss shows the sentinel, an array's empty cells cannot be distinguished from its results.
    return !isList(row) || !isLast || this.storage.sentinel !== NO_ROW;
  }
}
