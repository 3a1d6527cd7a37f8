import { KIND_BITS } from '../protocol/event-codes.js';
import type { EventFields } from '../protocol/event-fields.js';
import { type CacheEvent, createEmptyEvent, type EventDetail, type Preview } from '../protocol/events.js';
import type { KeyId } from '../protocol/key-id.js';

const CHUNK_BITS = 12;
const CHUNK_SIZE = 1 << CHUNK_BITS;
const CHUNK_MASK = CHUNK_SIZE - 1;

/** Columns, not objects: an event costs about 30 bytes, and old ones are freed a chunk at a time. */
class Chunk {
  readonly codes = new Int32Array(CHUNK_SIZE);
  readonly caches = new Int32Array(CHUNK_SIZE);
  readonly slots = new Int32Array(CHUNK_SIZE);
  readonly keys = new Array<KeyId | undefined>(CHUNK_SIZE).fill(undefined);
  // A replayed log has neither of these.
  times: Float64Array | undefined;
  values: (Preview | undefined)[] | undefined;
  // Most streams need none of these.
  depths: Int32Array | undefined;
  amounts: Float64Array | undefined;
  fields: (EventFields | undefined)[] | undefined;
  details: Map<number, EventDetail> | undefined;

  read(offset: number, target: CacheEvent): CacheEvent {
    target.code = this.codes[offset];
    target.cache = this.caches[offset];
    target.time = this.times === undefined ? 0 : this.times[offset];
    target.key = this.keys[offset];
    target.value = this.values?.[offset];
    target.depth = this.depths === undefined ? 0 : this.depths[offset];
    target.amount = this.amounts === undefined ? 0 : this.amounts[offset];
    target.detail = this.details?.get(offset);
    target.fields = this.fields?.[offset];
    return target;
  }
}

/** Events by index. Indexes run from `start` up to but not including `end`, and never shift. */
export class EventLog {
  start = 0;
  end = 0;
  readonly #chunks: Chunk[] = [];
  /** The index of the first chunk's first event. */
  #base = 0;

  get length(): number {
    return this.end - this.start;
  }

  /** Copies the event, so the caller may reuse it. */
  push(event: CacheEvent, slot: number): void {
    const offset = this.end & CHUNK_MASK;
    if (offset === 0) this.#chunks.push(new Chunk());
    const chunk = this.#getChunk(this.end);
    chunk.codes[offset] = event.code;
    chunk.caches[offset] = event.cache;
    chunk.slots[offset] = slot;
    chunk.keys[offset] = event.key;
    if (event.time !== 0) {
      chunk.times ??= new Float64Array(CHUNK_SIZE);
      chunk.times[offset] = event.time;
    }
    if (event.value !== undefined) {
      chunk.values ??= new Array(CHUNK_SIZE).fill(undefined);
      chunk.values[offset] = event.value;
    }
    if (event.depth !== 0) {
      chunk.depths ??= new Int32Array(CHUNK_SIZE);
      chunk.depths[offset] = event.depth;
    }
    if (event.amount !== 0) {
      chunk.amounts ??= new Float64Array(CHUNK_SIZE);
      chunk.amounts[offset] = event.amount;
    }
    if (event.detail !== undefined) {
      chunk.details ??= new Map();
      chunk.details.set(offset, event.detail);
    }
    if (event.fields !== undefined) {
      chunk.fields ??= new Array(CHUNK_SIZE).fill(undefined);
      chunk.fields[offset] = event.fields;
    }
    this.end++;
  }

  /** Reads all fields of an event. In a loop, pass `target` to avoid allocation. */
  read(index: number, target: CacheEvent = createEmptyEvent()): CacheEvent {
    return this.#getChunk(index).read(index & CHUNK_MASK, target);
  }

  /** Visits the events in [`from`, `to`) whose `cache` is `cacheId` or `sourceId`. The event object is reused. */
  forEachEvent(
    cacheId: number,
    sourceId: number,
    from: number,
    to: number,
    visit: (event: CacheEvent, slot: number) => void,
  ): void {
    const event = createEmptyEvent();
    for (let start = from; start < to; start += CHUNK_SIZE - (start & CHUNK_MASK)) {
      const chunk = this.#getChunk(start);
      const { caches, slots } = chunk;
      const end = Math.min(CHUNK_SIZE, (start & CHUNK_MASK) + to - start);
      for (let offset = start & CHUNK_MASK; offset < end; offset++) {
        if (caches[offset] === cacheId || caches[offset] === sourceId)
          visit(chunk.read(offset, event), slots[offset]);
      }
    }
  }

  getCode(index: number): number {
    return this.#getChunk(index).codes[index & CHUNK_MASK];
  }

  getKind(index: number): number {
    return this.getCode(index) & KIND_BITS;
  }

  /** The cache's id; for a GAP, the source's. */
  getCacheId(index: number): number {
    return this.#getChunk(index).caches[index & CHUNK_MASK];
  }

  getKey(index: number): KeyId | undefined {
    return this.#getChunk(index).keys[index & CHUNK_MASK];
  }

  getValue(index: number): Preview | undefined {
    return this.#getChunk(index).values?.[index & CHUNK_MASK];
  }

  getFields(index: number): EventFields | undefined {
    return this.#getChunk(index).fields?.[index & CHUNK_MASK];
  }

  getTime(index: number): number {
    return this.#getChunk(index).times?.[index & CHUNK_MASK] ?? 0;
  }

  /** The CacheState slot of the event's entry: 0 if it has none, -1 if the event contradicts the state. */
  getSlot(index: number): number {
    return this.#getChunk(index).slots[index & CHUNK_MASK];
  }

  dropBefore(index: number): void {
    const chunkCount = (index - this.#base) >>> CHUNK_BITS;
    this.#chunks.splice(0, chunkCount);
    this.#base += chunkCount * CHUNK_SIZE;
    this.start = index;
  }

  #getChunk(index: number): Chunk {
    return this.#chunks[(index - this.#base) >>> CHUNK_BITS];
  }
}
