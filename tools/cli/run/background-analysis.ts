import { Findings } from '../../../runtime/analysis/findings/index.js';
import { Totals } from '../../../runtime/analysis/totals/index.js';
import type { Timeline } from '../../../runtime/replay/index.js';

/** A shorter recording is analyzed within milliseconds after the script has exited. */
const MIN_EVENT_COUNT = 50_000;
/** The script blocks while its pipe is full, so a slice must end before that. */
const EVENTS_PER_SLICE = 2048;
/** Beyond this many unprocessed characters, the script has to wait for the supervisor. */
const MAX_QUEUED_LENGTH = 32 * 2 ** 20;

/**
 * Ingests messages and analyzes the timeline in short slices between reads of the script's pipes, so that both overlap
 * with the script and neither blocks it.
 */
export class BackgroundAnalysis {
  readonly totals: Totals;
  readonly findings: Findings;
  readonly #queue: { ingest(): void; length: number }[] = [];
  #queuedLength = 0;
  #isScheduled = false;

  constructor(timeline: Timeline) {
    this.totals = new Totals(timeline);
    this.findings = new Findings(timeline);
  }

  /** Calls `ingest` later, in order. `length` is the number of characters that it retains until then. */
  enqueue(ingest: () => void, length: number): void {
    this.#queue.push({ ingest, length });
    this.#queuedLength += length;
    while (this.#queuedLength > MAX_QUEUED_LENGTH) this.#ingestNext();
    this.#scheduleSlice();
  }

  /** Ingests every queued message now. */
  flush(): void {
    while (this.#queue.length > 0) this.#ingestNext();
  }

  #ingestNext(): void {
    const next = this.#queue.shift();
    this.#queuedLength -= next?.length ?? 0;
    next?.ingest();
  }

  #scheduleSlice(): void {
    const { findings, totals } = this;
    const shouldAnalyze = findings.isBehind && findings.timeline.log.end >= MIN_EVENT_COUNT;
    if (this.#isScheduled || (this.#queue.length === 0 && !shouldAnalyze)) return;
    this.#isScheduled = true;
    setImmediate(() => {
      this.#isScheduled = false;
      if (this.#queue.length > 0) this.#ingestNext();
      else if (shouldAnalyze) {
        totals.update(EVENTS_PER_SLICE);
        findings.update(EVENTS_PER_SLICE);
      }
      this.#scheduleSlice();
    });
  }
}
