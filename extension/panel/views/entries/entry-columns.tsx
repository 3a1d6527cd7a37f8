import type { CacheDescriptor, SnapshotEntry } from '../../../../runtime/protocol/index.js';
import type { CacheState } from '../../../../runtime/replay/index.js';
import { DraftBadge } from '../../features/editing/draft-badge.js';
import type { Estimate } from '../../features/memory/memory-meter.js';
import { ENTRY_MEMORY_NOTE, formatEstimate, getEntryBytes } from '../../features/memory/use-memory.js';
import type { Column } from '../../ui/components/data-grid.js';
import type { Cell } from '../../ui/components/grid-row.js';
import { createNumberCell } from '../../ui/components/number-cell.js';
import {
  createKeyLine,
  createPreviewLine,
  PreviewText,
  renderLineSpan,
} from '../../ui/components/preview.js';
import type { KeyNames } from '../../ui/format/key-names.js';
import { formatAge, formatCount, formatDuration, formatWeight } from '../../ui/format/quantities.js';
import { EntryMarks, getEntryMarks } from './entry-marks.js';
import type { SortColumn } from './entry-query.js';

/** Data shared by all cells in one render. */
export interface TableRenderContext {
  cache: CacheDescriptor;
  state: CacheState;
  width: number;
  names: KeyNames;
  hasLongKeys: boolean;
  hasLongValues: boolean;
  maxHits: number;
  /** The larger of the visible and live entry counts, so that column widths are stable during time travel. */
  maxEntryCount: number;
  /** Epoch milliseconds at the visible position. */
  now: number;
  /** Whether a memory estimate exists or is pending. */
  hasMemory: boolean;
  estimate: Estimate | undefined;
}

export interface RenderedEntry extends SnapshotEntry {
  /** The 1-based position in the recency order; 0 for a pinned entry. */
  position: number;
  /** The label of the change that the last time-travel step made to the entry. */
  change: string | undefined;
  /** Whether the user has typed a value for the entry and not saved it. */
  hasDraft: boolean;
}

export interface EntryColumn extends Column {
  id: SortColumn;
  renderCell(entry: RenderedEntry, width: number): Cell;
}

/** Pixels reserved for the position, key and value columns before any other is added. */
const MIN_TEXT_COLUMNS_WIDTH = 208;
/** Extra pixels that must remain for the age, cost or memory column to be added. */
const LOW_PRIORITY_MARGIN = 98;
const COLUMN_PRIORITY: SortColumn[] = ['hits', 'weight', 'expires', 'age', 'cost', 'memory'];
const BADGE_WIDTH = 76;

const POSITION_TOOLTIPS = {
  recency: 'Position: 1 is the most recently used',
  insertion: 'Position: 1 is the most recently inserted',
  unknown: 'Position: 1 is the most recently seen',
  none: 'The row number. This cache does not order its entries.',
};

const createSubtleCell = (text: string): Cell => ({ text, subtle: true });

/** Returns the columns that apply to the cache and fit in `context.width`. */
export function createEntryColumns(context: TableRenderContext): EntryColumn[] {
  const { cache, state, width } = context;
  const applies: Partial<Record<SortColumn, boolean>> = {
    memory: context.hasMemory,
    cost: cache.kind === 'function',
    weight: cache.maxWeight !== undefined || state.weights !== undefined,
    expires: cache.ttl !== undefined || state.expires,
  };
  const numericColumns = createNumericColumns(context).filter(({ id }) => applies[id] ?? true);
  let remainingWidth = width - MIN_TEXT_COLUMNS_WIDTH;
  const fittingIds = COLUMN_PRIORITY.filter((id) => {
    const column = numericColumns.find((candidate) => candidate.id === id);
    // The hit bars are optional, so count only the narrow width: they must not displace another column.
    if (column) remainingWidth -= id === 'hits' ? 52 : Number.parseInt(column.width, 10);
    return remainingWidth >= (id === 'age' || id === 'cost' || id === 'memory' ? LOW_PRIORITY_MARGIN : 0);
  });
  // An instance is labelled with its own number.
  const textColumns = createTextColumns(context).filter(({ id }) => id !== 'position' || !cache.react);
  return [...textColumns, ...numericColumns.filter(({ id }) => fittingIds.includes(id))];
}

