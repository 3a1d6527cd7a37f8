import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { usePanelState } from '../../model/stores/hooks.js';
import { formatCount, formatPercent } from '../../ui/format/quantities.js';
import { useActivity } from './use-activity.js';

/** It excludes only the counts from before the trace. */
const TRACE_START = new Float64Array(0);

interface RecordedStatsProps {
  cacheId: number;
  /** The cache's own counts. */
  hits: number;
  misses: number;
}

/** The counts of a trace, as `lru-lens report` gives them, where they differ from the cache's own. */
export function RecordedStats({ cacheId, hits, misses }: RecordedStatsProps): JSX.Element | null {
  const { timeline, position } = usePanelState();
  const recorded = useActivity(timeline)?.getStats(cacheId, position, TRACE_START);
  if (!recorded || Number.isNaN(recorded.hits + hits)) return null;
  if (recorded.hits === hits && recorded.misses === misses) return null;
  const accessCount = recorded.hits + recorded.misses;
  return (
    <span
      class="lru-stat"
      title="The hits and accesses since the trace began, as in lru-lens report. The other counts are the cache’s own, since it was created or cleared."
    >
      <span>In this trace</span>{' '}
      <b>
        {formatPercent(recorded.hits / accessCount, 1)} ({formatCount(recorded.hits)} of{' '}
        {formatCount(accessCount)})
      </b>{' '}
    </span>
  );
}

/** Follows the name of a trace, if the counts of one of its caches began before it. */
export function EarlierCountsNote(): JSX.Element | null {
  const { timeline } = usePanelState();
  const activity = useActivity(timeline);
  const hasEarlierCounts = useMemo(() => {
    const countAccesses = (id: number, since?: Float64Array): number => {
      const { hits = 0, misses = 0 } = activity?.getStats(id, undefined, since) ?? {};
      return hits + misses;
    };
    return timeline.caches.keys().some((id) => countAccesses(id) > countAccesses(id, TRACE_START));
  }, [activity]);
  return hasEarlierCounts ? <> · counts include accesses before the trace</> : null;
}
