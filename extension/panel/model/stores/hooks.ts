import { createContext } from 'preact';
import { useContext, useLayoutEffect, useReducer, useRef } from 'preact/hooks';
import type { StoreApi } from 'zustand/vanilla';
import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import type { PanelState } from './panel-state.js';
import type { PanelStore } from './panel-store.js';

export const PanelContext = createContext<PanelStore | undefined>(undefined);

export function usePanelStore(): PanelStore {
  const store = useContext(PanelContext);
  if (store === undefined) throw new Error('A panel component was rendered outside mountPanel().');
  return store;
}

/** Returns a function that renders the component again. */
export function useRedraw(): () => void {
  return useReducer<number, void>((count) => count + 1, 0)[1];
}

/** Reads from any zustand store, and renders again when the selected value changes. */
export function useStore<State, T>(store: StoreApi<State>, select: (state: State) => T): T {
  const redraw = useRedraw();
  const value = select(store.getState());
  const latest = useRef({ select, value });
  latest.current = { select, value };
  useLayoutEffect(() => {
    const check = (): void => {
      if (!Object.is(latest.current.select(store.getState()), latest.current.value)) redraw();
    };
    check();
    return store.subscribe(check);
  }, [store, redraw]);
  return value;
}

export function usePanel<T>(select: (state: PanelState) => T): T {
  return useStore(usePanelStore(), select);
}

/**
 * Returns the entire state, for a view that shows events. The component renders on every revision and state
 * change.
 */
export function usePanelState(): PanelState {
  return usePanel((state) => state);
}

export function useSelectedCache(): CacheDescriptor | undefined {
  return usePanel((state) => state.timeline.caches.get(state.cacheId ?? 0));
}
