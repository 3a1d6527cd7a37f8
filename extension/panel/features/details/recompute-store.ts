import { createStore } from 'zustand/vanilla';
import type { KeyId, Recomputation } from '../../../../runtime/protocol/index.js';
import type { PanelState } from '../../model/stores/panel-state.js';
import { memoizePerPanel, type PanelStore } from '../../model/stores/panel-store.js';
import { showEditError } from '../editing/cache-edits.js';
import { getEditingStore } from '../editing/editing-store.js';
import { sendCommand } from '../editing/page-commands.js';

/** A command reply cannot await a promise, so the panel polls for the result. */
const POLL_INTERVAL_MS = 150;

export interface Rerun {
  cacheId: number;
  key: KeyId;
  report: Recomputation;
  /** The `getEntryVersion` of the cached value that the report compares with. */
  entryVersion: string | undefined;
}

/** Returns a string that changes when the page replaces the entry's value; undefined if the entry is absent. */
export function getEntryVersion({ timeline }: PanelState, cacheId: number, key: KeyId): string | undefined {
  const slot = timeline.findLatestSlot(cacheId, key);
  const entry = slot ? timeline.getLatestState(cacheId)?.getEntry(slot) : undefined;
  return entry && `${entry.putAt} ${entry.value}`;
}

/** The last recomputation, until it is dismissed. */
export const getRecomputeStore = memoizePerPanel((store) => {
  const reruns = createStore<{ rerun: Rerun | undefined }>(() => ({ rerun: undefined }));
  const dismiss = (): void => reruns.setState({ rerun: undefined });
  store.onClose(dismiss);
  // An edit replaces the cached value, which invalidates the comparison.
  getEditingStore(store).subscribe((state, previous) => state.editCount !== previous.editCount && dismiss());
  return reruns;
});

export async function recomputeEntry(store: PanelStore, cacheId: number, key: KeyId): Promise<void> {
  const reruns = getRecomputeStore(store);
  const { connection, selectKey } = store.getState();
  const entryVersion = getEntryVersion(store.getState(), cacheId, key);
  let rerun: Rerun = { cacheId, key, entryVersion, report: { outcome: 'pending', preview: '' } };
  const isCurrent = (): boolean => reruns.getState().rerun === rerun;
  selectKey(key, cacheId);
  reruns.setState({ rerun });
  try {
    for (let type: 'recompute' | 'recomputed' = 'recompute'; isCurrent(); type = 'recomputed') {
      const report: Recomputation = await sendCommand(connection, cacheId, { type, key });
      if (!isCurrent()) return;
      rerun = { ...rerun, report };
      reruns.setState({ rerun });
      if (report.outcome !== 'pending') return;
      await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL_MS));
    }
  } catch (error) {
    if (isCurrent()) reruns.setState({ rerun: undefined });
    showEditError(store, cacheId, error);
  }
}
