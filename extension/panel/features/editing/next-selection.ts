import type { KeyId } from '../../../../runtime/protocol/index.js';
import { getVisibleState } from '../../model/stores/derived-state.js';
import { memoizePerPanel, type PanelStore } from '../../model/stores/panel-store.js';

/** The order in which the user sees the entries: the table's, with its sort and filter, or the linked list's. */
export type EntryOrder = 'table' | 'list';

type IterateNeighbors = (key: KeyId) => IteratorObject<KeyId>;

const getTableOrder = memoizePerPanel((): { iterateNeighbors?: IterateNeighbors } => ({}));

/** Registers the row order of the mounted table. Returns the function that unregisters it. */
export function setTableOrder(store: PanelStore, iterateNeighbors: IterateNeighbors): () => void {
  const order = getTableOrder(store);
  order.iterateNeighbors = iterateNeighbors;
  return () => {
    if (order.iterateNeighbors === iterateNeighbors) order.iterateNeighbors = undefined;
  };
}

/** Returns the key to select once `key` is deleted from the selected cache: its neighbour in `order`. */
export function findNextSelection(store: PanelStore, key: KeyId, order: EntryOrder): KeyId | undefined {
  const { timeline, cacheId = 0 } = store.getState();
  if (order === 'table') {
    // The rows of a large sorted table lag behind the cache, so they may include deleted entries.
    return getTableOrder(store)
      .iterateNeighbors?.(key)
      .find((neighbor) => timeline.findLatestSlot(cacheId, neighbor) !== 0);
  }
  const state = getVisibleState(store.getState());
  const slot = timeline.findLatestSlot(cacheId, key);
  return slot ? state?.keys[state.getOlderSlot(slot) || state.getNewerSlot(slot)] : undefined;
}
