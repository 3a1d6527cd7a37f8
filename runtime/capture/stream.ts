import { isCounted } from '../cache/counted.js';
import { BatchEncoder } from '../protocol/batch-encoder.js';
import {
  CACHE_GAP,
  COUNTS,
  DISPOSED,
  GAP,
  HAS_AMOUNT,
  HAS_FIELDS,
  HAS_TIME,
  hasDetail,
  hasValue,
  isCommonEvent,
  KIND_BITS,
  METADATA_CHANGE,
  SNAPSHOT,
} from '../protocol/event-codes.js';
import type { Snapshot } from '../protocol/events.js';
import type { BatchBody, Reply } from '../protocol/messages.js';
import { METADATA, REPLY, UNREGISTERED } from '../protocol/wire-format.js';
import { BY_IDENTITY, describeKey } from './values/describe-key.js';
import type { Watcher } from './watcher.js';

type Scalar = number | string | undefined;

/**
 * One reader's cursor in a watcher's buffer. It encodes unread events as batches. After an overrun it emits a gap event
 * with the number of dropped events, followed by new snapshots.
 */
export class Stream {
  readonly #watcher: Watcher;
  readonly #encoder = new BatchEncoder();
  /** The ids of the caches whose metadata has been sent. */
  readonly #announcedIds = new Set<number>();
  #cursor: number;
  #time = 0;
  #needsSnapshots: boolean;
  /** The ids of the caches that need a snapshot, if `#needsSnapshots` is false. */
  readonly #idsWithGap = new Set<number>();
  #replies: [number, Reply][] = [];
  #unregisteredTotal = 0;

  constructor(watcher: Watcher, from: number) {
    this.#watcher = watcher;
    this.#cursor = Math.min(from, watcher.buffer.next);
    this.#needsSnapshots = from > 0;
  }

  resync(): void {
    this.#needsSnapshots = true;
  }

  /** Queues a reply, which is sent after all events emitted so far. */
  reply(id: number, reply: Reply): void {
    this.#replies.push([id, reply]);
  }

  /**
   * Returns the unread events as batches. If it throws, which only a stack overflow causes, the cursor is unchanged.
   *
   * @param atRest False during a cache operation, when no consistent snapshot can be taken.
   */
  read(atRest: boolean): BatchBody[] {
    const { buffer, unregisteredCounts: unlisted, unregisteredTotal: unlistedTotal } = this.#watcher;
    const encoder = this.#encoder;
    try {
      this.#watcher.markDroppedEvents();
      encoder.begin();
      const next = buffer.next;
      const time = this.#writeEvents(next);
      const snapshots = atRest && (this.#needsSnapshots || this.#idsWithGap.size > 0);
      if (snapshots) this.#writeSnapshots();
      if (unlistedTotal !== this.#unregisteredTotal) encoder.writeControl(UNREGISTERED, [...unlisted]);
      for (const reply of this.#replies) encoder.writeControl(REPLY, reply);
      const batches = encoder.finish().map((batch) => ({ ...batch, next }));
      this.#cursor = next;
      this.#time = time;
      this.#unregisteredTotal = unlistedTotal;
      this.#replies = [];
      if (snapshots) {
        this.#needsSnapshots = false;
        this.#idsWithGap.clear();
      }
      return batches;
    } catch (error) {
      this.#announcedIds.clear();
      throw error;
    }
  }

  /** Returns the time of the last event. */
  #writeEvents(end: number): number {
    const { buffer } = this.#watcher;
    const { heads, keys, values, times, amounts, capacity } = buffer;
    const encoder = this.#encoder;
    const start = Math.max(this.#cursor, buffer.oldest);
    let time = start === this.#cursor && this.#time !== 0 ? this.#time : this.#findFirstTime(start, end);
    if (start > this.#cursor) {
      encoder.writeEvent(GAP, 0, time, start - this.#cursor, undefined, undefined);
      // A METADATA_CHANGE may be among the dropped events.
      this.#announcedIds.clear();
      this.#needsSnapshots = true;
    }
    let introduced = 0;
    let unattributedCount = 0;
    for (let sequence = start, index = start % capacity; sequence < end; sequence++, index++) {
      if (index === capacity) index = 0;
      const marked = heads[index * 2];
      const cache = heads[index * 2 + 1];
      const kind = marked & KIND_BITS;
      if (marked & HAS_TIME) time = times[index];
      if (cache !== introduced) {
        if (!this.#announceCache(cache)) {
          unattributedCount++;
          continue;
        }
        introduced = cache;
      }
      if (kind === METADATA_CHANGE) {
        this.#announcedIds.delete(cache);
        this.#announceCache(cache);
        continue;
      }
      const fields = marked & HAS_FIELDS ? buffer.fields?.[index] : undefined;
      if (kind === SNAPSHOT) {
        this.#encoder.writeSnapshot(marked, cache, time, buffer.details.get(sequence) as Snapshot, fields);
        continue;
      }
      const key = buffer.getKey(index);
      const value = hasValue(kind) ? values[index] : undefined;
      const id = typeof key === 'object' ? describeKey(key, BY_IDENTITY) : key;
      encoder.writeEvent(marked, cache, time, marked & HAS_AMOUNT ? amounts[index] : 0, id, value, fields);
      if (isCommonEvent(kind)) {
        // A run ends at the first key or value that is not raw.
        const written =
          encoder.writeCommonEvents(
            heads,
            keys as Scalar[],
            values,
            index + 1,
            Math.min(capacity, index + end - sequence),
          ) -
          index -
          1;
        index += written;
        sequence += written;
      } else if (hasDetail(kind)) encoder.writeDetail(buffer.details.get(sequence));
      else if (kind === CACHE_GAP) this.#idsWithGap.add(cache);
      else if (kind === DISPOSED) this.#announcedIds.delete(cache);
    }
    if (unattributedCount > 0) {
      encoder.writeEvent(GAP, 0, time, unattributedCount, undefined, undefined);
      this.#needsSnapshots = true;
    }
    return time;
  }

  /** Returns the first timestamp in the range, because the one that its first events shared may be overwritten. */
  #findFirstTime(start: number, end: number): number {
    const { buffer } = this.#watcher;
    for (let sequence = start; sequence < end; sequence++) {
      const index = sequence % buffer.capacity;
      if (buffer.heads[index * 2] & HAS_TIME) return buffer.times[index];
    }
    return buffer.now();
  }

  /** Sends the metadata of `cache` if necessary. Returns false if it was discarded after its disposal. */
  #announceCache(cache: number): boolean {
    if (this.#announcedIds.has(cache)) return true;
    const metadata = this.#watcher.getMetadata(cache);
    if (!metadata) return false;
    this.#encoder.writeControl(METADATA, [cache, metadata]);
    this.#announcedIds.add(cache);
    return true;
  }

  #writeSnapshots(): void {
    const time = this.#watcher.buffer.now();
    // All caches are listed before any is previewed, so that every snapshot reflects the last event.
    const captured = [...this.#watcher.caches]
      .filter(([id]) => this.#needsSnapshots || this.#idsWithGap.has(id))
      .map(([id, probe]) => ({ id, describe: probe.capture(), target: probe.getTarget() }));
    for (const { id, describe, target } of captured) {
      if (!describe || !this.#announceCache(id)) continue;
      if (isCounted(target)) {
        const { hits, misses } = target.info();
        this.#encoder.writeEvent(COUNTS, id, time, 0, undefined, undefined, { hits, misses });
      } else this.#encoder.writeSnapshot(SNAPSHOT, id, time, describe());
    }
  }
}
