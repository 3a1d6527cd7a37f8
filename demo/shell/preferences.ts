import { createStore, type StoreApi } from 'zustand/vanilla';
import type { Theme } from '../../extension/panel/mount.js';

export interface Preferences {
  /** Undefined follows the system. */
  theme: Theme | undefined;
  panelShown: boolean;
  /** The ratio of the panel's height to the window's. */
  panelShare: number;
}

const STORAGE_KEY = 'lru-lens-demo:preferences';

export const MIN_HEIGHT_RATIO = 0.2;
export const MAX_HEIGHT_RATIO = 0.85;

export function clampHeightRatio(heightRatio: number): number {
  return Math.min(Math.max(heightRatio, MIN_HEIGHT_RATIO), MAX_HEIGHT_RATIO);
}

function loadPreferences(): Partial<Record<keyof Preferences, unknown>> {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEY) ?? '{}') ?? {};
  } catch {
    return {};
  }
}

/** `?panel=off` starts without the page's own panel, for use with the extension. */
export function createPreferences(): StoreApi<Preferences> {
  const { theme, panelShown, panelShare } = loadPreferences();
  const panelParameter = new URLSearchParams(location.search).get('panel');
  const store = createStore<Preferences>(() => ({
    theme: theme === 'light' || theme === 'dark' ? theme : undefined,
    panelShown: panelParameter === null ? panelShown !== false : panelParameter !== 'off',
    panelShare: clampHeightRatio(typeof panelShare === 'number' ? panelShare : 0.43),
  }));
  store.subscribe((preferences) => {
    try {
      localStorage.setItem(STORAGE_KEY, JSON.stringify(preferences));
    } catch {
      // With storage blocked, the choices last until the page is closed.
    }
  });
  return store;
}
