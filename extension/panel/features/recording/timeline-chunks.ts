// A timeline in pieces that can be stored as they are produced, and joined with those of other page loads.

import {
  type CacheDescriptor,
  type CacheEvent,
  Code,
  createEmptyEvent,
  type Snapshot,
} from '../../../../runtime/protocol/index.js';
import { type CacheState, Timeline } from '../../../../runtime/replay/index.js';

const EVENTS_PER_CHUNK = 4096;
const EVENT_FIELDS = Object.keys(createEmptyEvent()) as (keyof CacheEvent)[];

export interface TimelineChunk {
  /** Identifies the page load. Each has its own cache and source ids. */
  segment: number;
  /** The caches that no earlier chunk of the segment declares. */
  caches: { meta: CacheDescriptor; start: Snapshot | 'unknown' | undefined }[];
  /** The values of EVENT_FIELDS for each event. One flat array is cloned much faster than as many objects. */
  events: unknown[];
}

/** Reads a timeline from position `from`, while it grows. */
export class ChunkReader {
  position: number;
  readonly #declaredIds = new Set<number>();

  constructor(
    readonly timeline: Timeline,
    readonly from: number,
    readonly segment: number,
  ) {
    this.position = from;
  }

  /** Yields the chunks for the caches and the events up to `end` that have not been read yet. */
  *read(end: number): Generator<TimelineChunk, void> {
    const { timeline, segment } = this;
    const event = createEmptyEvent();
    while (this.position < end || this.#declaredIds.size < timeline.caches.size) {
      const chunk: TimelineChunk = { segment, caches: this.#declareNewCaches(), events: [] };
      for (
        const last = Math.min(end, this.position + EVENTS_PER_CHUNK);
        this.position < last;
        this.position++
      ) {
        timeline.log.read(this.position, event);
        for (const field of EVENT_FIELDS) chunk.events.push(event[field]);
      }
      yield chunk;
    }
  }

  #declareNewCaches(): TimelineChunk['caches'] {
    return [...this.timeline.caches.values()].flatMap((meta) => {
      if (this.#declaredIds.has(meta.id)) return [];
      this.#declaredIds.add(meta.id);
      const state = this.timeline.computeState(meta.id, this.from) as CacheState;
      if (state.disposed) return [];
      const unknownStart = state.status === 'unknown' ? 'unknown' : undefined;
      return { meta, start: state.status === 'known' ? state.toSnapshot() : unknownStart };
    });
  }
}

export function countChunkEvents(chunks: TimelineChunk[]): number {
  return chunks.reduce((count, { events }) => count + events.length / EVENT_FIELDS.length, 0);
}

/** Joins `chunks` into one timeline, in which the caches of each segment are disposed before the next. Yields progress. */
export function* joinChunks(chunks: TimelineChunk[]): Generator<number, Timeline> {
  const timeline = new Timeline();
  const event = createEmptyEvent();
  let joinedCount = 0;
  for (const segmentChunks of Map.groupBy(chunks, ({ segment }) => segment).values()) {
    const idOffset = disposeAllCaches(timeline, event.time);
    for (const { caches, events } of segmentChunks) {
      const time = (events[EVENT_FIELDS.indexOf('time')] as number | undefined) ?? event.time;
      for (const declaration of caches) addCache(timeline, declaration, idOffset, time);
      for (let offset = 0; offset < events.length; offset += EVENT_FIELDS.length) {
        for (const [index, field] of EVENT_FIELDS.entries())
          Reflect.set(event, field, events[offset + index]);
        event.cache += idOffset;
        timeline.append(event);
      }
      yield ++joinedCount / chunks.length;
    }
  }
  return timeline;
}

/** Returns the highest cache or source id. */
function disposeAllCaches(timeline: Timeline, time: number): number {
  let maxId = 0;
  for (const { id, source } of timeline.caches.values()) {
    maxId = Math.max(maxId, id, source.id);
    if (!timeline.getLatestState(id)?.disposed)
      timeline.append({ ...createEmptyEvent(), code: Code.DISPOSED, cache: id, time });
  }
  return maxId;
}

function addCache(
  timeline: Timeline,
  { meta, start }: TimelineChunk['caches'][number],
  idOffset: number,
  time: number,
): void {
  const id = meta.id + idOffset;
  const source = { ...meta.source, id: meta.source.id + idOffset };
  // Only a cache that precedes every event can have a starting state.
  const needsSnapshot = typeof start === 'object' && timeline.log.end > 0;
  timeline.addCache({ ...meta, id, source }, needsSnapshot ? undefined : start);
  if (needsSnapshot)
    timeline.append({ ...createEmptyEvent(), code: Code.SNAPSHOT, cache: id, time, detail: start });
}
