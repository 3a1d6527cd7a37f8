import { getVisibleEstimate, useMemory } from '../../features/memory/use-memory.js';
import { useActivity } from '../../features/summary/use-activity.js';
import { usePanelState } from '../../model/stores/hooks.js';
import type { UnitCosts } from './size-costs.js';

/** Returns the unit costs of the selected cache. */
export function useUnitCosts(): UnitCosts {
  const panel = usePanelState();
  const { timeline, cacheId = 0 } = panel;
  const {
    bytes = Number.NaN,
    entryCount = 0,
    weight = 0,
  } = getVisibleEstimate(useMemory([cacheId]), panel, cacheId) ?? {};
  const stats = useActivity(timeline)?.getStats(cacheId);
  // The average is unknown if there are no samples, or the durations are below the clock's resolution.
  const computeAverage = (sum: number, count: number): number =>
    sum > 0 && count > 0 ? sum / count : Number.NaN;
  return {
    entryBytes: computeAverage(bytes, entryCount),
    weightBytes: computeAverage(bytes, weight),
    missTime: stats ? computeAverage(stats.missTime, stats.misses - stats.untimedMisses) : Number.NaN,
  };
}
