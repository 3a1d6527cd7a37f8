import { getUnsizableReason } from '../../../../runtime/analysis/sizing/index.js';
import { type PanelState, VIEW_NAMES, type ViewName } from '../../model/stores/panel-state.js';
import { getOpenTrace } from '../recording/files-store.js';

type Selection = Pick<PanelState, 'timeline' | 'cacheId'>;

/** Whether `view` applies to the cache `cacheId`. It reads no cache state, so time travel never changes the tabs. */
export function isViewAvailable({ timeline, cacheId = 0 }: Selection, view: ViewName): boolean {
  const cache = timeline.caches.get(cacheId);
  switch (view) {
    case 'overview':
      return timeline.caches
        .values()
        .filter(({ uncached }) => !uncached)
        .drop(1)
        .some(Boolean);
    case 'entries':
      return !cache?.uncached;
    case 'calls':
      return cache?.kind === 'function' && !cache.lacks?.calls;
    case 'dependencies':
      return cache?.graph !== undefined;
    case 'key-map':
      // Slices of state, component instances, weakly held objects and anonymized keys have no coordinates.
      return (
        !cache?.uncached &&
        !cache?.isSelector &&
        !cache?.react &&
        cache?.keyMode !== 'weak' &&
        !getOpenTrace(timeline)?.anonymized
      );
    case 'sizing':
      return cache !== undefined && getUnsizableReason(cache) === undefined;
    default:
      return true;
  }
}

export function getAvailableViews(selection: Selection): ViewName[] {
  return VIEW_NAMES.filter((view) => isViewAvailable(selection, view));
}

/** Falls back to Entries, or else Calls, while the chosen view does not apply. The choice returns with a cache to which it does. */
export function getVisibleView(state: Selection & Pick<PanelState, 'view'>): ViewName {
  return [state.view, 'entries' as const].find((view) => isViewAvailable(state, view)) ?? 'calls';
}
