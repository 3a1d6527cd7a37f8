import * as v from 'valibot';
import type { Timeline } from '../../../../runtime/replay/index.js';
import type { ProgressCallback } from '../../../../runtime/trace/files/index.js';
import { runInSlices } from '../../model/scheduler/run-in-slices.js';
import { getHost } from '../../model/stores/host.js';
import type { PanelStore } from '../../model/stores/panel-store.js';
import { formatPlural } from '../../ui/format/quantities.js';
import type { OpenTrace } from './files-store.js';
import { ChunkReader, countChunkEvents, joinChunks, type TimelineChunk } from './timeline-chunks.js';

const WRITE_INTERVAL_MS = 100;
const WRITE_BUDGET_MS = 10;

/** It is written synchronously, so `eventCount` shows whether the chunks of an unloading page were all stored. */
const SUMMARY_SCHEMA = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    id: v.number(),
    name: v.string(),
    eventCount: v.number(),
    anonymized: v.optional(v.boolean()),
    full: v.optional(v.boolean()),
  }),
);

type Summary = v.InferOutput<typeof SUMMARY_SCHEMA>;
type Details = Omit<Summary, 'id' | 'eventCount'>;

/** Returns the epoch time in milliseconds, with a random fraction that makes it unique. */
const createId = (): number => Date.now() + Math.random();

/** Keeps one timeline across reloads, for a panel that is unloaded with its page. In any other host it does nothing. */
export class SavedTimeline {
  summary: Summary | undefined;
  readonly #host: ReturnType<typeof getHost>;
  readonly #key: string;
  #segment = createId();
  /** The number of events that this page load has written. */
  #writtenCount = 0;
  #stopWriting: (() => void) | undefined;

  constructor(panel: PanelStore, key: string) {
    this.#host = getHost(panel);
    this.#key = key;
    const parsed = v.safeParse(SUMMARY_SCHEMA, this.#host?.storage?.getItem(key));
    if (parsed.success) this.summary = parsed.output;
    panel.onClose(() => this.#stopWriting?.());
  }

  /** Replaces the saved timeline with a complete one. */
  save({ timeline, name, anonymized, full }: Details & { timeline: Timeline }): void {
    this.begin({ name, anonymized, full });
    this.follow(timeline, timeline.log.start);
  }

  /** Replaces the saved timeline with an empty one. */
  begin(details: Details): void {
    this.discard();
    if (this.#host?.chunkStore) this.#setSummary({ ...details, id: createId(), eventCount: 0 });
  }

  /**
   * Appends the events of `timeline` from position `from`: a few at a time, and the rest when the page unloads.
   *
   * @param getEnd For a timeline that still grows: returns the position after the last event to append.
   */
  follow(timeline: Timeline, from: number, getEnd?: () => number): void {
    const store = this.#host?.chunkStore;
    if (!store || !this.summary) return;
    const { id } = this.summary;
    const reader = new ChunkReader(timeline, from, this.#segment);
    let chunkIndex = 0;
    const writeChunks = (deadline: number): void => {
      for (const chunk of reader.read(getEnd?.() ?? timeline.log.end)) {
        store.put([id, chunk.segment, chunkIndex++], chunk);
        // Another page load may have added to it, if this one was in the back/forward cache.
        const parsed = v.safeParse(SUMMARY_SCHEMA, this.#host?.storage?.getItem(this.#key));
        const eventCount = countChunkEvents([chunk]);
        this.#writtenCount += eventCount;
        if (parsed.success && parsed.output.id === id)
          this.#setSummary({ ...parsed.output, eventCount: parsed.output.eventCount + eventCount });
        if (performance.now() > deadline) return;
      }
      if (!getEnd) this.#stopWriting?.();
    };
    // The first write opens the store, which an unloading page could not wait for.
    writeChunks(0);
    const timer = setInterval(() => writeChunks(performance.now() + WRITE_BUDGET_MS), WRITE_INTERVAL_MS);
    const removeListener = store.onUnload(() => writeChunks(Infinity));
    this.#stopWriting = (): void => {
      clearInterval(timer);
      removeListener();
    };
  }

  /** Returns the events that other page loads saved, followed by those of `current`. */
  async load(
    reportProgress: ProgressCallback,
    current?: Timeline,
  ): Promise<Pick<OpenTrace, 'timeline' | 'warnings'>> {
    const { id = 0, eventCount = 0 } = this.summary ?? {};
    const expectedCount = eventCount - this.#writtenCount;
    const stored = (await this.#host?.chunkStore?.getAll(id)) as TimelineChunk[] | undefined;
    const chunks = (stored ?? []).filter(({ segment }) => segment !== this.#segment);
    const lostCount = expectedCount - countChunkEvents(chunks);
    const warnings =
      lostCount > 0
        ? [`The browser did not store ${formatPlural(lostCount, 'event')} from before a reload.`]
        : [];
    if (current && chunks.length === 0) return { timeline: current, warnings };
    if (current)
      chunks.push(...new ChunkReader(current, current.log.start, this.#segment).read(current.log.end));
    const timeline = await runInSlices(joinChunks(chunks), reportProgress);
    timeline.endTime = current?.endTime;
    return { timeline, warnings };
  }

  discard(): void {
    this.#stopWriting?.();
    this.#stopWriting = undefined;
    if (!this.summary) return;
    this.#host?.chunkStore?.delete(this.summary.id);
    this.#host?.storage?.setItem(this.#key, '');
    this.summary = undefined;
    this.#segment = createId();
    this.#writtenCount = 0;
  }

  #setSummary(summary: Summary): void {
    this.summary = summary;
    this.#host?.storage?.setItem(this.#key, JSON.stringify(summary));
  }
}
