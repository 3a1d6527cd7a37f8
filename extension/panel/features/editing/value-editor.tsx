import type { JSX } from 'preact';
import { formatKeyLabel, type SnapshotEntry } from '../../../../runtime/protocol/index.js';
import { usePanelStore, useSelectedCache } from '../../model/stores/hooks.js';
import { LiteralEditor } from './literal-editor.js';

/** Fills the Value cell of the row whose key is the store's `editingKey`. `onClose` refocuses the table. */
export function ValueEditor({
  entry,
  onClose,
}: {
  entry: SnapshotEntry;
  onClose(): void;
}): JSX.Element | null {
  const store = usePanelStore();
  const cache = useSelectedCache();
  if (cache === undefined) return null;
  return (
    <LiteralEditor
      cacheId={cache.id}
      entryKey={entry.key}
      path={[]}
      label={`Value of ${formatKeyLabel(cache, entry.key)}`}
      onClose={(refocus) => (refocus ? onClose() : store.getState().setEditingKey(undefined))}
    />
  );
}
