import { createStore } from 'zustand/vanilla';
import type { KeyId } from '../../../../runtime/protocol/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { getCallsOptionsStore } from '../../model/stores/calls-options.js';
import { usePanel, usePanelStore, useStore } from '../../model/stores/hooks.js';
import { memoizePerPanel, type PanelStore } from '../../model/stores/panel-store.js';
import { createKeyMatcher } from '../../ui/format/key-match.js';

/** The entry whose history is shown. It need not be in the selected cache. */
export interface HistorySubject {
  cache: number;
  key: KeyId;
  /** The index of the miss to explain. Defaults to the entry's last miss. */
  event?: number;
}

interface CallSelection {
  timeline?: Timeline;
  /** The index of the first event of the call that is selected in the Calls view. */
  callEvent?: number;
  /** Incremented when another view requests that the call be scrolled into view. */
  revealRequestCount: number;
}

const getCallSelectionStore = memoizePerPanel(() =>
  createStore<CallSelection>(() => ({ revealRequestCount: 0 })),
);

export function useSelectedCall(): CallSelection {
  const selection = useStore(getCallSelectionStore(usePanelStore()), (state) => state);
  const timeline = usePanel((state) => state.timeline);
  return selection.timeline === timeline ? selection : { revealRequestCount: selection.revealRequestCount };
}

/** Selects a call by its first event. Also selects its key if the call belongs to the selected cache. */
export function selectCall(store: PanelStore, callEvent: number | undefined): void {
  const { timeline, cacheId, selectKey } = store.getState();
  const { log } = timeline;
  getCallSelectionStore(store).setState({ timeline, callEvent });
  if (callEvent === undefined || callEvent < log.start || log.getCacheId(callEvent) !== cacheId) return;
  selectKey(log.getKey(callEvent));
}

/** Selects a call, clears the filters that could hide it, and scrolls it into view. */
export function revealCall(store: PanelStore, callEvent: number): void {
  store.getState().setFilter('');
  getCallsOptionsStore(store).setState({ callFilter: 'all' });
  selectCall(store, callEvent);
  getCallSelectionStore(store).setState(({ revealRequestCount }) => ({
    revealRequestCount: revealRequestCount + 1,
  }));
}

/** Opens the Calls view on the call that begins with this event. */
export function showCall(store: PanelStore, callEvent: number): void {
  const { timeline, position, seek, selectCache, setView } = store.getState();
  if (callEvent < timeline.log.start) return;
  if (position !== undefined && position <= callEvent) seek(callEvent + 1);
  selectCache(timeline.log.getCacheId(callEvent));
  revealCall(store, callEvent);
  setView('calls');
}

/** Opens the Entries view with the details and history of `key`, and clears a filter that does not match it. */
export function showEntry(store: PanelStore, cache: number, key: KeyId): void {
  const { timeline, filter, isFilterPattern, setFilter, selectKey, setView } = store.getState();
  const meta = timeline.caches.get(cache);
  if (meta && !createKeyMatcher({ text: filter, isPattern: isFilterPattern })(meta, key)) setFilter('');
  selectKey(key, cache);
  setView('entries');
}
