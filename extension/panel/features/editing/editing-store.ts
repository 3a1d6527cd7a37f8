import { createStore } from 'zustand/vanilla';
import type { CacheMetadata, Feature } from '../../../../runtime/protocol/index.js';
import type { PanelState } from '../../model/stores/panel-state.js';
import { memoizePerPanel } from '../../model/stores/panel-store.js';

export interface EditingState {
  /** The description of the edit that Undo would revert, by cache id. */
  undoLabels: ReadonlyMap<number, string>;
  /** The error of the last edit, or the warning of one that succeeded, and the cache that it applies to. */
  error: { cacheId: number; text: string; isWarning?: boolean } | undefined;
  /** The toolbar's open form. */
  form: 'add' | 'resize' | undefined;
  /** Incremented on each edit, since an edit can change a value without changing its preview. */
  editCount: number;
}

export const getEditingStore = memoizePerPanel((panel) => {
  const editing = createStore<EditingState>(() => ({
    undoLabels: new Map(),
    error: undefined,
    form: undefined,
    editCount: 0,
  }));
  panel.subscribe((state, previous) => {
    const { error } = editing.getState();
    const hasChanged = (field: keyof PanelState): boolean => state[field] !== previous[field];
    // A warning survives the selection change that its own edit makes.
    const isStale =
      hasChanged('timeline') ||
      hasChanged('cacheId') ||
      hasChanged('readOnlyReason') ||
      (hasChanged('selectedKey') && !error?.isWarning);
    if (error && isStale) editing.setState({ error: undefined });
  });
  return editing;
});

/** Returns a message if `feature` is currently disabled for the cache, or else undefined. */
export function getDisabledReason(
  state: PanelState,
  feature: Feature | undefined,
  cacheId: number | undefined = state.cacheId,
): string | undefined {
  const isReadOnly = cacheId === state.cacheId || state.imported || state.position !== undefined;
  const unsupportedReason = feature && state.timeline.caches.get(cacheId ?? 0)?.lacks?.[feature];
  return (isReadOnly ? state.readOnlyReason : undefined) ?? unsupportedReason;
}

/** Whether `feature` applies to `cache`. If not, its control is hidden. */
export function hasFunction(cache: CacheMetadata, feature: 'recompute' | 'source'): boolean {
  return cache.kind === 'function' || (cache.library !== undefined && cache.lacks?.[feature] === undefined);
}
