import { Totals } from '../analysis/totals/totals.js';
import type { CacheDescriptor } from '../protocol/events.js';
import { getTraceContent, type Trace } from './trace.js';

export interface CacheSummary {
  name: string;
  /** `lru-lens` for this package's own caches, and `hand-written` for a table that the plugin found. */
  library: string;
  hits: number;
  misses: number;
  evictions: number;
}

/**
 * The counts of each cache that was made or used in a trace. They begin at the trace's start, a clear does not
 * zero them, and caches that share a name are summed.
 */
export function summarize(trace: Trace): CacheSummary[] {
  const { timeline } = getTraceContent(trace);
  return Array.from(
    new Totals(timeline).update().sumByName(),
    ([name, { cache, hits, misses, evictions }]) => {
      const { library = 'lru-lens' } = timeline.caches.get(cache) as CacheDescriptor;
      return { name, library, hits, misses, evictions };
    },
  );
}
