// The Copy and "Store as global" actions. The page has the complete key or value; the panel has only a
// preview.

import {
  type CacheDescriptor,
  type CopiedText,
  type EntryPart,
  formatKeyLabel,
  getPartLabels,
  getPreviewType,
  type KeyId,
  type Preview,
  type ValuePath,
} from '../../../../runtime/protocol/index.js';
import type { PanelStore } from '../../model/stores/panel-store.js';
import { copyText } from '../../ui/components/clipboard.js';
import { getErrorMessage, sendCommand } from '../editing/page-commands.js';
import { showNotice } from '../notice/notice-store.js';

export interface CopySubject {
  cache: CacheDescriptor;
  key: KeyId;
  value: Preview | undefined;
  /**
   * The path of `value` within the visible entry, empty for the root. Undefined if `value` is from an event.
   */
  path?: ValuePath;
}

/** Returns a message if the page cannot provide the key or value of `subject`, or else undefined. */
export function getUnavailableReason(
  store: PanelStore,
  subject: CopySubject,
  of: EntryPart['of'],
): string | undefined {
  const { timeline, imported, position, connection } = store.getState();
  const { cache, key, path } = subject;
  if (imported) return 'A trace holds only previews.';
  if (timeline.getLatestState(cache.id)?.disposed) return 'This cache no longer exists.';
  // Keys are immutable, so the page's key is valid at any timeline position.
  if (of === 'value' && (position !== undefined || !path)) return 'Only a preview is kept of a past value.';
  if (timeline.findLatestSlot(cache.id, key) === 0) return 'This key is not in the cache now.';
  return connection.getOfflineReason(cache.id);
}

/**
 * Returns the text of `preview` if it represents the complete value. Strings are unquoted, as in the Console.
 */
function getCompleteText(preview: Preview): string | undefined {
  const type = getPreviewType(preview);
  const text = String(preview);
  if (type === 'number' || type === 'boolean' || type === 'nullish') return text;
  try {
    return type === 'string' ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

function copyAndNotify(store: PanelStore, text: string, warning?: string): void {
  if (copyText(text)) showNotice(store, warning);
  else showNotice(store, 'The browser denied clipboard access. Try again.', true);
}

/** Copies the result of `fetchText`. If that is unavailable, copies `preview` and shows the reason. */
async function copyFromPage(
  store: PanelStore,
  preview: string,
  unavailableReason: string | undefined,
  fetchText: () => Promise<CopiedText>,
): Promise<void> {
  const formatWarning = (reason: string): string => `Copied the preview. ${reason}`;
  if (unavailableReason !== undefined) return copyAndNotify(store, preview, formatWarning(unavailableReason));
  try {
    const { text, complete } = await fetchText();
    copyAndNotify(
      store,
      text,
      complete
        ? undefined
        : 'Copied without the parts that cannot be serialized. Store it as a global variable for the complete value.',
    );
  } catch (error) {
    copyAndNotify(store, preview, formatWarning(getErrorMessage(error)));
  }
}

/** The key of a memoized function is copied as a call expression. */
export async function copyKey(store: PanelStore, subject: CopySubject): Promise<void> {
  const { cache, key } = subject;
  const labels = getPartLabels(key);
  const label = formatKeyLabel(cache, key);
  const isCall = cache.kind === 'function';
  if (labels.every((partLabel) => getCompleteText(partLabel) !== undefined)) {
    return copyAndNotify(store, isCall ? label : (getCompleteText(label) ?? label));
  }
  await copyFromPage(store, label, getUnavailableReason(store, subject, 'key'), async () => {
    const copied = await sendCommand(store.getState().connection, cache.id, {
      type: 'copy',
      key,
      of: 'key',
      path: [],
    });
    const isBareString = labels.length === 1 && getPreviewType(labels[0]) === 'string';
    const args = isBareString ? JSON.stringify(copied.text) : copied.text;
    return isCall ? { ...copied, text: `${cache.name}(${args})` } : copied;
  });
}

export async function copyValue(store: PanelStore, subject: CopySubject): Promise<void> {
  const { cache, key, value = '', path = [] } = subject;
  const { connection } = store.getState();
  const completeText = getCompleteText(value);
  if (completeText !== undefined) return copyAndNotify(store, completeText);
  await copyFromPage(store, String(value), getUnavailableReason(store, subject, 'value'), () =>
    sendCommand(connection, cache.id, { type: 'copy', key, of: 'value', path }),
  );
}

export async function storeAsGlobal(
  store: PanelStore,
  subject: CopySubject,
  of: EntryPart['of'],
): Promise<void> {
  const { cache, key, path = [] } = subject;
  const { kind, label } = cache.source;
  try {
    const part = { key, of, path: of === 'key' ? [] : path };
    const { name } = await sendCommand(store.getState().connection, cache.id, { type: 'global', ...part });
    const context = kind === 'page' ? '' : ` Choose the ${kind} ${label} as its context.`;
    showNotice(store, `Stored as ${name}, for the Console.${context}`);
  } catch (error) {
    showNotice(store, getErrorMessage(error), true);
  }
}
