import type { EditCommand, EditResult, Feature, KeyId } from '../../../../runtime/protocol/index.js';
import type { PanelStore } from '../../model/stores/panel-store.js';
import { getDisabledReason, getEditingStore } from './editing-store.js';
import { getErrorMessage, sendCommand } from './page-commands.js';

const FEATURES: Record<EditCommand['type'], Feature | undefined> = {
  set: 'edit',
  adopt: 'edit',
  add: 'add',
  delete: 'delete',
  move: 'move',
  clear: 'clear',
  resize: 'resize',
  undo: undefined,
};

/**
 * Sends an edit command. The panel does not update its own cache state: it applies the events that the edit
 * emits.
 */
export async function editCache(
  store: PanelStore,
  cacheId: number,
  command: EditCommand,
): Promise<EditResult> {
  const state = store.getState();
  const editing = getEditingStore(store);
  const rejectionReason = getDisabledReason(state, FEATURES[command.type], cacheId);
  if (rejectionReason !== undefined) throw new Error(rejectionReason);
  const result = await sendCommand(state.connection, cacheId, command);
  const { caches } = state.connection.timeline;
  const undoLabels = new Map([...editing.getState().undoLabels].filter(([id]) => caches.has(id)));
  if (result.undo === null) undoLabels.delete(cacheId);
  else undoLabels.set(cacheId, result.undo);
  const error = result.warning === undefined ? undefined : { cacheId, text: result.warning, isWarning: true };
  editing.setState(({ editCount }) => ({ undoLabels, error, editCount: editCount + 1 }));
  return result;
}

export function showEditError(store: PanelStore, cacheId: number, error: unknown): void {
  getEditingStore(store).setState({ error: { cacheId, text: getErrorMessage(error) } });
}

/**
 * Like `editCache`, but shows an error in the banner, for buttons and shortcuts. Resolves with true on
 * success.
 */
export async function tryEditCache(
  store: PanelStore,
  cacheId: number,
  command: EditCommand,
): Promise<boolean> {
  try {
    await editCache(store, cacheId, command);
    return true;
  } catch (error) {
    showEditError(store, cacheId, error);
    return false;
  }
}

/** Deletes `keys` as one undo step. Rejects with a user-facing Error. */
export async function deleteEntries(store: PanelStore, cacheId: number, keys: KeyId[]): Promise<void> {
  await editCache(store, cacheId, { type: 'delete', keys });
}

/** Rejects with a user-facing Error. */
export async function resizeCache(store: PanelStore, cacheId: number, maxSize: number): Promise<void> {
  if (maxSize !== Infinity && !(Number.isInteger(maxSize) && maxSize >= 0))
    throw new Error(INVALID_SIZE_MESSAGE);
  await editCache(store, cacheId, { type: 'resize', maxSize: maxSize === Infinity ? null : maxSize });
}

const INVALID_SIZE_MESSAGE = 'maxSize must be an integer ≥ 0 or Infinity.';

/** Parses a size, including forms such as `1,200` and `∞`. Returns NaN for invalid text. */
export function parseSize(text: string): number {
  const trimmed = text.trim();
  if (/^(infinity|∞)$/i.test(trimmed)) return Infinity;
  return /^(\d+(e\d+)?|\d{1,3}([,_ ]\d{3})+)$/i.test(trimmed)
    ? Number(trimmed.replace(/[,_ ]/g, ''))
    : Number.NaN;
}
