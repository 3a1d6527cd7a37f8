import { BatchEncoder, type EncodedBatch } from '../protocol/batch-encoder.js';
import { COUNTS, DISPOSED, KIND_BITS, SNAPSHOT } from '../protocol/event-codes.js';
import type { CacheEvent, CacheMetadata } from '../protocol/events.js';
import { METADATA, UNREGISTERED } from '../protocol/wire-format.js';
import { Ingest } from './ingest.js';
import { Timeline } from './timeline.js';

/** As many as a page's registry can hold at once. */
const MAX_DISPOSED_IDS = 2000;

/** Folds the batches of one source into the latest state of its caches, from which a new reader can start. */
export class SourceState extends Ingest {
  /** The time of the last event. */
  time = 0;
  readonly #timeline: Timeline;
  /** By the source's id of each existing cache. */
  readonly #metadata = new Map<number, CacheMetadata>();
  readonly #disposedIds: number[] = [];

  constructor() {
    const timeline = new Timeline();
    let lastCacheId = 0;
    super({ id: 1, kind: 'process', label: '' }, { timeline, allocateCacheId: () => ++lastCacheId });
    this.#timeline = timeline;
  }

  override add(batch: EncodedBatch): boolean {
    const isConsistent = super.add(batch);
    this.#timeline.trimBefore(this.#timeline.log.end);
    return isConsistent;
  }

  override onMetadata(cache: number, metadata: CacheMetadata): void {
    this.#metadata.set(cache, metadata);
    super.onMetadata(cache, metadata);
  }

  override onEvent(event: CacheEvent): void {
    this.time = event.time;
    if ((event.code & KIND_BITS) === DISPOSED && this.#metadata.delete(event.cache)) {
      if (this.#disposedIds.push(event.cache) > MAX_DISPOSED_IDS) this.#disposedIds.shift();
    }
    super.onEvent(event);
  }

  /** Returns a snapshot of each cache, and the latest disposals, for a reader that last saw those caches alive. */
  encode(): EncodedBatch[] {
    const { time } = this;
    const encoder = new BatchEncoder();
    encoder.begin();
    for (const id of this.#disposedIds) encoder.writeEvent(DISPOSED, id, time, 0, undefined, undefined);
    for (const [id, metadata] of this.#metadata) {
      encoder.writeControl(METADATA, [id, metadata]);
      const state = this.#timeline.getLatestState(this.findCacheId(id) ?? 0);
      if (state?.isCountsOnly) {
        encoder.writeEvent(COUNTS, id, time, 0, undefined, undefined, {
          hits: state.hits,
          misses: state.misses,
        });
      } else if (state?.status === 'known') {
        encoder.writeSnapshot(SNAPSHOT, id, time, state.toSnapshot());
      }
      if (state?.callCounts)
        encoder.writeEvent(state.callCounts.code, id, time, 0, undefined, undefined, state.callCounts.fields);
    }
    if (this.unlistedCaches.size > 0) encoder.writeControl(UNREGISTERED, [...this.unlistedCaches]);
    return encoder.finish();
  }
}
