import { createStore } from 'zustand/vanilla';
import { type Finding, Findings } from '../../../../runtime/analysis/findings/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { readSlice } from '../../model/scheduler/sliced-read.js';
import {
  LIVE_SLICE_MS,
  SLICE_MS,
  startTimeSlice,
  waitForNextTask,
} from '../../model/scheduler/time-slice.js';
import { getHost } from '../../model/stores/host.js';
import { memoizePerPanel, type PanelStore } from '../../model/stores/panel-store.js';

/** Findings do not need to refresh on every frame. */
const REFRESH_INTERVAL_MS = 250;
/** The polling interval while async calls may be stalled, since a stall emits no event. */
const STALL_CHECK_INTERVAL_MS = 1000;

interface FindingsState {
  timeline: Timeline | undefined;
  findings: Finding[];
  /** Findings in disposed caches of the live page, which are shown in a collapsed section. */
  disposed: Finding[];
  dismissed: Finding[];
  /** The suspected findings that Verify has cleared. */
  cleared: Finding[];
}

const EMPTY_STATE: FindingsState = {
  timeline: undefined,
  findings: [],
  disposed: [],
  dismissed: [],
  cleared: [],
};

const STORAGE_KEY = 'lru-lens:panel-dismissals';

/** A reload destroys an in-page panel, so dismissals are persisted in the host's storage. */
const getDismissalStore = memoizePerPanel((panel) => {
  const storage = getHost(panel)?.storage;
  const store = createStore<ReadonlySet<string>>(() => new Set());
  try {
    store.setState(new Set(storage?.getItem(STORAGE_KEY)?.split('\n')), true);
  } catch {
    // The page denies access to storage.
  }
  store.subscribe((dismissals) => {
    try {
      storage?.setItem(STORAGE_KEY, [...dismissals].join('\n'));
    } catch {
      // Without storage, dismissals last until the page reloads.
    }
  });
  return store;
});

/**
 * The id is stable across reloads and line changes. Dismissing a suspected finding does not hide it once
 * confirmed.
 */
function getDismissalId({ type, cache, suspected, identity }: Finding, { caches }: Timeline): string {
  if (identity !== undefined) return JSON.stringify([type, identity]);
  const meta = caches.get(cache);
  return JSON.stringify([type, meta?.name, meta?.place?.file, suspected === true]);
}

export function setDismissed(panel: PanelStore, finding: Finding, isDismissed: boolean): void {
  const dismissals = new Set(getDismissalStore(panel).getState());
  dismissals[isDismissed ? 'add' : 'delete'](getDismissalId(finding, panel.getState().timeline));
  getDismissalStore(panel).setState(dismissals, true);
}

/** The findings of the current timeline, refreshed while the panel is visible. */
export const getFindingsStore = memoizePerPanel((panel) => {
  const store = createStore<FindingsState>(() => EMPTY_STATE);
  const analyses = new WeakMap<Timeline, Findings>();
  let timer: ReturnType<typeof setTimeout> | undefined;
  let stallTimer: ReturnType<typeof setTimeout> | undefined;
  let isScheduled = true;
  let isClosed = false;
  let listedAt = 0;

  function refreshFindings(): void {
    const { timeline, connection, imported, visible } = panel.getState();
    isScheduled = false;
    if (!visible || isClosed) return;
    const analysis = analyses.get(timeline) ?? new Findings(timeline);
    analyses.set(timeline, analysis);
    const isRead = readSlice(analysis, 0, startTimeSlice(imported ? SLICE_MS : LIVE_SLICE_MS));
    if (!isRead) void waitForNextTask().then(refreshFindings);
    isScheduled = !isRead;
    if (!isRead && performance.now() - listedAt < REFRESH_INTERVAL_MS) return;
    listedAt = performance.now();
    const isLive = !imported && isRead && !connection.paused;
    // It is kept on the timeline, so that an export and Compare report the same stall as this list.
    if (isLive) timeline.endTime = connection.now();
    const allFindings = analysis.list({ unlisted: imported ? undefined : connection.unregisteredCounts });
    // Once the whole program has ended, its findings are all that there is to show.
    const hasLiveCache = timeline.caches.keys().some((id) => !timeline.getLatestState(id)?.disposed);
    // A memo table created for one run is soon garbage-collected, but the bug remains in the code.
    const isInDisposedCache = ({ type, cache }: Finding): boolean =>
      !imported &&
      hasLiveCache &&
      type !== 'remade' &&
      timeline.getLatestState(cache)?.disposed === true &&
      !analysis.wasCollected(cache);
    const isDismissed = (finding: Finding): boolean =>
      getDismissalStore(panel).getState().has(getDismissalId(finding, timeline));
    const activeFindings = allFindings.filter((finding) => !isDismissed(finding));
    store.setState({
      timeline,
      findings: activeFindings.filter((finding) => !isInDisposedCache(finding)),
      disposed: activeFindings.filter(isInDisposedCache),
      dismissed: allFindings.filter(isDismissed),
      cleared: analysis.listCleared().filter((finding) => !isDismissed(finding)),
    });
    clearTimeout(stallTimer);
    if (isLive && analysis.dependsOnTime)
      stallTimer = setTimeout(() => scheduleRefresh(0), STALL_CHECK_INTERVAL_MS);
  }

  function scheduleRefresh(delay: number): void {
    if (isScheduled) return;
    isScheduled = true;
    timer = setTimeout(refreshFindings, delay);
  }

  getDismissalStore(panel).subscribe(() => scheduleRefresh(0));
  panel.subscribe((state, previousState) => {
    if (state.timeline !== previousState.timeline) store.setState(EMPTY_STATE);
    else if (state.revision === previousState.revision) return;
    scheduleRefresh(Math.max(0, listedAt + REFRESH_INTERVAL_MS - performance.now()));
  });
  panel.onClose(() => {
    isClosed = true;
    clearTimeout(timer);
    clearTimeout(stallTimer);
  });
  timer = setTimeout(refreshFindings);
  return store;
});
