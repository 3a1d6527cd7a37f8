import { BatchDecoder, type BatchSink } from '../protocol/batch-decoder.js';
import type { EncodedBatch } from '../protocol/batch-encoder.js';
import * as Code from '../protocol/event-codes.js';
import {
  type CacheEvent,
  type CacheMetadata,
  createEmptyEvent,
  type Snapshot,
  type Source,
} from '../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../protocol/key-id.js';
import { getLearnedMetadata } from '../protocol/learned-metadata.js';
import type { Reply } from '../protocol/messages.js';
import { EntryAges } from './entry-ages.js';
import { isFreshSnapshot } from './history-start.js';
import type { Timeline } from './timeline.js';

export interface IngestHost {
  readonly timeline: Timeline;
  /** Events beyond this timeline position are discarded. */
  readonly limit?: number;
  allocateCacheId(): number;
  reply?(id: number, reply: Reply): void;
}

/** A promise may never settle. Beyond this many, the oldest are not timed. */
const MAX_UNSETTLED_PROMISES = 1_000_000;

/** The start time of a call that was open during a pause. */
const PAUSED_START = Number.NEGATIVE_INFINITY;

/** Feeds the batches of one source to a timeline, under ids that no other source has. */
export class Ingest implements BatchSink {
  /** The number of events that the source reported as dropped. */
  dropped = 0;
  unlistedCaches = new Map<string, number>();
  readonly #host: IngestHost;
  readonly #decoder = new BatchDecoder(this);
  readonly #ages = new EntryAges();
  /** From the source's id of each existing cache to the timeline's. */
  readonly #ids = new Map<number, number>();
  /** Cache metadata that arrived before its cache's first event. */
  readonly #announced = new Map<number, CacheMetadata>();
  /** By depth, the start and key of each call that may be open. */
  #callStarts: number[] = [];
  #callKeys: (KeyId | undefined)[] = [];
  /** By `call` field, the start time of each call whose promise is pending. */
  readonly #promiseStarts = new Map<number, number>();
  #consistent = true;
  #time = 0;

  constructor(
    readonly source: Source,
    host: IngestHost,
  ) {
    this.#host = host;
  }

