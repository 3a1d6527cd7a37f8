import * as Code from '../../protocol/event-codes.js';
import { type CacheDescriptor, createEmptyEvent } from '../../protocol/events.js';
import type { Timeline } from '../../replay/timeline.js';
import { TotalsCounter } from './cache-totals.js';
import { CallTimes } from './call-times.js';
import { COUNTED_ONLY, KNOWN, Occupancy, STATUSES } from './occupancy.js';
import { RewindableTable } from './rewindable-table.js';

/** The statistics of one cache up to a position. Unknown values are NaN. */
export interface ActivityStats {
  status: (typeof STATUSES)[number];
  /** Over the cache's lifetime, or since a baseline. A clear resets neither count. */
  hits: number;
  misses: number;
  /** Milliseconds, as in CacheTotals. */
  missTime: number;
  savedTime: number;
  /** The misses not included in `missTime`, and the hits not included in `savedTime`. */
  untimedMisses: number;
  untimedHits: number;
  size: number;
  maxSize: number;
}

/** The statistics of every cache at one position, to subtract from later ones. It stays valid after trimming. */
export type Baseline = Float64Array;

// The cells of a cache's row. Times are integer nanoseconds, so that rewinding has no rounding error.
const [HITS, MISSES, MISS_TIME, SAVED_TIME, UNTIMED_MISSES, UNTIMED_HITS] = [0, 1, 2, 3, 4, 5];
const [EARLIER_HITS, EARLIER_MISSES, STATUS, SIZE, MAX_SIZE, ROW_LENGTH] = [6, 7, 8, 9, 10, 11];
const NANOSECONDS = 1e6;
const UNBOUNDED = -1;
const MAX_BOUNDED_SIZE = 2 ** 52;
const EMPTY_BASELINE: Baseline = new Float64Array(0);

interface Track {
  meta: CacheDescriptor;
  /** The index of the cache's first cell. */
  row: number;
  counter: TotalsCounter;
  occupancy: Occupancy;
}

/** The statistics of every cache in a timeline, at any position. Call `update` before reading. */
export class Activity {
  /** The index of the next event to read. */
  position: number;
  readonly #tracks = new Map<number, Track>();
  readonly #table = new RewindableTable();
  readonly #event = createEmptyEvent();
  readonly #callTimes = new CallTimes();
  #rows = 0;
  #start: number;

  constructor(readonly timeline: Timeline) {
    this.position = this.#start = timeline.log.start;
  }

