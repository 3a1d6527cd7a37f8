import { useMemo } from 'preact/hooks';
import { usePanelState } from '../../model/stores/hooks.js';
import { buildCacheTree, type CacheNode } from './cache-tree.js';

/** Rebuilds the tree only when a cache is added or disposed. */
export function useCacheTree(): CacheNode[] {
  const { timeline, connection, imported } = usePanelState();
  const unregisteredCounts = imported ? new Map<string, number>() : connection.unregisteredCounts;
  let disposedCount = 0;
  let newestId = 0;
  for (newestId of timeline.caches.keys()) if (timeline.getLatestState(newestId)?.disposed) disposedCount++;
  return useMemo(
    () => buildCacheTree(timeline, unregisteredCounts),
    [timeline, timeline.caches.size, newestId, disposedCount, [...unregisteredCounts.values()].join()],
  );
}
