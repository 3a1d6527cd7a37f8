import type { JSX } from 'preact';
import { findEventArguments } from '../../../../runtime/analysis/calls/index.js';
import { Code, formatKeyLabel, type Preview } from '../../../../runtime/protocol/index.js';
import { type CopySubject, copyKey } from '../../features/copying/copy-actions.js';
import { useCopyMenu } from '../../features/copying/copy-menu.js';
import { usePanelState, usePanelStore } from '../../model/stores/hooks.js';
import { ClearFiltersButton } from '../../ui/components/clear-filters-button.js';
import { type Column, DataGrid, type GridRow, ROW_HEIGHT } from '../../ui/components/data-grid.js';
import { useElementSize } from '../../ui/components/element-size.js';
import type { Cell } from '../../ui/components/grid-row.js';
import { EmptyState } from '../../ui/components/messages.js';
import { createKeyLine, createPreviewLine, PreviewText } from '../../ui/components/preview.js';
import { useRowWindow } from '../../ui/components/row-window.js';
import { describeEvent } from '../../ui/format/event-text.js';
import { type CacheKey, createViewKeyNames } from '../../ui/format/key-names.js';
import { formatClock, formatCount, formatDay } from '../../ui/format/quantities.js';
import type { FilteredEvents } from './event-filter.js';

interface EventGridProps {
  events: FilteredEvents;
  paused: boolean;
  showCache: boolean;
  /** Whether the filter has scanned the entire log. */
  complete: boolean;
  onTravel(): void;
}

export function EventGrid({ events, paused, showCache, complete, onTravel }: EventGridProps): JSX.Element {
  const store = usePanelStore();
  const { timeline, position, cacheId = 0, seek, selectKey } = usePanelState();
  const [menu, openMenu] = useCopyMenu('Event actions');
  const { log } = timeline;
  const [container, { width }] = useElementSize();
  // This also renders on scroll, and the log may have been trimmed since the parent rendered.
  events.advance(0, () => false);
  const follow = position === undefined && !paused;
  const pastRowCount = position === undefined ? events.count : events.countBefore(position);
  const rows = useRowWindow({
    count: events.count,
    rowSize: ROW_HEIGHT,
    dropped: events.dropped,
    follow,
    show: {
      index: complete ? Math.max(0, pastRowCount - 1) : -1,
      when: [events, position, paused, position !== undefined && complete],
    },
  });
  const columns = createEventColumns(log.end, width, showCache);
  const renderedIndexes = new Map<number, number>();

  function getCopySubject(rowIndex: number): CopySubject | undefined {
    const index = renderedIndexes.get(rowIndex) ?? events.getLogIndex(rowIndex);
    if (index < log.start) return undefined;
    const [cache, key] = [timeline.caches.get(log.getCacheId(index)), log.getKey(index)];
    return cache && key !== undefined ? { cache, key, value: log.getValue(index) } : undefined;
  }

  const names = createViewKeyNames(timeline, cacheId, () =>
    rows.getIndexes().flatMap((rowIndex): CacheKey[] => {
      const subject = getCopySubject(rowIndex);
      return subject ? [[subject.cache, subject.key]] : [];
    }),
  );

  function renderRow(rowIndex: number, widths: number[]): GridRow {
    const index = events.getLogIndex(rowIndex);
    renderedIndexes.set(rowIndex, index);
    const event = log.read(index);
    const { kind, tone, note } = describeEvent(event);
    const cache = log.getKind(index) === Code.GAP ? undefined : timeline.caches.get(event.cache);
    const args = findEventArguments(log, index);
    const callNote = cache && args !== undefined && `for ${formatKeyLabel(cache, args)}`;
    const renderCell = ({ id }: Column, column: number): Cell => {
      switch (id) {
        case 'number':
          return { text: formatCount(index + 1), subtle: true };
        case 'time':
          return { text: formatClock(event.time), subtle: true, title: formatDay(event.time) };
        case 'cache':
          return cache?.name;
        case 'kind':
          return { text: kind, badge: tone };
        case 'key':
          return cache && event.key !== undefined
            ? createKeyLine(names, cache, event.key, widths[column])
            : '';
        default:
          return renderDetailsCell(event.value, [callNote, note].filter(Boolean).join(', '));
      }
    };
    const isGap = kind === 'gap';
    const attributes = {
      'data-gap': isGap ? '' : undefined,
      'data-future': rowIndex >= pastRowCount ? '' : undefined,
    };
    return { cells: columns.map(renderCell), attributes };
  }

  function seekToRow(rowIndex: number): void {
    const index = renderedIndexes.get(rowIndex) ?? events.getLogIndex(rowIndex);
    if (index < log.start) return;
    seek(index + 1);
    onTravel();
    if (log.getKind(index) !== Code.GAP && log.getKey(index) !== undefined)
      selectKey(log.getKey(index), log.getCacheId(index));
  }

  const isOnRow =
    position !== undefined && pastRowCount > 0 && events.getLogIndex(pastRowCount - 1) === position - 1;
  return (
    <div ref={container} class="lru-fill">
      <DataGrid
        label="Events"
        columns={columns}
        rows={rows}
        count={events.count}
        getRow={renderRow}
        selectedIndex={isOnRow ? pastRowCount - 1 : -1}
        onSelect={seekToRow}
        onMenu={(rowIndex, anchor) => openMenu(getCopySubject(rowIndex), anchor)}
        onCopy={(rowIndex) => {
          const subject = getCopySubject(rowIndex);
          if (subject) void copyKey(store, subject);
        }}
        onKeyDown={(event) => {
          // With no row selected, the arrow keys start from the current position, not from the first row.
          const target = { ArrowUp: pastRowCount - 1, ArrowDown: Math.min(pastRowCount, events.count - 1) }[
            event.key
          ];
          if (isOnRow || target === undefined || target < 0) return false;
          seekToRow(target);
          return true;
        }}
      >
        {events.count === 0 && complete && (
          <EmptyState title={events.isNarrowed ? 'No events match' : 'No events yet'}>
            {events.isNarrowed ? (
              <ClearFiltersButton />
            ) : (
              'Hits, misses, puts and evictions appear here as they happen.'
            )}
          </EmptyState>
        )}
      </DataGrid>
      {menu}
    </div>
  );
}

function renderDetailsCell(value: Preview | undefined, note: string): Cell {
  if (value === undefined) return { text: note, subtle: true };
  if (note === '') return createPreviewLine(value);
  return (
    <>
      <PreviewText value={value} />
      <span class="lru-event-note lru-ellipsis" title={note}>
        {note}
      </span>
    </>
  );
}

function createEventColumns(lastNumber: number, width: number, showCache: boolean): Column[] {
  const columns: (Column | false)[] = [
    {
      id: 'number',
      title: '#',
      width: `${Math.max(40, 12 + 7 * formatCount(lastNumber).length)}px`,
      numeric: true,
    },
    width >= 520 && {
      id: 'time',
      title: 'Time',
      width: '92px',
      tooltip: 'Events in a burst share one timestamp',
    },
    showCache && { id: 'cache', title: 'Cache', width: 'minmax(0, 1fr)' },
    { id: 'kind', title: 'Event', width: '68px' },
    { id: 'key', title: 'Key', width: width < 520 ? 'minmax(0, 4fr)' : 'minmax(0, 3fr)' },
    { id: 'details', title: 'Details', width: 'minmax(0, 3fr)' },
  ];
  return columns.filter((column) => column !== false);
}
