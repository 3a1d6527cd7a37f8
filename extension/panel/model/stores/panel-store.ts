import * as v from 'valibot';
import { createStore, type StoreApi } from 'zustand/vanilla';
import type { KeyId } from '../../../../runtime/protocol/index.js';
import { Connection } from '../connection/connection.js';
import type { Transport } from '../connection/transport.js';
import { resolveView } from './derived-state.js';
import { FramePacer } from './frame-pacer.js';
import { type PanelState, type Theme, type UserState, VIEW_NAMES } from './panel-state.js';
import { Preferences } from './preferences.js';

export interface PanelStore extends StoreApi<PanelState> {
  preferences: Preferences;
  pacer: FramePacer;
  /** Runs `cleanup` when the panel is unmounted. */
  onClose(cleanup: () => void): void;
  close(): void;
}

export function createPanelStore(transport: Transport, theme: Theme): PanelStore {
  const cleanups: (() => void)[] = [];
  const preferences = new Preferences();
  let frame: number | undefined;
  let visible = true;
  let logStart = 0;

  function invalidate(): void {
    if (!visible || frame !== undefined) return;
    frame = requestAnimationFrame(() => {
      frame = undefined;
      if (!visible) return;
      const start = performance.now();
      // The timer fires after this frame's layout and paint.
      setTimeout(() => pacer.recordFrame(start));
      updateState({}, 1);
    });
  }

  function updateState(change: Partial<UserState>, revisionIncrement = 0): void {
    store.setState((state) => ({
      ...resolveView(state, change, connection.timeline, connection),
      revision: state.revision + revisionIncrement,
    }));
  }

  function setSelection(cacheId: number | undefined, selectedKey: KeyId | undefined): void {
    const { timeline } = store.getState();
    const preferredName = timeline.caches.get(cacheId ?? 0)?.name;
    updateState({
      cacheId,
      selectedKey,
      preferredName,
      selectedWhileDisposed: timeline.getLatestState(cacheId ?? 0)?.disposed ?? false,
    });
  }

  function handleConnectionChange(): void {
    // A view must not go on showing events that have been discarded.
    const { start } = connection.timeline.log;
    if (start === logStart) pacer.schedule();
    else invalidate();
    logStart = start;
  }

  const pacer = new FramePacer(invalidate);
  const connection = new Connection(transport, handleConnectionChange);
  const store = createStore<PanelState>((set, get) => ({
    connection,
    revision: 0,
    visible,
    theme,
    view: preferences.get('tab', v.picklist(VIEW_NAMES)) ?? 'entries',
    filter: '',
    isFilterPattern: false,
    filterResetCount: 0,
    imported: undefined,
    position: undefined,
    previousPosition: undefined,
    cacheId: undefined,
    preferredName: undefined,
    selectedWhileDisposed: false,
    selectedKey: undefined,
    editingKey: undefined,
    timeline: connection.timeline,
    visiblePosition: 0,
    newestCacheId: 0,
    cacheCounts: undefined,
    readOnlyReason: undefined,
    readOnly: true,

    invalidate,
    setTheme: (theme) => set({ theme }),
    setView: (view) => {
      preferences.set('tab', view);
      set({ view, editingKey: undefined });
    },
    setFilter: (filter) => set({ filter, editingKey: undefined }),
    toggleFilterPattern: () => set({ isFilterPattern: !get().isFilterPattern, editingKey: undefined }),
    resetFilters: () => set({ filter: '', filterResetCount: get().filterResetCount + 1 }),
    setEditingKey: (editingKey) => set({ editingKey }),
    setVisible: (value) => {
      visible = value;
      set({ visible });
      invalidate();
    },
    selectCache: (cacheId) => {
      if (cacheId !== get().cacheId) setSelection(cacheId, undefined);
    },
    selectKey: (selectedKey, cacheId = get().cacheId) => setSelection(cacheId, selectedKey),
    seek: (position) => {
      if (position !== get().position) updateState({ position, previousPosition: get().visiblePosition });
    },
    openImported: (imported) => updateState({ imported }),
    closeImported: () => updateState({ imported: undefined }),
    clearHistory: () => {
      connection.clearHistory();
      updateState({}, 1);
    },
  }));
  updateState({});

  return {
    ...store,
    preferences,
    pacer,
    onClose: (cleanup) => {
      cleanups.push(cleanup);
    },
    close: () => {
      visible = false;
      for (const cleanup of cleanups.splice(0)) cleanup();
      connection.close();
    },
  };
}

/** Returns a getter that lazily creates one instance per panel, for state that outlives a view. */
export function memoizePerPanel<T>(create: (store: PanelStore) => T): (store: PanelStore) => T {
  const instances = new WeakMap<PanelStore, T>();
  return (store) => {
    if (!instances.has(store)) instances.set(store, create(store));
    return instances.get(store) as T;
  };
}
