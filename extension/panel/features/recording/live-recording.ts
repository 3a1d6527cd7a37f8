import { Code, createEmptyEvent } from '../../../../runtime/protocol/index.js';
import { type CacheState, Timeline } from '../../../../runtime/replay/index.js';
import type { Connection } from '../../model/connection/connection.js';
import type { SavedTimeline } from './saved-timeline.js';

const EVENTS_PER_STEP = 4096;
const FLUSH_TIMEOUT_MS = 3000;

/**
 * A range of the live timeline. It holds the connection, so that trimming and navigation do not discard the
 * range.
 */
export class LiveRecording {
  readonly release: () => void;
  readonly #connection: Connection;
  readonly #timeline: Timeline;
  readonly #from: number;
  readonly #droppedBefore: number;
  readonly #limit: number;
  /** The sources of the page that a reload is about to replace. */
  readonly #excludedSourceIds = new Set<number>();

  constructor(connection: Connection, limit: number, afterReload: boolean) {
    this.release = connection.hold();
    this.#connection = connection;
    this.#timeline = connection.timeline;
    this.#from = connection.timeline.log.end;
    this.#droppedBefore = connection.droppedEventCount;
    this.#limit = limit;
    if (afterReload)
      for (const { source } of this.#timeline.caches.values()) this.#excludedSourceIds.add(source.id);
  }

  get eventCount(): number {
    return Math.min(this.#timeline.log.end - this.#from, this.#limit);
  }

  /** Appends the recorded events to `saved` as they arrive. */
  saveTo(saved: SavedTimeline): void {
    saved.follow(this.#timeline, this.#from, () => this.#from + this.eventCount);
  }

  get droppedEventCount(): number {
    return this.#connection.droppedEventCount - this.#droppedBefore;
  }

  get isFull(): boolean {
    return this.eventCount === this.#limit;
  }

  /** Resolves once every source has sent its buffered events, or after `FLUSH_TIMEOUT_MS`. */
  async flushSources(): Promise<void> {
    const oneCacheBySource = new Map<number, number>();
    for (const { id, source } of this.#timeline.caches.values()) {
      if (!this.#timeline.getLatestState(id)?.disposed) oneCacheBySource.set(source.id, id);
    }
    // Every reply, including an error, is ordered after the preceding events. This command has no side
    // effects.
    const replies = Array.from(oneCacheBySource.values(), (id) =>
      this.#connection.sendCommand(id, { type: 'key', keyText: '0' }),
    );
    await Promise.race([
      Promise.allSettled(replies),
      new Promise((resolve) => setTimeout(resolve, FLUSH_TIMEOUT_MS)),
    ]);
  }

  /** Copies the recorded range into a new timeline. Yields the progress, from 0 to 1. */
  *copyTimeline(): Generator<number, Timeline> {
    const live = this.#timeline;
    const from = this.#from;
    const { eventCount } = this;
    const copy = new Timeline();
    if (!this.isFull) copy.endTime = this.#connection.paused ? live.endTime : this.#connection.now();
    for (const meta of [...live.caches.values()]) {
      if (this.#excludedSourceIds.has(meta.source.id)) continue;
      const state = live.computeState(meta.id, from) as CacheState;
      if (state.disposed) continue;
      if (state.status === 'known') copy.addCache(meta, state.toSnapshot());
      else copy.addCache(meta, state.status === 'unknown' ? 'unknown' : undefined);
      yield 0;
    }
    const event = createEmptyEvent();
    for (let offset = 0; offset < eventCount; offset++) {
      if (offset % EVENTS_PER_STEP === 0) yield offset / eventCount;
      live.log.read(from + offset, event);
      // `append` ignores events of unknown caches but accepts every gap, so gaps of excluded sources are
      // filtered here.
      if (live.log.getKind(from + offset) !== Code.GAP || !this.#excludedSourceIds.has(event.cache))
        copy.append(event);
    }
    return copy;
  }
}
