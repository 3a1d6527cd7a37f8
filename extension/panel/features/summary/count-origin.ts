import { createStore } from 'zustand/vanilla';
import type { Baseline } from '../../../../runtime/analysis/totals/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { readSlice } from '../../model/scheduler/sliced-read.js';
import { startTimeSlice } from '../../model/scheduler/time-slice.js';
import { usePanelState, usePanelStore, useStore } from '../../model/stores/hooks.js';
import { memoizePerPanel, type PanelStore } from '../../model/stores/panel-store.js';
import { formatClock } from '../../ui/format/quantities.js';
import { getActivity } from './use-activity.js';

/** The timeline position from which the Overview and the dependency graph count. */
export interface CountOrigin {
  timeline: Timeline;
  position: number;
  /** Epoch milliseconds. */
  time: number;
  mark: Baseline;
}

export const getCountOriginStore = memoizePerPanel((panel) => {
  const store = createStore<{ origin: CountOrigin | undefined }>(() => ({ origin: undefined }));
  panel.subscribe(({ timeline, connection, revision }, previousState) => {
    const { origin } = store.getState();
    if (origin === undefined) return;
    if (origin.timeline !== timeline && origin.timeline !== connection.timeline)
      store.setState({ origin: undefined });
    // Also runs while another tab is shown, or events would be trimmed before their durations are read.
    else if (revision !== previousState.revision)
      readSlice(getActivity(origin.timeline), 0, startTimeSlice());
  });
  return store;
});

/** Starts counting at the visible position. The caches are not modified. */
export function resetCountOrigin(panel: PanelStore): void {
  const { timeline, position, imported, connection } = panel.getState();
  const { log } = timeline;
  const originPosition = position ?? log.end;
  const isLive = position === undefined && !imported;
  const time = isLive
    ? connection.now()
    : originPosition > log.start
      ? log.getTime(originPosition - 1)
      : Number.NaN;
  const mark = getActivity(timeline).update().createBaseline(position);
  getCountOriginStore(panel).setState({ origin: { timeline, position: originPosition, time, mark } });
}

/** Undefined if no origin is set, and at the positions before it. */
export function useCountOrigin(): CountOrigin | undefined {
  const { timeline, visiblePosition } = usePanelState();
  const origin = useStore(getCountOriginStore(usePanelStore()), (state) => state.origin);
  return origin?.timeline === timeline && origin.position <= visiblePosition ? origin : undefined;
}

/** Returns `Since 14:03:27`. */
export function formatCountOrigin({ time }: CountOrigin): string {
  return `Since ${Number.isNaN(time) ? 'the start' : formatClock(time).slice(0, 8)}`;
}
