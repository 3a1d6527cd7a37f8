import './entry-table.css';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import {
  type CacheDescriptor,
  formatKeyLabel,
  getKeyIdentity,
  type KeyId,
  type SnapshotEntry,
} from '../../../../runtime/protocol/index.js';
import type { CacheState } from '../../../../runtime/replay/index.js';
import { copyKey } from '../../features/copying/copy-actions.js';
import { hasEntryDraft } from '../../features/editing/drafts.js';
import { activateEntry, handleEntryKey } from '../../features/editing/entry-actions.js';
import { setTableOrder } from '../../features/editing/next-selection.js';
import { ValueEditor } from '../../features/editing/value-editor.js';
import { canEstimate, requiresManualEstimate } from '../../features/memory/memory-meter.js';
import { getVisibleEstimate, useMemory } from '../../features/memory/use-memory.js';
import { getChangeLabel, getChangeTone } from '../../features/time-travel/changes.js';
import { useSecondTick, useSlicedWork } from '../../model/scheduler/redraw.js';
import { type HasTime, startTimeSlice } from '../../model/scheduler/time-slice.js';
import { usePanelState, usePanelStore } from '../../model/stores/hooks.js';
import { DataGrid, type GridRow, ROW_HEIGHT } from '../../ui/components/data-grid.js';
import { useElementSize } from '../../ui/components/element-size.js';
import { containsFocus } from '../../ui/components/focus.js';
import { useRowWindow } from '../../ui/components/row-window.js';
import { createViewKeyNames } from '../../ui/format/key-names.js';
import { useFilter } from '../../ui/format/text-filter.js';
import { createEntryColumns } from './entry-columns.js';
import { getEntryMarks } from './entry-marks.js';
import { useEntryMenu } from './entry-menu.js';
import { BY_RECENCY, getNextSort, isDefaultQuery, type SortColumn } from './entry-query.js';
import { type EntryRows, iterateNeighbors } from './entry-rows.js';
import { NoEntries } from './no-entries.js';
import { MAX_LISTED_REMOVALS, TableFooter } from './table-footer.js';
import { TableModel } from './table-model.js';
import { useEntrySort } from './use-entry-sort.js';
import { getFrozenTime, getVisibleEntriesReader } from './visible-entries.js';

/** Hit bars are scaled to the maximum over this many slots and the visible rows, to avoid a full scan. */
const SAMPLED_SLOTS = 2000;
/** A sort yields no rows until it completes, so its time slice is longer than a frame. */
const SORT_SLICE_MS = 24;
/** In a short table, key truncation also compares rows below the viewport, up to this many in total. */
const MIN_COMPARED_ROWS = 20;
/** A longer key widens the key column. */
const LONG_KEY_LENGTH = 30;
/** If no value is longer than this, the value column shrinks in favour of long keys. */
const SHORT_VALUE_LENGTH = 14;

