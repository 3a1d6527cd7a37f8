import * as Code from '../protocol/event-codes.js';
import type { CacheEvent, Snapshot } from '../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../protocol/key-id.js';
import type { Timeline } from './timeline.js';

interface Age {
  putAt: number;
  cost: number;
}

/**
 * The page does not store an entry's put time or cost, so a snapshot has neither. This class fills them in
 * where they are certain: from the events since the gap, or from the previous state.
 */
export class EntryAges {
  /** For each cache whose state is unknown, the entries put since the gap. */
  readonly #byCache = new Map<number, Map<KeyId, Age>>();

  reset(): void {
    this.#byCache.clear();
  }

  /** Must be called before `event` is appended to `timeline`. */
  processEvent(timeline: Timeline, event: CacheEvent): void {
    const kind = event.code & Code.KIND_BITS;
    if (Code.isAccess(kind)) return;
    if (kind === Code.SNAPSHOT) this.#fillSnapshot(timeline, event);
    if (
      kind === Code.SNAPSHOT ||
      kind === Code.CLEAR ||
      kind === Code.DISPOSED ||
      Code.invalidatesEntries(kind)
    )
      this.#byCache.delete(event.cache);
    else if (timeline.getLatestState(event.cache)?.status !== 'known') this.#recordEvent(event, kind);
  }

  #recordEvent(event: CacheEvent, kind: number): void {
    if (event.key === undefined) return;
    const ages = this.#byCache.get(event.cache) ?? new Map<KeyId, Age>();
    this.#byCache.set(event.cache, ages);
    const key = getKeyIdentity(event.key);
    const age = ages.get(key);
    if (kind === Code.PUT) ages.set(key, { putAt: event.time, cost: Number.NaN });
    else if (kind === Code.RETURN && age) age.cost = event.amount;
    else if (Code.isRemoval(kind)) ages.delete(key);
  }

  #fillSnapshot(timeline: Timeline, { cache, detail }: CacheEvent): void {
    const ages = this.#byCache.get(cache);
    for (const entry of (detail as Snapshot).entries) {
      const slot = timeline.findLatestSlot(cache, entry.key);
      const before = slot ? timeline.getLatestState(cache)?.getEntry(slot) : undefined;
      const age = before && before.value === entry.value ? before : ages?.get(getKeyIdentity(entry.key));
      if (!age) continue;
      entry.putAt = age.putAt;
      entry.cost = age.cost;
    }
  }
}
