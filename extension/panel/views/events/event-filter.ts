import { Code, getKeyIdentity, type KeyId } from '../../../../runtime/protocol/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import type { HasTime } from '../../model/scheduler/time-slice.js';
import { createKeyMatcher, type KeyMatcher } from '../../ui/format/key-match.js';
import type { FilterQuery } from '../../ui/format/text-filter.js';

/** The event kinds selected by each button of the filter bar. */
export const KIND_GROUPS: Record<string, number> = {
  Hit: Code.createKindSet(Code.HIT),
  Miss: Code.createKindSet(Code.MISS),
  Put: Code.createKindSet(Code.PUT, Code.SETTLE),
  Eviction: Code.createKindSet(Code.EVICTION),
  Expiry: Code.createKindSet(Code.EXPIRY),
  Delete: Code.createKindSet(Code.DELETE, Code.CLEAR),
  Return: Code.createKindSet(Code.RETURN, Code.THROW, Code.FINISH),
  Other: Code.createKindSet(
    Code.MOVE,
    Code.RESIZE,
    Code.NOTICE,
    Code.STRUCTURE,
    Code.SNAPSHOT,
    Code.DISPOSED,
    Code.ENTER,
    Code.COUNTS,
    Code.CALL_COUNTS,
  ),
};

/** The `text` is matched against the key's label. */
export interface EventFilter extends FilterQuery {
  /** Undefined matches every cache. */
  cacheId: number | undefined;
  /** A `createKindSet`; 0 for all. */
  kinds: number;
  /** If defined, only events of this key match. */
  key: KeyId | undefined;
}

const EVENTS_PER_STEP = 2048;

/** The events that match a filter. It scans each event once, and updates as the log grows and is trimmed. */
export class FilteredEvents {
  /** The number of matches that were trimmed from the log. */
  dropped = 0;
  readonly #timeline: Timeline;
  readonly #filter: EventFilter;
  readonly #matchesKey: KeyMatcher;
  #indexes = new Uint32Array(1024);
  #first = 0;
  #end = 0;
  #readPosition = 0;

  constructor(timeline: Timeline, filter: EventFilter) {
    this.#timeline = timeline;
    this.#filter = filter;
    this.#matchesKey = createKeyMatcher(filter);
  }

  get count(): number {
    return this.#end - this.#first;
  }

  /** Whether a kind, text or key filter is set. */
  get isNarrowed(): boolean {
    const { kinds, text, key } = this.#filter;
    return kinds !== 0 || text !== '' || key !== undefined;
  }

  /** The log index of a row. */
  getLogIndex(row: number): number {
    return this.#indexes[this.#first + row];
  }

  /** Returns the number of rows before `position`. */
  countBefore(position: number): number {
    let [low, high] = [0, this.count];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.getLogIndex(middle) < position) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Scans towards `endPosition` while `hasTime()`, and returns the progress from 0 to 1. */
  advance(endPosition: number, hasTime: HasTime): number {
    const { log } = this.#timeline;
    const trimmedCount = this.countBefore(log.start);
    this.#first += trimmedCount;
    this.dropped += trimmedCount;
    this.#readPosition = Math.max(this.#readPosition, log.start);
    while (this.#readPosition < endPosition) {
      const end = Math.min(this.#readPosition + EVENTS_PER_STEP, endPosition);
      for (let index = this.#readPosition; index < end; index++)
        if (this.#matchesFilter(index)) this.#appendIndex(index);
      this.#readPosition = end;
      if (!hasTime()) break;
    }
    return this.#readPosition >= endPosition
      ? 1
      : (this.#readPosition - log.start) / (endPosition - log.start);
  }

  #matchesFilter(index: number): boolean {
    const { log, caches } = this.#timeline;
    const { cacheId, kinds, text, key: requestedKey } = this.#filter;
    const kind = log.getKind(index);
    // No filter hides a gap, since the dropped events might have matched.
    if (kind === Code.GAP)
      return cacheId === undefined || caches.get(cacheId)?.source.id === log.getCacheId(index);
    if (kind === Code.CACHE_GAP) return cacheId === undefined || cacheId === log.getCacheId(index);
    if (kinds !== 0 && !Code.isInKindSet(kinds, kind)) return false;
    if (cacheId !== undefined && log.getCacheId(index) !== cacheId) return false;
    if (text === '' && requestedKey === undefined) return true;
    const key = log.getKey(index);
    const cache = caches.get(log.getCacheId(index));
    if (key === undefined || cache === undefined) return false;
    if (requestedKey !== undefined && getKeyIdentity(key) !== getKeyIdentity(requestedKey)) return false;
    return text === '' || this.#matchesKey(cache, key);
  }

  #appendIndex(index: number): void {
    if (this.#end === this.#indexes.length) {
      const retained = this.#indexes.subarray(this.#first, this.#end);
      this.#indexes = new Uint32Array(Math.max(1024, retained.length * 2));
      this.#indexes.set(retained);
      this.#first = 0;
      this.#end = retained.length;
    }
    this.#indexes[this.#end++] = index;
  }
}
