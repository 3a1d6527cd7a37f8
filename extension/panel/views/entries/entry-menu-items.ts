import type { SnapshotEntry } from '../../../../runtime/protocol/index.js';
import { createBreakpointMenuItems } from '../../features/breakpoints/breakpoint-store.js';
import { createCopyMenuItems } from '../../features/copying/copy-menu.js';
import { recomputeEntry } from '../../features/details/recompute-store.js';
import { getDisabledReason, hasFunction } from '../../features/editing/editing-store.js';
import { getActionDisabledReason, runAction } from '../../features/editing/entry-actions.js';
import { COPY_SHORTCUT, type EditAction, SHORTCUTS } from '../../features/editing/shortcuts.js';
import type { PanelStore } from '../../model/stores/panel-store.js';
import type { MenuItem } from '../../ui/components/popover.js';

/** The context menu of a row or a node. */
export function createEntryMenuItems(store: PanelStore, entry: SnapshotEntry): MenuItem[] {
  const state = store.getState();
  const cache = state.timeline.caches.get(state.cacheId ?? 0);
  if (cache === undefined) return [];
  const createItem = (action: EditAction, label: string): MenuItem => {
    const title = getActionDisabledReason(state, action, entry);
    const run = (): void => runAction(store, action, entry);
    return { label, shortcut: SHORTCUTS[action], title, disabled: title !== undefined, run };
  };
  const items = [
    createItem('edit', 'Edit value'),
    createItem('move', 'Move to front'),
    createItem('delete', 'Delete'),
  ];
  if (hasFunction(cache, 'recompute')) {
    const title = getDisabledReason(state, 'recompute');
    const run = (): void => void recomputeEntry(store, cache.id, entry.key);
    items.push({ label: 'Recompute', title, disabled: title !== undefined, run });
  }
  const [copyKey, ...otherCopyItems] = createCopyMenuItems(store, {
    cache,
    key: entry.key,
    value: entry.value,
    path: [],
  });
  return [
    ...(cache.react ? [] : items),
    ...createBreakpointMenuItems(store, cache, entry.key),
    { ...copyKey, shortcut: COPY_SHORTCUT, separated: true },
    ...otherCopyItems,
  ];
}
