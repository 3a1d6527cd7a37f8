import { droppedEvents, type Probe, type ProbeFields } from '../../cache/probe.js';
import { COUNTS } from '../../protocol/event-codes.js';

/** The counts of one foreign cache, and the path from its events to its probe. */
export class EventSink {
  probe: Probe | undefined;
  hits = 0;
  misses = 0;
  /** `Target.droppedEventCount`. Increment it and `droppedEvents.total` inline: a call would overflow a full stack. */
  droppedEventCount = 0;
  /** True while only `hits` and `misses` are known. They are then reported by `publish`, as totals. */
  counted = false;
  /** True while undo rebuilds the cache. A snapshot describes the result, so events are dropped. */
  isMuted = false;
  #publishedHits = -1;
  #publishedMisses = -1;
  #isPublishScheduled = false;

  /** Takes the arguments of `Probe.record`. An error in the probe is counted in `droppedEventCount`, and not thrown. */
  report(code: number, key?: unknown, value?: unknown, amount = 0, fields?: ProbeFields): void {
    try {
      if (!this.isMuted) this.probe?.record(code, key, value, amount, fields);
    } catch {
      this.droppedEventCount++;
      droppedEvents.total++;
    }
  }

  /** Reports a COUNTS event if `counted` is set and the totals have changed. */
  publish(): void {
    const { hits, misses } = this;
    if (!this.counted || (hits === this.#publishedHits && misses === this.#publishedMisses)) return;
    this.#publishedHits = hits;
    this.#publishedMisses = misses;
    this.report(COUNTS, undefined, undefined, 0, { hits, misses });
  }

  /** Calls `publish` in a microtask, once however often it is requested. */
  schedulePublish(): void {
    if (!this.#isPublishScheduled) void this.#publishInMicrotask();
  }

  /** Call it when a snapshot is taken of a counted cache, which reads as empty until the next COUNTS event. */
  republish(): void {
    this.#publishedHits = -1;
    this.schedulePublish();
  }

  /** Neither fake timers nor zone.js intercept a native `await`. */
  async #publishInMicrotask(): Promise<void> {
    this.#isPublishScheduled = true;
    await undefined;
    this.#isPublishScheduled = false;
    this.publish();
  }
}