function createTextColumns({
  cache,
  maxEntryCount,
  width,
  names,
  hasLongKeys,
  hasLongValues,
}: TableRenderContext): EntryColumn[] {
  // In a narrow table the change badge is in the value cell, since it would hide the key.
  const isNarrow = width < 520;
  return [
    {
      id: 'position',
      title: '#',
      width: `${Math.max(36, 12 + 7 * formatCount(maxEntryCount).length)}px`,
      numeric: true,
      tooltip: POSITION_TOOLTIPS[cache.order ?? 'recency'],
      renderCell: ({ position }) => createSubtleCell(formatCount(position || Number.NaN)),
    },
    {
      id: 'key',
      title: cache.react ? 'Instance' : 'Key',
      width: !isNarrow && !hasLongKeys && hasLongValues ? 'minmax(0, 2fr)' : 'minmax(0, 3fr)',
      renderCell: ({ key, change }, cellWidth) =>
        change === undefined || isNarrow ? (
          createKeyLine(names, cache, key, cellWidth)
        ) : (
          <>
            {renderLineSpan(
              createKeyLine(names, cache, key, Math.max(cellWidth - BADGE_WIDTH, cellWidth / 2)),
            )}
            <span class="lru-badge">{change}</span>
          </>
        ),
    },
    {
      id: 'value',
      title: cache.react?.api === 'memo' ? 'Props' : 'Value',
      width: !isNarrow && hasLongKeys && !hasLongValues ? 'minmax(104px, 1fr)' : 'minmax(0, 3fr)',
      renderCell: ({ value, flags, change, hasDraft }) =>
        getEntryMarks(flags).length === 0 && !(isNarrow && change) && !hasDraft ? (
          createPreviewLine(value)
        ) : (
          <>
            <PreviewText value={value} />
            <EntryMarks flags={flags} compact={width < 420} />
            {hasDraft && <DraftBadge />}
            {isNarrow && change && <span class="lru-badge">{change}</span>}
          </>
        ),
    },
  ];
}

function createNumericColumns({
  cache,
  width,
  hasLongKeys,
  maxHits,
  now,
  estimate,
}: TableRenderContext): EntryColumn[] {
  const columns: EntryColumn[] = [
    {
      id: 'hits',
      title: 'Hits',
      width: width >= (hasLongKeys ? 800 : 700) ? '104px' : '52px',
      tooltip: cache.react ? 'Hits since the instance was mounted' : 'Hits since the key entered the cache',
      renderCell: ({ hits }, cellWidth) => ({
        ...createNumberCell(hits, cellWidth),
        bar: Math.round((100 * hits) / maxHits),
      }),
    },
    {
      id: 'weight',
      title: 'Weight',
      width: '76px',
      tooltip: 'What the entry counts for, against maxWeight',
      renderCell: ({ weight = Number.NaN }, cellWidth) =>
        createNumberCell(weight, cellWidth, formatWeight(weight)),
    },
    {
      id: 'age',
      title: 'Age',
      width: '58px',
      tooltip: 'Time since the value was put',
      renderCell: ({ putAt }) => createSubtleCell(formatAge(putAt > 0 ? now - putAt : Number.NaN)),
    },
    {
      id: 'cost',
      title: 'Cost',
      width: '64px',
      tooltip: 'Time that computing the value took, with the calls it made',
      renderCell: ({ cost }) => createSubtleCell(formatDuration(cost)),
    },
    {
      id: 'memory',
      title: 'Memory',
      width: '76px',
      tooltip: ENTRY_MEMORY_NOTE,
      renderCell: (entry) => createSubtleCell(formatEstimate(getEntryBytes(estimate, entry))),
    },
    {
      id: 'expires',
      title: 'Time left',
      width: '70px',
      tooltip: 'Time until it expires',
      renderCell: ({ expiresAt }) => {
        if (expiresAt === 0) return createSubtleCell('never');
        if (!(expiresAt <= now)) return formatAge(expiresAt - now);
        return { text: 'expired', badge: 'eviction', title: 'The next access removes it and counts a miss' };
      },
    },
  ];
  return columns.map((column) => ({ ...column, numeric: true }));
}
