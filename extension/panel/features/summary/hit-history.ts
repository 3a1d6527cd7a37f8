import { Code } from '../../../../runtime/protocol/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import type { HasTime } from '../../model/scheduler/time-slice.js';

const MAX_BUCKETS = 96;
const EVENTS_PER_STEP = 8192;
/** A rate over few accesses is noise, so a point is a moving average of this many buckets. */
const BUCKETS_PER_POINT = 8;

interface Bucket {
  hits: number;
  accesses: number;
  /** The position after its last access. */
  end: number;
}

export interface RatePoint {
  rate: number;
  position: number;
}

/** One cache's accesses, in buckets of equal count that double as the history grows. */
class Series {
  buckets: Bucket[] = [];
  #bucketSize = 1;

  add(isHit: boolean, position: number): void {
    let last = this.buckets[this.buckets.length - 1];
    if (last === undefined || last.accesses >= this.#bucketSize) {
      if (this.buckets.length === MAX_BUCKETS) this.#mergePairs();
      last = { hits: 0, accesses: 0, end: 0 };
      this.buckets.push(last);
    }
    if (isHit) last.hits++;
    last.accesses++;
    last.end = position;
  }

  #mergePairs(): void {
    const { buckets } = this;
    this.#bucketSize *= 2;
    this.buckets = Array.from({ length: buckets.length / 2 }, (_, index) => {
      const [a, b] = [buckets[2 * index], buckets[2 * index + 1]];
      return { hits: a.hits + b.hits, accesses: a.accesses + b.accesses, end: b.end };
    });
  }

  getPoints(): RatePoint[] {
    const { buckets } = this;
    let [hits, accesses] = [0, 0];
    return buckets.map((bucket, index) => {
      hits += bucket.hits - (buckets[index - BUCKETS_PER_POINT]?.hits ?? 0);
      accesses += bucket.accesses - (buckets[index - BUCKETS_PER_POINT]?.accesses ?? 0);
      return { rate: hits / accesses, position: bucket.end };
    });
  }
}

/**
 * The hit rate of each cache over its history. The x axis counts accesses, not time, since a complete
 * recursion can take less than a millisecond. Each event is read once.
 */
export class HitHistory {
  readonly #timeline: Timeline;
  readonly #series = new Map<number, Series>();
  #position = 0;
  #start = 0;

  constructor(timeline: Timeline) {
    this.#timeline = timeline;
  }

  /** Returns whether it has caught up with the log. */
  advance(hasTime: HasTime): boolean {
    const { log } = this.#timeline;
    if (log.start > this.#start) this.#trimBefore(log.start);
    while (this.#position < log.end) {
      this.#readUntil(Math.min(this.#position + EVENTS_PER_STEP, log.end));
      if (!hasTime()) break;
    }
    return this.#position === log.end;
  }

  getPoints(cacheId: number): RatePoint[] {
    return this.#series.get(cacheId)?.getPoints() ?? [];
  }

  #readUntil(end: number): void {
    const { log } = this.#timeline;
    let cacheId = 0;
    let series: Series | undefined;
    for (let index = this.#position; index < end; index++) {
      const code = log.getCode(index);
      if (!Code.isAccess(code) || code & Code.REFRESH) continue;
      if (series === undefined || log.getCacheId(index) !== cacheId) {
        cacheId = log.getCacheId(index);
        series = this.#series.get(cacheId) ?? new Series();
        this.#series.set(cacheId, series);
      }
      series.add((code & Code.KIND_BITS) === Code.HIT, index + 1);
    }
    this.#position = end;
  }

  #trimBefore(start: number): void {
    this.#start = start;
    this.#position = Math.max(this.#position, start);
    for (const [cacheId, series] of this.#series) {
      series.buckets = series.buckets.filter((bucket) => bucket.end > start);
      if (series.buckets.length === 0) this.#series.delete(cacheId);
    }
  }
}
