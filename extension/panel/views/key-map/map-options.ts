import { createStore } from 'zustand/vanilla';
import { type Axes, type ExpectedKind, KeyMap } from '../../../../runtime/analysis/key-map/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { memoizePerPanel } from '../../model/stores/panel-store.js';
import type { Content } from './cell-content.js';

export interface PastedInput {
  text: string;
  /** The user's choice of how to parse `text`. Without one, it is detected. */
  inputKind: ExpectedKind | undefined;
}

/** Per-cache options are keyed by cache name, so that they persist across page reloads. */
interface MapOptions {
  content: Content;
  axes: ReadonlyMap<string, Axes>;
  pasted: ReadonlyMap<string, PastedInput>;
  showsExpected: boolean;
}

export const getMapOptionsStore = memoizePerPanel(() =>
  createStore<MapOptions>(() => ({
    content: 'values',
    axes: new Map(),
    pasted: new Map(),
    showsExpected: false,
  })),
);

const lastMaps = new WeakMap<Timeline, KeyMap>();

/** Caches only the last map per timeline, which covers switching tabs. The caller must update the result. */
export function getKeyMap(timeline: Timeline, cache: number): KeyMap {
  const last = lastMaps.get(timeline);
  const map = last?.cache === cache ? last : new KeyMap(timeline, cache);
  lastMaps.set(timeline, map);
  return map;
}
