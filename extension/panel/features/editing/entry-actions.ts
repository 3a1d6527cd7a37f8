import { Code, type KeyId, type SnapshotEntry } from '../../../../runtime/protocol/index.js';
import type { PanelState } from '../../model/stores/panel-state.js';
import type { PanelStore } from '../../model/stores/panel-store.js';
import { showEditError, tryEditCache } from './cache-edits.js';
import { getDisabledReason, getEditingStore } from './editing-store.js';
import { type EntryOrder, findNextSelection } from './next-selection.js';
import { type EditAction, getShortcutAction } from './shortcuts.js';

/** Returns a message if `action` is disabled for the selected cache or for `entry`, or else undefined. */
export function getActionDisabledReason(
  state: PanelState,
  action: EditAction,
  entry?: SnapshotEntry,
): string | undefined {
  const isPinned = entry !== undefined && (entry.flags & Code.PINNED) !== 0;
  const pinned = isPinned && (action === 'delete' || action === 'move');
  return (
    getDisabledReason(state, action === 'undo' ? undefined : action) ??
    (pinned ? 'An initial entry is pinned: it can only be edited.' : undefined)
  );
}

/** The shared handler of buttons, menu items and shortcuts. */
export function runAction(
  store: PanelStore,
  action: EditAction,
  entry?: SnapshotEntry,
  order: EntryOrder = 'table',
): void {
  const state = store.getState();
  const { cacheId } = state;
  if (cacheId === undefined) return;
  const disabledReason = getActionDisabledReason(state, action, entry);
  if (disabledReason !== undefined) {
    showEditError(store, cacheId, disabledReason);
  } else if (action === 'add' || action === 'resize') {
    getEditingStore(store).setState({ form: action, error: undefined });
  } else if (action === 'clear' || action === 'undo') {
    void tryEditCache(store, cacheId, { type: action });
  } else if (entry !== undefined) {
    if (action === 'edit') state.setEditingKey(entry.key);
    else if (action === 'move') void tryEditCache(store, cacheId, { type: 'move', key: entry.key });
    else void deleteAndSelectNext(store, cacheId, entry.key, order);
  }
}

async function deleteAndSelectNext(
  store: PanelStore,
  cacheId: number,
  key: KeyId,
  order: EntryOrder,
): Promise<void> {
  const { selectedKey } = store.getState();
  const next = findNextSelection(store, key, order);
  const deleted = await tryEditCache(store, cacheId, { type: 'delete', keys: [key] });
  const latestState = store.getState();
  if (
    deleted &&
    next !== undefined &&
    latestState.cacheId === cacheId &&
    latestState.selectedKey === selectedKey
  ) {
    latestState.selectKey(next);
  }
}

/** Handles a double click or Enter on a row or a node. */
export function activateEntry(store: PanelStore, entry: SnapshotEntry): void {
  store.getState().selectKey(entry.key);
  runAction(store, 'edit', entry);
}

/** Handles a keydown in the table or the list for the selected `entry`. Returns true if it was a shortcut. */
export function handleEntryKey(
  store: PanelStore,
  event: KeyboardEvent,
  entry: SnapshotEntry | undefined,
  order: EntryOrder = 'list',
): boolean {
  const action = getShortcutAction(event);
  if (action !== undefined) runAction(store, action, entry, order);
  return action !== undefined;
}
