// biome-ignore-all lint/a11y/useFocusableInteractive: the tree keeps the focus, as its rows come and go.
// biome-ignore-all lint/a11y/useKeyWithClickEvents: the tree handles the keys for its rows.
import type { JSX, TargetedKeyboardEvent } from 'preact';
import { useId, useRef, useState } from 'preact/hooks';
import type { SnapshotEntry } from '../../../../runtime/protocol/index.js';
import { usePanel, usePanelStore } from '../../model/stores/hooks.js';
import { isCopyKey } from '../../ui/components/clipboard.js';
import { Icon } from '../../ui/components/icon.js';
import { PreviewText } from '../../ui/components/preview.js';
import { getNavigationTarget } from '../../ui/components/virtual-list.js';
import { type CopySubject, copyValue } from '../copying/copy-actions.js';
import { useCopyMenu } from '../copying/copy-menu.js';
import { DraftBadge } from '../editing/draft-badge.js';
import { getDraft, getValueDraftId } from '../editing/drafts.js';
import { getDisabledReason } from '../editing/editing-store.js';
import { LiteralEditor } from '../editing/literal-editor.js';
import { useValueTree } from './use-value-tree.js';
import { ROOT_ID, type ValueTreeRow } from './value-tree-model.js';

const ROWS_PER_PAGE = 10;
const INDENT = 12;

interface ValueTreeProps {
  cacheId: number;
  entry: SnapshotEntry;
  /** The id of the row whose editor is open. */
  editingId: string | undefined;
  onEdit(id: string | undefined): void;
}

/** The expandable tree of a live entry's value, with inline editing of each field. */
export function ValueTree({ cacheId, entry, editingId, onEdit }: ValueTreeProps): JSX.Element {
  const { rows, setOpen } = useValueTree(cacheId, entry, editingId !== undefined);
  const store = usePanelStore();
  const [menu, openMenu] = useCopyMenu('Value actions');
  const disabledReason = usePanel((state) => getDisabledReason(state, 'edit'));
  const [activeId, setActiveId] = useState(ROOT_ID);
  const [editError, setEditError] = useState<string>();
  const tree = useRef<HTMLDivElement>(null);
  const activeElementId = useId();
  const activeIndex = Math.max(
    0,
    rows.findIndex((row) => row.id === activeId),
  );

  function selectRow(index: number): void {
    setActiveId(rows[index].id);
    setEditError(undefined);
    tree.current?.children[index]?.scrollIntoView({ block: 'nearest' });
  }

  function activateRow(row: ValueTreeRow): void {
    if (row.preview === undefined) setOpen(row.id, !row.expanded);
    else if (disabledReason ?? row.locked) setEditError(disabledReason ?? row.locked);
    else onEdit(row.id);
  }

  /** Returns undefined for a range row, such as `[100 … 199]`, which cannot be copied. */
  function getCopySubject({ preview, path }: ValueTreeRow): CopySubject | undefined {
    const cache = store.getState().timeline.caches.get(cacheId);
    return cache && preview !== undefined ? { cache, key: entry.key, value: preview, path } : undefined;
  }

  /** The mousedown handler has already selected the row. The Menu key fires on the tree element itself. */
  function onContextMenu(event: MouseEvent): void {
    if (editingId !== undefined) return;
    event.preventDefault();
    const row = event.target === tree.current ? tree.current?.children[activeIndex] : undefined;
    openMenu(getCopySubject(rows[activeIndex]), row ?? { x: event.clientX, y: event.clientY });
  }

  function onKeyDown(event: TargetedKeyboardEvent<HTMLDivElement>): void {
    if (event.target !== event.currentTarget) return;
    const row = rows[activeIndex];
    const next = getNavigationTarget(event.key, activeIndex, rows.length, ROWS_PER_PAGE);
    if (next !== undefined) {
      selectRow(next);
    } else if (event.key === 'ArrowRight') {
      if (row.expanded === false) setOpen(row.id, true);
      else if (rows[activeIndex + 1]?.level > row.level) selectRow(activeIndex + 1);
    } else if (event.key === 'ArrowLeft') {
      if (row.expanded) setOpen(row.id, false);
      else if (activeIndex > 0)
        selectRow(rows.findLastIndex((other, index) => index < activeIndex && other.level < row.level));
    } else if (event.key === 'Enter' || event.key === 'F2') {
      activateRow(row);
    } else if (isCopyKey(event)) {
      const subject = getCopySubject(row);
      if (subject) void copyValue(store, subject);
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }

  function closeEditor(refocus: boolean): void {
    if (refocus) tree.current?.focus();
    onEdit(undefined);
  }

  function renderRow(row: ValueTreeRow, index: number): JSX.Element {
    const isEditing = row.id === editingId;
    const name = row.preview === undefined || row.name.endsWith('=>') ? row.name : `${row.name}:`;
    const toggle = (event: MouseEvent): void => {
      // A click on the value may start a double click, so it does not toggle the row.
      const isOnValue = (event.target as Element).closest('.lru-preview, .lru-literal') !== null;
      if (row.expanded !== undefined && !isOnValue) setOpen(row.id, !row.expanded);
    };
    return (
      <div
        key={row.id}
        id={index === activeIndex ? activeElementId : undefined}
        class={index === 0 ? 'lru-value-row lru-details-wrap' : 'lru-value-row'}
        style={{ paddingLeft: `${4 + (row.level - 1) * INDENT}px` }}
        role="treeitem"
        aria-level={row.level}
        aria-expanded={row.expanded}
        aria-selected={index === activeIndex}
        onMouseDown={() => isEditing || selectRow(index)}
        onClick={toggle}
        onDblClick={() => isEditing || row.preview === undefined || activateRow(row)}
      >
        <span class="lru-value-twisty">
          {row.expanded !== undefined && (
            <Icon name={row.expanded ? 'arrow-down' : 'arrow-right'} size={14} />
          )}
        </span>
        {index > 0 && (
          <span class={row.preview === undefined ? 'lru-subtle' : 'lru-value-name'}>{name} </span>
        )}
        {isEditing ? (
          <LiteralEditor
            cacheId={cacheId}
            entryKey={entry.key}
            path={row.path}
            label={index === 0 ? 'Entire value' : `Value of ${row.name}`}
            multiline
            onClose={closeEditor}
          />
        ) : (
          row.preview !== undefined && <PreviewText value={row.preview} />
        )}
        {!isEditing &&
          row.preview !== undefined &&
          getDraft(store, getValueDraftId(cacheId, entry.key, row.path)) !== undefined && <DraftBadge />}
        {index === activeIndex && editError !== undefined && (
          <span class="lru-value-error" role="alert">
            {editError}
          </span>
        )}
      </div>
    );
  }

  return (
    <>
      <div
        ref={tree}
        class="lru-value-tree"
        role="tree"
        tabIndex={0}
        aria-label="Value"
        aria-activedescendant={activeElementId}
        onKeyDown={onKeyDown}
        onContextMenu={onContextMenu}
      >
        {rows.map(renderRow)}
      </div>
      {menu}
    </>
  );
}