export function EntryTable({ cache }: { cache: CacheDescriptor }): JSX.Element {
  const store = usePanelStore();
  const panel = usePanelState();
  const { selectedKey, editingKey, selectKey, setEditingKey } = panel;
  const [container, { width }] = useElementSize();
  const [sort, setSort] = useEntrySort(cache);
  const [model] = useState(() => new TableModel());
  const [menu, openMenu] = useEntryMenu();
  const hasLongKeys = useRef(false);
  const hasLongValues = useRef(false);

  const estimate = getVisibleEstimate(useMemory([cache.id], true), panel, cache.id);
  const { text, isPattern } = useFilter();
  const query = { text, isPattern, sort, estimate: sort.column === 'memory' ? estimate : undefined };
  const getCurrentRows = (hasTime: HasTime = startTimeSlice()): EntryRows => {
    const { order } = getVisibleEntriesReader(store)();
    const input = {
      cache,
      order,
      query,
      live: panel.position === undefined,
      frozen: editingKey !== undefined,
    };
    return model.getRows(input, hasTime, performance.now());
  };
  let entries!: EntryRows;
  useSlicedWork((hasTime) => {
    const isSorting = model.partial && sort.column !== 'position';
    entries = getCurrentRows(isSorting ? startTimeSlice(SORT_SLICE_MS) : hasTime);
    return !model.hasWorkLeft;
  });
  const { marks, removedEntries, backwards, order } = getVisibleEntriesReader(store)();
  const rows = useRowWindow({ count: entries.count, rowSize: ROW_HEIGHT });
  const clock = getFrozenTime(panel);
  useSecondTick(clock === undefined && entries.count > 0);

  const selectedIndex = entries.indexOf(selectedKey);
  const editingIndex = entries.indexOf(editingKey);
  const renderedEntries = new Map<number, SnapshotEntry>();
  for (let index = rows.first; index < rows.end; index++)
    renderedEntries.set(index, getRowEntry(entries, index));
  const maxHits = Math.max(
    1,
    sampleMaxHits(entries.state),
    ...[...renderedEntries.values()].map(({ hits }) => hits),
  );
  const names = createViewKeyNames(panel.timeline, cache.id, () => {
    const extraRowCount = Math.min(rows.first + MIN_COMPARED_ROWS, entries.count) - rows.end;
    const nearby = Array.from({ length: extraRowCount }, (_, offset) =>
      getRowEntry(entries, rows.end + offset),
    );
    return [...renderedEntries.values(), ...nearby, ...removedEntries.slice(0, MAX_LISTED_REMOVALS)].map(
      ({ key }) => [cache, key],
    );
  });
  // These flags are never reset, since column widths that changed with each key would jitter.
  hasLongKeys.current ||= [...renderedEntries.values()].some(
    ({ key }) => formatKeyLabel(cache, key).length > LONG_KEY_LENGTH,
  );
  hasLongValues.current ||= [...renderedEntries.values()].some(
    ({ value, flags }) => String(value).length > SHORT_VALUE_LENGTH || getEntryMarks(flags).length > 0,
  );
  const columns = createEntryColumns({
    cache,
    state: order.state,
    width,
    names,
    hasLongKeys: hasLongKeys.current,
    hasLongValues: hasLongValues.current,
    maxHits,
    maxEntryCount: Math.max(order.count, panel.timeline.getLatestState(cache.id)?.size ?? 0),
    now: clock ?? panel.connection.now(cache.id),
    hasMemory:
      estimate !== undefined || (canEstimate(panel, cache.id) && !requiresManualEstimate(panel, cache.id)),
    estimate,
  });
  const selected = selectedIndex < 0 ? undefined : getRowEntry(entries, selectedIndex);

  useLayoutEffect(() => setTableOrder(store, (key) => iterateNeighbors(getCurrentRows(), key)));
  useLayoutEffect(() => rows.reveal(0), [text, isPattern, sort]);
  // Scroll only when the selection changes, not when events move the selected entry.
  useLayoutEffect(() => {
    if (selectedIndex >= 0) rows.reveal(selectedIndex, true);
  }, [selectedKey]);
  useLayoutEffect(() => {
    if (editingIndex >= 0) rows.reveal(editingIndex, true);
    else if (editingKey !== undefined) {
      // An edit started in the recency list may target an entry that the filter hides.
      const isHidden = order.indexOf(editingKey) >= 0 && !isDefaultQuery(query);
      if (isHidden) setSort(BY_RECENCY);
      store.setState(isHidden ? { filter: '' } : { editingKey: undefined });
    }
  }, [editingKey, editingIndex]);

  /** Calls `action` with the entry rendered at `index`, even if the cache has changed since that render. */
  function withEntry(index: number, action: (entry: SnapshotEntry) => void): void {
    const latestRows = renderedEntries.has(index) ? undefined : getCurrentRows();
    const entry =
      latestRows && index < latestRows.count ? getRowEntry(latestRows, index) : renderedEntries.get(index);
    if (entry) action(entry);
  }

  function closeEditor(key: KeyId): void {
    if (store.getState().editingKey !== key) return;
    const grid = container.current?.querySelector<HTMLElement>('[role="grid"]');
    const hasFocus = grid && containsFocus(grid);
    setEditingKey(undefined);
    if (hasFocus) grid?.focus();
  }

  function renderRow(index: number, widths: number[]): GridRow {
    const entry = renderedEntries.get(index) ?? getRowEntry(entries, index);
    const change = marks.get(getKeyIdentity(entry.key));
    const renderedEntry = {
      ...entry,
      position: entries.getPosition(index),
      change: change && getChangeLabel(change, backwards),
      hasDraft: !panel.readOnly && hasEntryDraft(store, cache.id, entry.key),
    };
    const cells = columns.map((column, columnIndex) =>
      column.id === 'value' && index === editingIndex ? (
        <ValueEditor entry={entry} onClose={() => closeEditor(editingKey as KeyId)} />
      ) : (
        column.renderCell(renderedEntry, widths[columnIndex])
      ),
    );
    return { cells, attributes: { 'data-tone': change && getChangeTone(change) } };
  }

  return (
    <div ref={container} class="lru-entry-table lru-fill" aria-busy={model.partial}>
      <DataGrid
        label="Entries"
        columns={columns}
        rows={rows}
        count={entries.count}
        getRow={renderRow}
        selectedIndex={selectedIndex}
        keepIndex={editingIndex}
        sort={sort}
        onSort={(column) => {
          setEditingKey(undefined);
          setSort(getNextSort(sort, column as SortColumn));
        }}
        onSelect={(index) => withEntry(index, (entry) => selectKey(entry.key))}
        onActivate={(index) =>
          selected && index === selectedIndex
            ? activateEntry(store, selected)
            : withEntry(index, (entry) => activateEntry(store, entry))
        }
        onMenu={(index, anchor) => withEntry(index, (entry) => openMenu(entry, anchor))}
        onCopy={(index) => withEntry(index, (entry) => void copyKey(store, { cache, ...entry }))}
        onKeyDown={(event) => handleEntryKey(store, event, selected, 'table')}
      >
        {entries.count === 0 && (
          <NoEntries cache={cache} state={order.state} isQueryRunning={model.partial} />
        )}
      </DataGrid>
      <TableFooter
        cache={cache}
        names={names}
        matches={query.text === '' ? undefined : entries}
        partial={model.partial}
        removedEntries={removedEntries}
      />
      {menu}
    </div>
  );
}

function getRowEntry(rows: EntryRows, index: number): SnapshotEntry {
  return rows.state.getEntry(rows.getSlot(index));
}

function sampleMaxHits(state: CacheState): number {
  let maxHits = 0;
  for (let slot = Math.min(state.keys.length - 1, SAMPLED_SLOTS); slot > 0; slot--) {
    if (state.keys[slot] !== undefined) maxHits = Math.max(maxHits, state.getHitCount(slot));
  }
  return maxHits;
}
