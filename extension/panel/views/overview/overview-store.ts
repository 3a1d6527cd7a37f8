import { createStore } from 'zustand/vanilla';
import { memoizePerPanel } from '../../model/stores/panel-store.js';
import { BY_MISS_TIME, type Sort } from './overview-rows.js';

interface OverviewState {
  sort: Sort;
  /** The expanded state that the user set, by row id. */
  toggled: ReadonlyMap<string, boolean>;
}

/** The Overview's user settings, which persist while another tab is shown. */
export const getOverviewStore = memoizePerPanel(() =>
  createStore<OverviewState>(() => ({ sort: BY_MISS_TIME, toggled: new Map() })),
);
