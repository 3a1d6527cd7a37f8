import type { RegisteredCache } from '../../cache/probe.js';
import type { Source } from '../../protocol/events.js';
import { Ingest } from '../../replay/ingest.js';
import { Timeline } from '../../replay/timeline.js';
import { BatchRecorder, type RecorderLimits } from './batch-recorder.js';

export interface Recorder {
  /** Complete up to the last `flush` or `stop`. */
  readonly timeline: Timeline;
  /** It reached a limit and stopped, as of the last `flush` or `stop`. */
  readonly full: boolean;
  flush(): void;
  stop(): void;
}

/**
 * Records caches into a timeline.
 *
 * @param targets Defaults to every cache, including those created later.
 */
export function startRecorder(targets?: RegisteredCache[], limits: RecorderLimits = {}): Recorder {
  const { maxEvents = Infinity } = limits;
  const timeline = new Timeline();
  const source: Source = { id: 1, kind: typeof document === 'undefined' ? 'process' : 'page', label: '' };
  let lastCacheId = 0;
  const ingest = new Ingest(source, { timeline, limit: maxEvents, allocateCacheId: () => ++lastCacheId });
  const recorder = new BatchRecorder(targets, limits);
  // Batches stay encoded until `flush`: replaying inside the application's call would distort its timings,
  // and could overflow the stack partway.
  const flush = (): void => {
    recorder.flush();
    for (const batch of recorder.batches.splice(0)) ingest.add(batch);
  };
  flush();

  return {
    timeline,
    get full(): boolean {
      return timeline.log.end >= maxEvents || !recorder.hasAllCaches;
    },
    flush,
    stop(): void {
      flush();
      recorder.stop();
    },
  };
}
