import './overview.css';
import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { Finding } from '../../../../runtime/analysis/findings/index.js';
import { LabelTruncator, NAME_WORD } from '../../../../runtime/analysis/formatting/index.js';
import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import { canOpenSource, goToSource } from '../../features/breakpoints/go-to-source.js';
import { getMemoryMeter, getNoEstimateReason, type MemoryState } from '../../features/memory/memory-meter.js';
import { getVisibleEstimate, useMemory } from '../../features/memory/use-memory.js';
import { isViewAvailable } from '../../features/navigation/available-views.js';
import { type CountOrigin, useCountOrigin } from '../../features/summary/count-origin.js';
import { useActivity } from '../../features/summary/use-activity.js';
import { useThrottledMemo } from '../../model/scheduler/throttled-memo.js';
import { usePanelState, usePanelStore, useStore } from '../../model/stores/hooks.js';
import type { ViewName } from '../../model/stores/panel-state.js';
import { ClearFiltersButton } from '../../ui/components/clear-filters-button.js';
import { DataGrid, type GridRow, ROW_HEIGHT } from '../../ui/components/data-grid.js';
import { useElementSize } from '../../ui/components/element-size.js';
import { EmptyState } from '../../ui/components/messages.js';
import { type Anchor, Menu } from '../../ui/components/popover.js';
import { useRowWindow } from '../../ui/components/row-window.js';
import { useFilter } from '../../ui/format/text-filter.js';
import { createOverviewColumns, type OverviewColumn } from './overview-columns.js';
import {
  buildRows,
  flattenRows,
  getSearchableTexts,
  NO_ROWS,
  type OverviewRow,
  type OverviewStats,
  type SortColumn,
} from './overview-rows.js';
import { getOverviewStore } from './overview-store.js';
import { OverviewToolbar } from './overview-toolbar.js';
import { useTrends } from './use-trends.js';

/** These columns start in ascending order: alphabetically, or from the lowest hit rate. */
const ASCENDING_COLUMNS: SortColumn[] = ['name', 'location', 'library', 'rate'];

/** Undefined while the history is being read. */
function useRows(
  findings: Finding[],
  origin: CountOrigin | undefined,
  memory: MemoryState,
): OverviewRow[] | undefined {
  const panel = usePanelState();
  const { timeline, position } = panel;
  const sort = useStore(getOverviewStore(usePanelStore()), (state) => state.sort);
  const filter = useFilter();
  const activity = useActivity(timeline);
  const matchResults = useMemo(() => new WeakMap<CacheDescriptor, boolean>(), [filter]);
  const matchesFilter = (cache: CacheDescriptor): boolean => {
    if (!matchResults.has(cache)) matchResults.set(cache, getSearchableTexts(cache).some(filter.test));
    return matchResults.get(cache) as boolean;
  };
  const revisionKey = useMemo(() => ({}), [activity?.position, timeline.caches.size, findings, memory]);
  return useThrottledMemo(
    () => {
      if (activity === undefined) return undefined;
      const findingCounts = new Map<number, number>();
      for (const { cache } of findings) findingCounts.set(cache, (findingCounts.get(cache) ?? 0) + 1);
      const getStats = ({ id }: CacheDescriptor): OverviewStats =>
        Object.assign(activity.getStats(id, position, origin?.mark), {
          bytes: getVisibleEstimate(memory, panel, id)?.bytes ?? Number.NaN,
          findings: findingCounts.get(id) ?? 0,
          disposed:
            timeline.getLatestState(id)?.disposed === true &&
            timeline.getLastChangePosition(id) <= panel.visiblePosition,
        });
      const caches = [...timeline.caches.values()].filter((cache) => !cache.uncached && matchesFilter(cache));
      return buildRows(caches, getStats, sort);
    },
    [activity, position, origin, sort, filter],
    revisionKey,
  );
}

