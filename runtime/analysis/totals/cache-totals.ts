import * as Code from '../../protocol/event-codes.js';
import type { CacheDescriptor, CacheEvent, Snapshot } from '../../protocol/events.js';
import type { CallTimes } from './call-times.js';

interface Counts {
  hits: number;
  misses: number;
  evictions: number;
}

/** A first computation that takes this many times any later one includes one-time work, such as loading locale data. */
const WARM_UP_RATIO = 10;

/** The totals of one cache over a history. A clear resets none of them. */
export interface CacheTotals extends Counts {
  /** Milliseconds spent computing. Nested calls of the same cache are not counted twice. */
  missTime: number;
  /** The milliseconds that its hits are known to have skipped. */
  savedTime: number;
}

export const COUNTER_NAMES = ['hits', 'misses', 'evictions'] as const;

/** Accumulates the events of one cache. */
export class TotalsCounter {
  readonly totals: CacheTotals = { hits: 0, misses: 0, evictions: 0, missTime: 0, savedTime: 0 };
  /** The cache's counts before its history began, which `totals` excludes. */
  earlier: Counts = toCounts({});
  /** The misses not included in `missTime`, and the hits not fully included in `savedTime`. */
  untimedMisses = 0;
  untimedHits = 0;
  /** The cache's own counts so far, used to compute the delta in a later snapshot. */
  #counts: Counts | undefined;
  /** By slot, the milliseconds that a hit skips. */
  #costs: number[] = [];
  /** The slots whose cost is the time that a promise took to settle. */
  readonly #asyncSlots = new Set<number>();
  /** The time at which the promises that hits have skipped would all have settled. */
  #savedUntil = -Infinity;
  readonly #meta: CacheDescriptor;
  readonly #callTimes: CallTimes;
  /** The depth of its outermost running call, or -1. */
  #outerDepth = -1;
  /** By `call` field, the start time and entry slot of each pending async call. */
  readonly #pendingCalls = new Map<number, { since: number; slot: number }>();
  /** Time up to here is in `missTime` already, or was idle. */
  #countedUntil = -Infinity;
  #lastMiss = 0;
  /** The cost of the first computation, and the largest of the later ones. NaN until there is one. */
  #firstCost = Number.NaN;
  #maxLaterCost = Number.NaN;

  /** @param callTimes Shared by the caches of one timeline. */
  constructor(meta: CacheDescriptor, start: Counts | undefined, callTimes: CallTimes) {
    this.#meta = meta;
    this.#callTimes = callTimes;
    if (start) this.reconcileCounts(start);
  }

