import * as Code from '../../protocol/event-codes.js';
import {
  type CacheEvent,
  createEmptyEvent,
  type Snapshot,
  type SnapshotEntry,
} from '../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import { findPartitionPoint } from '../../protocol/partition-point.js';
import { isFreshSnapshot, isFreshState } from '../../replay/history-start.js';
import { CONTRADICTION } from '../../replay/replay.js';
import type { Timeline } from '../../replay/timeline.js';
import type { Cell, Result, Run } from './cell.js';
import { toKeyPoint } from './key-shape.js';
import { RunTracker } from './run-tracker.js';

/** Further keys are omitted, and `full` is set. */
export const MAX_MAPPED_KEYS = 200_000;
/** Data of trimmed events is freed once per this many events, so that pruning is amortized O(1) per event. */
const PRUNE_DISTANCE = 1 << 18;

/** `asked`: the key missed and nothing is stored. `removed`: it was removed other than by eviction. */
const KEY_STATUSES = ['never', 'asked', 'cached', 'evicted', 'removed', 'running'] as const;
export type KeyStatus = (typeof KEY_STATUSES)[number];

/**
 * The status, hits and results of each key of one cache, found at any position by binary search. A clear
 * resets the map, as it does the cache's counts. Call `update` before reading.
 */
export class KeyMap {
  readonly cells = new Map<KeyId, Cell>();
  /** Incremented when the set of cells changes. */
  version = 0;
  full = false;
  /** False once a call's key was seen to differ from its arguments. */
  keysAreArguments = true;
  readonly #event = createEmptyEvent();
  #runs = new RunTracker();
  readonly #cached = new Set<Cell>();
  readonly #pinned = new Set<Cell>();
  #clears: number[] = [];
  /** The positions from which keys may be missing because events were dropped. */
  #gapPositions: number[] = [];
  #position = -1;
  #prunedAt = 0;
  #awaitsFirstSnapshot = false;

  constructor(
    readonly timeline: Timeline,
    readonly cache: number,
  ) {}

  /** The index of the next event to read. */
  get position(): number {
    return this.#position;
  }

  /** Reads the new events, or at most `limit` of them. */
  update(limit: number = Number.POSITIVE_INFINITY): this {
    const { log } = this.timeline;
    if (this.#position < log.start) this.#restart();
    else if (log.start - this.#prunedAt >= PRUNE_DISTANCE) this.#prune();
    const source = this.timeline.caches.get(this.cache)?.source.id;
    const end = Math.min(log.end, this.#position + limit);
    for (let index = this.#position; index < end; index++) {
      const kind = log.getKind(index);
      if (log.getCacheId(index) !== (kind === Code.GAP ? source : this.cache)) continue;
      if (Code.invalidatesEntries(kind) || log.getSlot(index) === CONTRADICTION) this.#processGap(index + 1);
      else if (kind === Code.SNAPSHOT) this.#processSnapshot(index);
      else if (kind === Code.CLEAR) this.#processClear(index + 1);
      else if (Code.hasKey(kind)) this.#processEvent(log.read(index, this.#event), index + 1);
    }
    this.#position = end;
    return this;
  }

  getStatus(cell: Cell, position: number): KeyStatus {
    const { changes } = cell;
    if (this.findActiveRun(cell, position)) return 'running';
    const change = changes[countUpTo(changes, position * 8 + 7) - 1];
    if (change === undefined || change < this.findLastClear(position) * 8) return 'never';
    return KEY_STATUSES[change % 8];
  }

  /** Returns the cell's last result as of `position`, even if the entry has been removed since. */
  getResult({ results }: Cell, position: number): Result | undefined {
    const result: Result | undefined =
      results[findPartitionPoint(0, results.length, (index) => results[index].position > position) - 1];
    return result && result.position >= this.findLastClear(position) ? result : undefined;
  }

  /** Returns the run that is computing `cell` at `position` and has no result yet. */
  findActiveRun(cell: Cell, position: number): Run | undefined {
    const { runs } = cell;
    const run: Run | undefined =
      runs[findPartitionPoint(0, runs.length, (index) => runs[index].start > position) - 1];
    return run && run.end > position && this.getResult(cell, position)?.run !== run ? run : undefined;
  }

  /** Counts the cell's hits since the last clear, across evictions and reinsertions. */
  countHits({ hits, baseHits, basePosition }: Cell, position: number): number {
    const cleared = this.findLastClear(position);
    const base = cleared <= basePosition && basePosition <= position ? baseHits : 0;
    return base + countUpTo(hits, position) - countUpTo(hits, cleared);
  }

  /** Returns the position after the last clear at or before `position`, or -1. */
  findLastClear(position: number): number {
    return this.#clears[countUpTo(this.#clears, position) - 1] ?? -1;
  }

  /** Whether the status `never` is reliable at `position`. */
  isComplete(position: number): boolean {
    const gapPosition = this.#gapPositions[countUpTo(this.#gapPositions, position) - 1];
    return !this.full && (gapPosition === undefined || gapPosition < this.findLastClear(position));
  }

  #restart(): void {
    const { start } = this.timeline.log;
    const state = this.timeline.computeState(this.cache, start);
    this.cells.clear();
    this.#cached.clear();
    this.version++;
    this.full = false;
    this.#clears = [];
    this.#runs = new RunTracker();
    this.#gapPositions = isFreshState(state) ? [] : [start];
    this.#position = this.#prunedAt = start;
    this.#awaitsFirstSnapshot = state?.status === 'absent';
    this.#loadEntries(state?.toSnapshot().entries ?? [], start);
  }

  #processEvent(event: CacheEvent, position: number): void {
    const { code, key, fields } = event;
    const kind = code & Code.KIND_BITS;
    // Before its lookup, a call has its arguments as its key, and they identify no cell.
    const cell = Code.isEntryEvent(kind) ? this.#getOrCreateCell(key) : undefined;
    if (fields?.args !== undefined) this.keysAreArguments = false;
    this.#runs.processEvent(event, cell, position);
    if (cell === undefined) return;
    if (kind === Code.HIT) cell.hits.push(position);
    else if (kind === Code.PUT) this.#setStatus(cell, 'cached', position);
    else if (Code.isRemoval(kind))
      this.#setStatus(cell, kind === Code.EVICTION ? 'evicted' : 'removed', position);
    else if (kind === Code.MISS && !this.#cached.has(cell)) this.#setStatus(cell, 'asked', position);
    if (kind === Code.HIT && code & Code.NO_ENTRY) this.#setStatus(cell, 'asked', position);
    if (kind === Code.PUT && code & Code.PINNED) this.#pinned.add(cell);
  }

  #getOrCreateCell(key: KeyId | undefined): Cell | undefined {
    if (key === undefined) return undefined;
    let cell = this.cells.get(getKeyIdentity(key));
    if (cell !== undefined) return cell;
    if (this.cells.size >= MAX_MAPPED_KEYS) {
      this.full = true;
      return undefined;
    }
    cell = {
      key,
      point: toKeyPoint(key),
      changes: [],
      hits: [],
      baseHits: 0,
      basePosition: 0,
      runs: [],
      results: [],
    };
    this.cells.set(getKeyIdentity(key), cell);
    this.version++;
    return cell;
  }

  #setStatus(cell: Cell, status: KeyStatus, position: number): void {
    cell.changes.push(position * 8 + KEY_STATUSES.indexOf(status));
    if (status === 'cached') {
      this.#cached.add(cell);
    } else {
      this.#cached.delete(cell);
      this.#pinned.delete(cell);
    }
  }

