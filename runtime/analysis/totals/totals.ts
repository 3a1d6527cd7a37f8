import * as Code from '../../protocol/event-codes.js';
import { type CacheDescriptor, type CacheEvent, createEmptyEvent } from '../../protocol/events.js';
import type { Timeline } from '../../replay/timeline.js';
import { type CacheTotals, COUNTER_NAMES, TotalsCounter } from './cache-totals.js';
import { CallTimes } from './call-times.js';

const SUMMED_FIELDS = [...COUNTER_NAMES, 'missTime', 'savedTime', 'untimedMisses', 'earlierLookups'] as const;

export interface NamedTotals extends CacheTotals {
  cache: number;
  /** The misses that `missTime` lacks. */
  untimedMisses: number;
  /** The hits and misses from before the history, which the totals exclude. */
  earlierLookups: number;
}

/** The totals of each cache that was made or used in a timeline. Call `update` before reading. */
export class Totals {
  /** The index of the next event to read. */
  position = 0;
  readonly #counters = new Map<number, TotalsCounter>();
  readonly #callTimes = new CallTimes();
  readonly #event = createEmptyEvent();

  constructor(readonly timeline: Timeline) {}

  /** Reads the new events, or at most `limit` of them. */
  update(limit: number = Number.POSITIVE_INFINITY): this {
    const { log } = this.timeline;
    const from = Math.max(this.position, log.start);
    const end = Math.min(log.end, from + limit);
    for (let index = from; index < end; index++) {
      const kind = log.getKind(index);
      if (kind === Code.GAP || kind === Code.DISPOSED) continue;
      const event = log.read(index, this.#event);
      if (kind === Code.COUNTS && this.#isIdle(event)) continue;
      (this.#counters.get(event.cache) ?? this.#trackCache(event.cache)).processEvent(
        event,
        log.getSlot(index),
      );
    }
    this.position = end;
    return this;
  }

  /** Undefined for a cache that has had no event. */
  getTotals(cache: number): CacheTotals | undefined {
    return this.#counters.get(cache)?.totals;
  }

  /** Whether the cache's `missTime` lacks some of its misses. */
  hasUntimedMisses(cache: number): boolean {
    return (this.#counters.get(cache)?.untimedMisses ?? 0) > 0;
  }

  /** Returns the hits and misses from before the history, which the totals exclude. */
  getEarlierCounts(cache: number): { hits: number; misses: number } {
    const { hits = 0, misses = 0 } = this.#counters.get(cache)?.earlier ?? {};
    return { hits, misses };
  }

  /** Caches that share a name are summed, and `cache` is the first of them. A recursion with no cache is left out. */
  sumByName(): Map<string, NamedTotals> {
    const sums = new Map<string, NamedTotals>();
    for (const [cache, { totals, untimedMisses, earlier }] of this.#counters) {
      const { name, uncached } = this.timeline.caches.get(cache) ?? {};
      if (name === undefined || uncached) continue;
      const own = { ...totals, cache, untimedMisses, earlierLookups: earlier.hits + earlier.misses };
      const sum = sums.get(name);
      if (sum) for (const field of SUMMED_FIELDS) sum[field] += own[field];
      else sums.set(name, own);
    }
    return sums;
  }

  /** A counts-only cache reports its totals to each new recording, even if it is unused. */
  #isIdle({ cache, fields }: CacheEvent): boolean {
    const start = this.#counters.has(cache)
      ? undefined
      : this.timeline.computeState(cache, this.timeline.log.start);
    return start?.status === 'known' && start.hits === fields?.hits && start.misses === fields.misses;
  }

  #trackCache(cache: number): TotalsCounter {
    const start = this.timeline.computeState(cache, this.timeline.log.start);
    const meta = this.timeline.caches.get(cache) as CacheDescriptor;
    const counter = new TotalsCounter(meta, start?.status === 'known' ? start : undefined, this.#callTimes);
    this.#counters.set(cache, counter);
    return counter;
  }
}
