import * as v from 'valibot';
import { isApplicationCache } from '../model/stores/derived-state.js';
import type { PanelState } from '../model/stores/panel-state.js';
import type { PanelStore } from '../model/stores/panel-store.js';

/** Below this many distinct cache names, the sidebar shows them all and the first cache is a good default. */
const MIN_NAMES_FOR_OVERVIEW = 8;
/** A page creates its caches while its modules load. After this delay the tab no longer changes automatically. */
const STARTUP_WINDOW_MS = 1500;

/**
 * Whether there are at least MIN_NAMES_FOR_OVERVIEW distinct names. Counts the application's caches, or all
 * caches if `cacheId` belongs to a dependency.
 */
export function shouldOpenOverview({ timeline, cacheId }: Pick<PanelState, 'timeline' | 'cacheId'>): boolean {
  const caches = [...timeline.caches.values()].filter(({ uncached }) => !uncached);
  const ownCaches = caches.filter(isApplicationCache);
  const candidates = ownCaches.some(({ id }) => id === cacheId) ? ownCaches : caches;
  return new Set(candidates.map(({ name }) => name)).size >= MIN_NAMES_FOR_OVERVIEW;
}

/** Opens the Overview on an application with many caches, unless the user has chosen a tab or a cache. */
export function selectInitialView(store: PanelStore): void {
  let firstSeenAt: number | undefined;
  const unsubscribe = store.subscribe(({ timeline, cacheId, preferredName, filter, position }) => {
    if (timeline.caches.size === 0) return;
    firstSeenAt ??= performance.now();
    const hasUserInput =
      store.preferences.get('tab', v.string()) !== undefined ||
      preferredName !== undefined ||
      filter !== '' ||
      position !== undefined;
    if (hasUserInput || performance.now() - firstSeenAt > STARTUP_WINDOW_MS) return unsubscribe();
    if (!shouldOpenOverview({ timeline, cacheId })) return;
    unsubscribe();
    store.setState({ view: 'overview' });
  });
}