  /** Reads the new events, or at most `limit` of them. */
  update(limit: number = Number.POSITIVE_INFINITY): this {
    const { log, caches } = this.timeline;
    if (this.#start < log.start) this.#trim();
    if (this.#tracks.size < caches.size) for (const meta of caches.values()) this.#trackCache(meta);
    const end = Math.min(log.end, this.position + limit);
    for (let index = this.position; index < end; index++) {
      const event = log.read(index, this.#event);
      const kind = event.code & Code.KIND_BITS;
      if (kind === Code.GAP) {
        this.#processGap(index);
        continue;
      }
      const track = this.#tracks.get(event.cache);
      if (track === undefined || kind === Code.DISPOSED) continue;
      track.counter.processEvent(event, log.getSlot(index));
      track.occupancy.processEvent(event, log.getSlot(index));
      this.#writeRow(track, index + 1);
    }
    this.position = end;
    return this;
  }

  createBaseline(position?: number): Baseline {
    return this.#table.getCells(position).slice();
  }

  /** @param position Defaults to the last position read. */
  getStats(cache: number, position?: number, since?: Baseline): ActivityStats {
    const cells = this.#table.getCells(position);
    const { row = cells.length, meta } = this.#tracks.get(cache) ?? {};
    const getCell = (cell: number): number => cells[row + cell] ?? 0;
    const getDelta = (cell: number): number => getCell(cell) - ((since ?? EMPTY_BASELINE)[row + cell] ?? 0);
    const getEarlierCount = (cell: number): number => (since ? 0 : getCell(cell));
    const status = getCell(STATUS);
    const maskUnknown = (value: number): number => (status === KNOWN ? value : Number.NaN);
    const maskUncounted = (value: number): number => (status === COUNTED_ONLY ? value : maskUnknown(value));
    const hits = maskUncounted(getDelta(HITS) + getEarlierCount(EARLIER_HITS));
    const misses = maskUncounted(getDelta(MISSES) + getEarlierCount(EARLIER_MISSES));
    const untimedMisses = getDelta(UNTIMED_MISSES) + getEarlierCount(EARLIER_MISSES);
    const untimedHits = getDelta(UNTIMED_HITS) + getEarlierCount(EARLIER_HITS);
    // A plain cache does not observe the computation that follows a miss.
    const getTime = (cell: number, count: number, untimedCount: number): number =>
      meta?.kind === 'function' && (count > untimedCount || count === 0)
        ? getDelta(cell) / NANOSECONDS
        : Number.NaN;
    return {
      status: STATUSES[status],
      hits,
      misses,
      missTime: getTime(MISS_TIME, misses, untimedMisses),
      savedTime: getTime(SAVED_TIME, hits, untimedHits),
      untimedMisses,
      untimedHits,
      size: maskUnknown(getCell(SIZE)),
      maxSize: maskUnknown(getCell(MAX_SIZE) === UNBOUNDED ? Number.POSITIVE_INFINITY : getCell(MAX_SIZE)),
    };
  }

  #trackCache(meta: CacheDescriptor): void {
    if (this.#tracks.has(meta.id)) return;
    const state = this.timeline.computeState(meta.id, this.timeline.log.start);
    const counter = new TotalsCounter(
      meta,
      state?.status === 'known' || state?.isCountsOnly ? state : undefined,
      this.#callTimes,
    );
    const track = { meta, row: ROW_LENGTH * this.#rows++, counter, occupancy: new Occupancy(state) };
    this.#tracks.set(meta.id, track);
    this.#writeRow(track, undefined);
  }

  #processGap(index: number): void {
    for (const track of this.#tracks.values()) {
      const { id, source } = track.meta;
      const wasDisposed =
        this.timeline.getLatestState(id)?.disposed && this.timeline.getLastChangePosition(id) <= index;
      if (source.id !== this.#event.cache || track.occupancy.status !== KNOWN || wasDisposed) continue;
      track.occupancy.processEvent(this.#event, 0);
      this.#writeRow(track, index + 1);
    }
  }

  /** Events that were trimmed before they were read are recovered from each cache's own counts. */
  #trim(): void {
    const { log, caches } = this.timeline;
    const isBehind = this.position < log.start;
    this.#start = log.start;
    this.position = Math.max(this.position, log.start);
    this.#table.dropBefore(log.start);
    for (const [id, track] of this.#tracks) {
      if (!caches.has(id)) this.#tracks.delete(id);
      const state = isBehind ? this.timeline.computeState(id, log.start) : undefined;
      if (state === undefined) continue;
      if (state.status === 'known' || state.isCountsOnly) track.counter.reconcileCounts(state);
      track.occupancy = new Occupancy(state);
      this.#writeRow(track, log.start);
    }
  }

  #writeRow({ meta, row, counter, occupancy }: Track, position: number | undefined): void {
    const table = this.#table;
    const { totals, earlier } = counter;
    table.set(row + HITS, totals.hits, position);
    table.set(row + MISSES, totals.misses, position);
    table.set(row + EARLIER_HITS, earlier.hits, position);
    table.set(row + EARLIER_MISSES, earlier.misses, position);
    table.set(row + STATUS, occupancy.status, position);
    table.set(row + SIZE, occupancy.size, position);
    table.set(row + MAX_SIZE, occupancy.maxSize > MAX_BOUNDED_SIZE ? UNBOUNDED : occupancy.maxSize, position);
    if (meta.kind !== 'function') return;
    table.set(row + MISS_TIME, toNanoseconds(totals.missTime), position);
    table.set(row + SAVED_TIME, toNanoseconds(totals.savedTime), position);
    table.set(row + UNTIMED_MISSES, counter.untimedMisses, position);
    table.set(row + UNTIMED_HITS, counter.untimedHits, position);
  }
}

/** A file may hold an infinite time, which no later change could undo. */
function toNanoseconds(milliseconds: number): number {
  return Math.round(Math.min(milliseconds * NANOSECONDS, Number.MAX_VALUE)) || 0;
}
