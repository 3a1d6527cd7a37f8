import type { PanelStore } from './panel-store.js';

/** Calls `listener` after each call of the `resetFilters` action. */
export function onFilterReset(store: PanelStore, listener: () => void): void {
  store.subscribe((state, previous) => state.filterResetCount !== previous.filterResetCount && listener());
}

/**
 * Resets the filters when the selected cache is replaced by one with a name that the previous program did not have,
 * as after a navigation or an import. A reload of the same program keeps them.
 */
export function resetFiltersOnNewProgram(store: PanelStore): void {
  let previous: { id: number; timeline: WeakRef<object>; cacheCount: number; names: Set<string> } | undefined;
  store.subscribe(({ timeline, cacheId = 0, resetFilters }) => {
    const cache = timeline.caches.get(cacheId);
    if (cache === undefined) return;
    const isSameTimeline = previous?.timeline.deref() === timeline;
    const isPreviousAlive = isSameTimeline && timeline.getLatestState(previous?.id ?? 0)?.disposed === false;
    const isSameCache = isSameTimeline && previous?.id === cacheId;
    if (isSameCache && (!isPreviousAlive || previous?.cacheCount === timeline.caches.size)) return;
    const isNewProgram = previous !== undefined && !isPreviousAlive && !previous.names.has(cache.name);
    const currentCaches = timeline.caches
      .values()
      .filter(({ id }) => id === cacheId || !timeline.getLatestState(id)?.disposed);
    previous = {
      id: cacheId,
      timeline: new WeakRef(timeline),
      cacheCount: timeline.caches.size,
      names: new Set(currentCaches.map(({ name }) => name)),
    };
    if (isNewProgram) resetFilters();
  });
}