/** Every cache in one table. */
export function OverviewView({ findings }: { findings: Finding[] }): JSX.Element {
  const store = usePanelStore();
  const panel = usePanelState();
  const overviewStore = getOverviewStore(store);
  const { sort, toggled } = useStore(overviewStore, (state) => state);
  const origin = useCountOrigin();
  const memory = useStore(getMemoryMeter(store).state, (state) => state);
  const rows = useRows(findings, origin, memory);
  const filter = useFilter();
  const lines = useMemo(
    () =>
      flattenRows(
        rows ?? NO_ROWS,
        ({ id, kind }) => toggled.get(id) ?? (kind === 'package' && filter.text !== ''),
      ),
    [rows, toggled, filter],
  );
  const rowWindow = useRowWindow({ count: lines.length, rowSize: ROW_HEIGHT });
  const [container, { width }] = useElementSize();
  const [cursor, setCursor] = useState<string>();
  const [menu, setMenu] = useState<{ row: OverviewRow; anchor: Anchor }>();
  useLayoutEffect(() => rowWindow.reveal(0), [sort, filter, origin]);

  const emptyColumnIds: OverviewColumn['id'][] = panel.imported ? ['bytes'] : [];
  const hasLocation = ({ place: location, source }: CacheDescriptor): boolean =>
    !!location || source.kind === 'iframe' || source.kind === 'worker';
  if (!rows?.some(({ caches }) => caches.some(hasLocation))) emptyColumnIds.push('location');
  const maxNameLength = useMemo(
    () => [...panel.timeline.caches.values()].reduce((max, { name }) => Math.max(max, name.length), 0),
    [panel.timeline, panel.timeline.caches.size],
  );
  const columns = useMemo(
    () => createOverviewColumns(width, emptyColumnIds, maxNameLength),
    [width, emptyColumnIds.join(), maxNameLength],
  );
  const visibleLines = lines.slice(rowWindow.first, rowWindow.end);
  const estimated = columns.some(({ id }) => id === 'bytes') ? visibleLines : [];
  const visibleCacheIds = estimated.flatMap(({ row }) =>
    row.kind === 'package' ? [] : row.caches.map(({ id }) => id),
  );
  useMemory([...visibleCacheIds.sort((a, b) => a - b), ...memory.requested]);

  const selectedIndex = lines.findIndex(({ row }) => row.id === (cursor ?? `cache ${panel.cacheId}`));
  const maxMissTime = useMemo(
    () => (rows ?? NO_ROWS).reduce((max, row) => Math.max(max, row.missTime || 0), 0),
    [rows],
  );
  const names = new LabelTruncator(() => visibleLines.map(({ row }) => row.name), NAME_WORD);
  const context = { panel, memory, maxMissTime, names, renderTrend: useTrends(panel) };

  function renderRow(index: number, widths: number[]): GridRow {
    const line = lines[index];
    return {
      cells: columns.map((column, columnIndex) =>
        column.renderCell(line.row, context, line, widths[columnIndex]),
      ),
      attributes: { 'aria-level': line.level, 'aria-expanded': line.expanded },
    };
  }

  function selectRow(index: number): void {
    const { id, kind, caches } = lines[index].row;
    setCursor(kind === 'cache' ? undefined : id);
    if (kind === 'cache') panel.selectCache(caches[0].id);
  }

  function toggleRow(index: number): void {
    const { row, expanded } = lines[index];
    overviewStore.setState({ toggled: new Map(toggled).set(row.id, !expanded) });
  }

  /** Clears the filter, which matched the cache's name and would hide its entries. */
  function openView({ caches }: OverviewRow, view: ViewName): void {
    panel.selectCache(caches[0].id);
    panel.setFilter('');
    panel.setView(view);
  }

  /**
   * A live table may be re-sorted between the clicks of a double click, so use the row that the first
   * selected.
   */
  function activateRow(): void {
    if (selectedIndex < 0) return;
    if (lines[selectedIndex].expanded === undefined) openView(lines[selectedIndex].row, 'entries');
    else toggleRow(selectedIndex);
  }

  function onKeyDown({ key }: KeyboardEvent): boolean {
    const { expanded } = lines[selectedIndex] ?? {};
    if (expanded === undefined || key !== (expanded ? 'ArrowLeft' : 'ArrowRight')) return false;
    toggleRow(selectedIndex);
    return true;
  }

  function onSort(id: string): void {
    const column = (id === 'trend' ? 'rate' : id) as SortColumn;
    const descending = column === sort.column ? !sort.descending : !ASCENDING_COLUMNS.includes(column);
    overviewStore.setState({ sort: { column, descending } });
  }

  const getEstimableIds = (): number[] =>
    (rows ?? NO_ROWS)
      .flatMap(({ caches }) => caches.map(({ id }) => id))
      .filter((id) => !getNoEstimateReason(panel, id));
  return (
    <div ref={container} class="lru-overview lru-fill" aria-busy={rows === undefined}>
      <OverviewToolbar rows={rows} origin={origin} getEstimableIds={getEstimableIds} />
      <DataGrid
        label="Overview"
        role="treegrid"
        columns={columns}
        rows={rowWindow}
        count={lines.length}
        getRow={renderRow}
        selectedIndex={selectedIndex}
        sort={sort}
        onSort={onSort}
        onSelect={selectRow}
        onToggle={toggleRow}
        onActivate={activateRow}
        onKeyDown={onKeyDown}
        onMenu={(index, anchor) => setMenu({ row: lines[index].row, anchor })}
      >
        {rows?.length === 0 && (
          <EmptyState
            title={filter.text === '' ? 'No cache had been created yet' : 'No cache matches the filter'}
          >
            {filter.text !== '' && 'The filter searches names, source locations, libraries and packages.'}
            {filter.text !== '' && <ClearFiltersButton />}
          </EmptyState>
        )}
      </DataGrid>
      {menu && (
        <Menu
          anchor={menu.anchor}
          label="Cache"
          onClose={() => setMenu(undefined)}
          items={[
            { label: 'Show entries', run: () => openView(menu.row, 'entries') },
            {
              label: 'Show calls',
              disabled: !isViewAvailable(
                { timeline: panel.timeline, cacheId: menu.row.caches[0].id },
                'calls',
              ),
              run: () => openView(menu.row, 'calls'),
            },
            {
              label: 'Show findings',
              disabled: menu.row.findings === 0,
              run: () => openView(menu.row, 'findings'),
            },
            {
              label: canOpenSource(store) ? 'Go to source' : 'Copy source location',
              disabled: !menu.row.caches[0].place,
              run: () => goToSource(store, menu.row.caches[0]),
            },
          ]}
        />
      )}
    </div>
  );
}