  processEvent(event: CacheEvent, slot: number): void {
    const { code } = event;
    const kind = code & Code.KIND_BITS;
    this.#callTimes.processEvent(
      event,
      this.#meta,
      !(code & Code.ENTERED) && event.depth <= this.#outerDepth,
    );
    if (kind === Code.HIT) {
      this.#incrementCount('hits');
      this.#addSavedTime(slot, event.time);
    } else if (kind === Code.MISS) {
      if (!(code & Code.REFRESH)) this.#incrementCount('misses');
      if (!(code & (Code.CALL | Code.REFRESH))) this.untimedMisses++;
      if (code & Code.CALL && (this.#outerDepth < 0 || event.depth <= this.#outerDepth)) {
        // For an untimed call, its nested calls are timed instead.
        if (code & Code.UNTIMED) this.untimedMisses++;
        this.#outerDepth = code & Code.UNTIMED ? -1 : event.depth;
        this.#lastMiss = event.time;
      }
    } else if (kind === Code.PUT) {
      if (slot > 0 && this.#costs.length > slot) this.#costs[slot] = Number.NaN;
    } else if (kind === Code.EVICTION) this.#incrementCount('evictions');
    else if (Code.endsCall(kind)) this.#endCall(event, slot);
    else if (kind === Code.FINISH) this.#settleCall(event);
    else if (kind === Code.CLEAR) this.#restart(toCounts({}));
    else if (kind === Code.SNAPSHOT || kind === Code.COUNTS) this.#processCounts(event);
  }

  /** Adds the operations that were dropped in a gap, or only counted, from the cache's own `counts`. */
  reconcileCounts(counts: Counts): void {
    const { totals } = this;
    const before = this.#counts;
    for (const name of COUNTER_NAMES) {
      if (before) totals[name] += Math.max(0, counts[name] - before[name]);
      else this.earlier[name] = Math.max(0, counts[name] - totals[name]);
    }
    if (before) {
      this.untimedMisses += Math.max(0, counts.misses - before.misses);
      this.untimedHits += Math.max(0, counts.hits - before.hits);
    }
    this.#restart(toCounts(counts));
  }

  #incrementCount(name: keyof Counts): void {
    this.totals[name]++;
    if (this.#counts) this.#counts[name]++;
  }

  #addSavedTime(slot: number, time: number): void {
    const cost = this.#costs[slot];
    const includesWarmUp = cost === this.#firstCost && cost > this.#maxLaterCost * WARM_UP_RATIO;
    let savedTime = includesWarmUp ? this.#maxLaterCost : cost || 0;
    if (cost > 0 && this.#asyncSlots.has(slot)) {
      // Hits that are close together may stand for concurrent waits, so their overlap counts once.
      const end = time + savedTime;
      savedTime = Math.max(0, savedTime - Math.max(0, this.#savedUntil - time));
      this.#savedUntil = Math.max(this.#savedUntil, end);
    }
    this.totals.savedTime += savedTime;
    if (savedTime !== cost) this.untimedHits++;
  }

  #endCall({ code, depth, amount, time, fields }: CacheEvent, slot: number): void {
    if (code & Code.ENTERED) return;
    const isOutermost = depth <= this.#outerDepth;
    if (isOutermost) this.#outerDepth = -1;
    if (code & Code.PENDING && fields?.call !== undefined) {
      this.#pendingCalls.set(fields.call, { since: time - (amount || 0), slot });
    } else if (slot > 0) {
      this.#setCost(slot, false);
    }
    if (!isOutermost) return;
    if (code & Code.PAUSED) {
      this.untimedMisses++;
      return;
    }
    const start = Number.isNaN(amount) ? this.#lastMiss : time - amount;
    this.#addMissTime(start + this.#callTimes.siblingTime, time);
  }

  #settleCall({ code, time, fields }: CacheEvent): void {
    const call = this.#pendingCalls.get(fields?.call ?? -1);
    if (call === undefined) return;
    const isTimed = !(code & Code.UNTIMED);
    if (isTimed) this.#addMissTime(call.since, time);
    else this.untimedMisses++;
    this.#pendingCalls.delete(fields?.call ?? -1);
    if (isTimed && call.slot > 0) this.#setCost(call.slot, true);
  }

  #addMissTime(from: number, to: number): void {
    // While an async call is unfinished, the cache has been computing since it began.
    const [oldest] = this.#pendingCalls.values();
    const start = Math.max(Math.min(from, oldest?.since ?? from), this.#countedUntil);
    this.totals.missTime += Math.max(0, to - start);
    this.#countedUntil = Math.max(to, this.#countedUntil);
  }

  #setCost(slot: number, isAsync: boolean): void {
    while (this.#costs.length < slot) this.#costs.push(Number.NaN);
    const cost = this.#callTimes.skippedTime;
    this.#costs[slot] = cost;
    if (Number.isNaN(this.#firstCost)) this.#firstCost = cost;
    else if (cost >= (this.#maxLaterCost || 0)) this.#maxLaterCost = cost;
    if (isAsync) this.#asyncSlots.add(slot);
    else this.#asyncSlots.delete(slot);
  }

  #processCounts({ code, detail, fields }: CacheEvent): void {
    const snapshot = detail as Snapshot | undefined;
    if (snapshot && fields?.hits !== undefined) this.#counts ??= toCounts(fields);
    const before = this.#counts;
    const now = toCounts(snapshot ?? { evictions: before?.evictions, ...fields });
    // An undo restores earlier counts.
    if (before && (code & Code.ORIGIN_BITS) === Code.FROM_PANEL) this.#restart(now);
    else this.reconcileCounts(now);
  }

  #restart(counts: Counts): void {
    this.#counts = counts;
    this.#costs = [];
    for (const call of this.#pendingCalls.values()) call.slot = 0;
  }
}

function toCounts({ hits = 0, misses = 0, evictions = 0 }: Partial<Counts>): Counts {
  return { hits, misses, evictions };
}