  #processClear(position: number): void {
    this.#clears.push(position);
    this.#cached.clear();
    this.#runs.clear();
    for (const cell of this.#pinned) {
      this.#setStatus(cell, 'cached', position);
      cell.results.push({ ...(cell.results.at(-1) as Result), position: position, order: 0 });
    }
  }

  #processGap(position: number): void {
    if (!this.#awaitsFirstSnapshot) this.#gapPositions.push(position);
    this.#runs.interrupt(position);
  }

  #processSnapshot(index: number): void {
    const { code, detail } = this.timeline.log.read(index);
    const snapshot = detail as Snapshot;
    const isUndo = (code & Code.ORIGIN_BITS) === Code.FROM_PANEL;
    // Undoing a clear restores the entries, but not the keys that were removed before the clear.
    const isComplete = this.#awaitsFirstSnapshot
      ? isFreshSnapshot(code, snapshot)
      : isUndo && !this.#clears.length;
    if (!isComplete) this.#gapPositions.push(index + 1);
    this.#awaitsFirstSnapshot = false;
    this.#loadEntries(snapshot.entries, index + 1);
  }

  #loadEntries(entries: SnapshotEntry[], position: number): void {
    const absent = new Set(this.#cached);
    this.#pinned.clear();
    for (const { key, value, hits, flags } of entries) {
      const cell = this.#getOrCreateCell(key);
      if (cell === undefined) continue;
      if (!absent.delete(cell)) this.#setStatus(cell, 'cached', position);
      const known = this.getResult(cell, position);
      if (!(flags & Code.PENDING) && (!known || known.value !== value))
        cell.results.push({ position: position, value, order: 0, run: undefined });
      if (flags & Code.PINNED) this.#pinned.add(cell);
      const unrecordedHits = hits - this.countHits(cell, position);
      if (unrecordedHits <= 0) continue;
      cell.baseHits =
        unrecordedHits + (this.findLastClear(position) <= cell.basePosition ? cell.baseHits : 0);
      cell.basePosition = position;
    }
    for (const cell of absent) this.#setStatus(cell, 'removed', position);
  }

  #prune(): void {
    const { start } = this.timeline.log;
    this.#prunedAt = start;
    const { size } = this.cells;
    for (const [identity, cell] of this.cells) {
      if (cell.basePosition <= start) {
        cell.baseHits = this.countHits(cell, start);
        cell.basePosition = start;
      }
      cell.hits.splice(0, countUpTo(cell.hits, start));
      cell.changes.splice(0, countUpTo(cell.changes, start * 8) - 1);
      cell.results.splice(
        0,
        cell.results.findLastIndex(({ position }) => position <= start),
      );
      cell.runs.splice(
        0,
        cell.runs.findLastIndex((run) => run.start <= start),
      );
      const isIdle = !this.#cached.has(cell) && (cell.changes.at(-1) ?? 0) < start * 8;
      // A small map keeps its idle keys, since they show the access pattern.
      if (!isIdle || size <= MAX_MAPPED_KEYS / 2) continue;
      this.cells.delete(identity);
      // Other cells may still reference this one as an input, and must not retain its inputs through it.
      cell.runs = [];
      cell.results = [];
    }
    this.#clears.splice(0, countUpTo(this.#clears, start) - 1);
    this.#gapPositions.splice(0, countUpTo(this.#gapPositions, start) - 1);
    if (this.cells.size === size) return;
    this.#gapPositions.unshift(start);
    this.version++;
  }
}

function countUpTo(sorted: number[], limit: number): number {
  if (!(sorted[sorted.length - 1] > limit)) return sorted.length;
  return findPartitionPoint(0, sorted.length, (index) => sorted[index] > limit);
}