  /** Returns false if the batch was malformed or contradicted the state, so that snapshots are needed. */
  add(batch: EncodedBatch): boolean {
    this.#consistent = true;
    try {
      this.#decoder.decode(batch);
    } catch {
      this.onEvent({ ...createEmptyEvent(), code: Code.GAP, time: this.#time });
      return false;
    }
    return this.#consistent;
  }

  /** The source's own id for one of the timeline's caches, while that cache exists. */
  findLocalId(cacheId: number): number | undefined {
    for (const [local, id] of this.#ids) if (id === cacheId) return local;
    return undefined;
  }

  /** The inverse of `findLocalId`. */
  findCacheId(localId: number): number | undefined {
    return this.#ids.get(localId);
  }

  /** The source is paused in the debugger, so the durations of its open calls will not be their own. */
  markPause(): void {
    this.#callStarts.fill(PAUSED_START);
    for (const call of this.#promiseStarts.keys()) this.#promiseStarts.set(call, PAUSED_START);
  }

  /** Marks every cache of the source as disposed. */
  end(time: number): void {
    for (const cache of [...this.#ids.keys()])
      this.onEvent({ ...createEmptyEvent(), code: Code.DISPOSED, cache, time });
  }

  onMetadata(cache: number, metadata: CacheMetadata): void {
    const id = this.#ids.get(cache);
    if (id === undefined) this.#announced.set(cache, metadata);
    else Object.assign(this.#host.timeline.caches.get(id) ?? {}, getLearnedMetadata(metadata));
  }

  onReply(id: number, reply: Reply): void {
    this.#host.reply?.(id, reply);
  }

  onUnregisteredCounts(counts: Map<string, number>): void {
    this.unlistedCaches = counts;
  }

  onEvent(event: CacheEvent): void {
    const { timeline, limit } = this.#host;
    if (limit !== undefined && timeline.log.end >= limit) return;
    const kind = event.code & Code.KIND_BITS;
    const local = event.cache;
    this.#time = event.time;
    if (kind === Code.GAP) {
      event.cache = this.source.id;
      this.dropped += event.amount;
      this.#callStarts = [];
      this.#callKeys = [];
      this.#ages.reset();
    } else {
      const id = this.#ids.get(local) ?? this.#declareCache(event);
      if (id === undefined) return;
      event.cache = id;
      if (kind === Code.CACHE_GAP) this.dropped += event.amount;
      if (Code.isUnobserved(event.code)) event.value = undefined;
      if (event.code & Code.CALL) this.#timeCall(event, kind);
      else if (kind === Code.FINISH) this.#timePromise(event);
      this.#ages.processEvent(timeline, event);
      if (kind === Code.DISPOSED) this.#ids.delete(local);
    }
    if (!timeline.append(event)) this.#consistent = false;
  }

  /** Returns undefined when the event is not to be appended. */
  #declareCache(event: CacheEvent): number | undefined {
    const metadata = this.#announced.get(event.cache);
    if (!metadata) return undefined;
    this.#announced.delete(event.cache);
    const { timeline } = this.#host;
    const meta = { ...metadata, id: this.#host.allocateCacheId(), source: this.source };
    this.#ids.set(event.cache, meta.id);
    // Before the first event, the snapshot of a cache that already existed is the starting state.
    const isStart = event.code === Code.SNAPSHOT && timeline.log.end === 0;
    const isSnapshot = (event.code & Code.KIND_BITS) === Code.SNAPSHOT;
    const isNew = isSnapshot && isFreshSnapshot(event.code, event.detail as Snapshot);
    // The cache's creation may be among the dropped events, in which case its earlier state is unknown.
    const before = this.dropped > 0 && !isNew ? 'unknown' : undefined;
    if (!timeline.addCache(meta, isStart ? (event.detail as Snapshot) : before)) {
      timeline.addCache(meta, 'unknown');
    }
    return isStart ? undefined : meta.id;
  }

  #timeCall(event: CacheEvent, kind: number): void {
    const { depth } = event;
    const key = getKeyIdentity(event.key ?? '');
    if (kind === Code.MISS || kind === Code.ENTER) {
      if (!(event.code & Code.ENTERED))
        this.#callStarts[depth] = event.code & Code.UNTIMED ? Number.NaN : event.time;
      else if (this.#callKeys[depth] === undefined) return;
      this.#callKeys[depth] = key;
    } else if (Code.endsCall(kind)) {
      const start = this.#callKeys[depth] === key ? this.#callStarts[depth] : Number.NaN;
      event.amount = computeElapsedTime(start, event.time);
      if (start === PAUSED_START) event.code |= Code.PAUSED;
      this.#callKeys[depth] = undefined;
      if (event.code & Code.PENDING && event.fields?.call !== undefined)
        this.#trackPromise(event.fields.call, start);
    }
  }

  #trackPromise(call: number, start: number): void {
    const starts = this.#promiseStarts.set(call, start);
    if (starts.size <= MAX_UNSETTLED_PROMISES) return;
    for (const oldest of starts.keys())
      if (starts.delete(oldest) && starts.size <= MAX_UNSETTLED_PROMISES / 2) break;
  }

  #timePromise(event: CacheEvent): void {
    const call = event.fields?.call ?? -1;
    const start = event.code & Code.UNTIMED ? undefined : this.#promiseStarts.get(call);
    event.amount = computeElapsedTime(start ?? Number.NaN, event.time);
    if (start === PAUSED_START) event.code |= Code.UNTIMED;
    if (!Code.isUnobserved(event.code)) this.#promiseStarts.delete(call);
  }
}

function computeElapsedTime(from: number, to: number): number {
  if (from === PAUSED_START) return Number.NaN;
  return Math.max(0, Math.round((to - from) * 1000) / 1000);
}
