import type { LabelTruncator } from '../../../../runtime/analysis/formatting/index.js';
import {
  getNoEstimateReason,
  type MemoryState,
  requiresManualEstimate,
} from '../../features/memory/memory-meter.js';
import { describeEstimate, formatEstimate, getVisibleEstimate } from '../../features/memory/use-memory.js';
import type { PanelState } from '../../model/stores/panel-state.js';
import type { Column } from '../../ui/components/data-grid.js';
import { type Cell, TOGGLE_WIDTH } from '../../ui/components/grid-row.js';
import { createNumberCell } from '../../ui/components/number-cell.js';
import {
  CHARACTER_WIDTH,
  countFittingCharacters,
  DIGIT_WIDTH,
  SCROLLBAR_WIDTH,
} from '../../ui/components/text-width.js';
import { formatLocation, formatShortLocation } from '../../ui/format/location-text.js';
import {
  formatCompact,
  formatCount,
  formatDuration,
  formatPercent,
  formatPlural,
} from '../../ui/format/quantities.js';
import type { FlatRow, OverviewRow, SortColumn, SummedField } from './overview-rows.js';

/** Data shared by all cells in one render. */
export interface OverviewRenderContext {
  panel: PanelState;
  memory: MemoryState;
  /** The maximum over all rows, which scales the bars. */
  maxMissTime: number;
  /** Truncates against the visible names, since selector names often share a prefix. */
  names: LabelTruncator;
  renderTrend(row: OverviewRow): Cell;
}

export interface OverviewColumn extends Column {
  id: SortColumn | 'trend';
  renderCell(row: OverviewRow, context: OverviewRenderContext, line: FlatRow, width: number): Cell;
}

const INDENT = 12;
/** The length of a suffix such as ` #12` or ` ×12`. */
const SUFFIX_LENGTH = 4;
const MIN_NAME_WIDTH = 130;
/** The maximum fraction of the width that long names take from lower-priority columns. */
const MAX_NAME_WIDTH_RATIO = 0.22;
/** A shorter name is unreadable, so a narrower column clips it instead. */
const MIN_NAME_CHARACTERS = 12;
/** The minimum width of each flexible column, in pixels. */
const MIN_TEXT_COLUMN_WIDTH = 130;
const COLUMN_PRIORITY: OverviewColumn['id'][] = [
  'missTime',
  'calls',
  'rate',
  'findings',
  'misses',
  'location',
  'savedTime',
  'size',
  'bytes',
  'trend',
  'library',
];

const createUnknownCell = (title?: string): Cell => ({ text: formatCount(Number.NaN), subtle: true, title });

function getUnknownReason({ status, caches }: OverviewRow): string | undefined {
  if (status === 'counted') return 'Only its hits and misses are counted';
  if (status === 'unknown') return 'Events are missing at this moment';
  return caches.every(({ kind }) => kind === 'cache')
    ? 'A plain cache does not see the work that a miss leads to'
    : undefined;
}

function renderCountCell(row: OverviewRow, value: number, field: SummedField, width: number): Cell {
  if (Number.isNaN(value)) return createUnknownCell(getUnknownReason(row));
  const sign = row.partial.has(field) ? '≥' : '';
  const { text, title } = createNumberCell(value, width - sign.length * DIGIT_WIDTH);
  return { text: sign + text, title, subtle: value === 0 };
}

function renderTimeCell(row: OverviewRow, field: 'missTime' | 'savedTime', maxValue?: number): Cell {
  const value = row[field];
  const [calls, untimedCount] =
    field === 'missTime' ? [row.misses, row.untimedMisses] : [row.hits, row.untimedHits];
  const title =
    field === 'missTime'
      ? `${formatPlural(untimedCount, 'miss', 'misses')} came before the history, spanned a pause in the debugger, or went untimed`
      : row.caches.every((cache) => cache.worksAfterHit)
        ? 'The function goes on working after a hit, so the time that a hit skips is unknown'
        : `The time that ${formatPlural(untimedCount, 'hit')} skipped is unknown, or may overlap that of other hits`;
  if (Number.isNaN(value)) return createUnknownCell(getUnknownReason(row) ?? title);
  if (calls === 0) return { text: '0', subtle: true };
  const isPartial = untimedCount > 0 || row.partial.has(field);
  // A partial sum of 0 carries no information about the total.
  if (isPartial && value === 0) return createUnknownCell(title);
  const bar = maxValue && Math.round((100 * value) / maxValue);
  return {
    text: `${isPartial ? '≥' : ''}${formatDuration(value)}`,
    title: untimedCount > 0 ? title : undefined,
    bar,
  };
}

function renderSizeCell(row: OverviewRow): Cell {
  if (row.disposed) return { text: 'disposed', subtle: true };
  if (Number.isNaN(row.size))
    return createUnknownCell(row.status === 'known' ? undefined : getUnknownReason(row));
  const text = formatCompact(row.size);
  if (row.caches.some(({ order }) => order === 'unknown')) {
    return { text: `${text} seen`, title: 'The keys seen last. The library does not show which it holds.' };
  }
  if (row.partial.has('size')) return `≥${text}`;
  return Number.isFinite(row.maxSize) ? `${text} / ${formatCompact(row.maxSize)}` : text;
}

function renderMemoryCell(row: OverviewRow, { panel, memory }: OverviewRenderContext): Cell {
  const { id } = row.caches[0];
  if (row.kind !== 'cache') {
    const isComplete = !Number.isNaN(row.bytes) && !row.partial.has('bytes');
    return isComplete
      ? formatEstimate(row.bytes)
      : createUnknownCell('Not all of these caches have an estimate');
  }
  const estimate = getVisibleEstimate(memory, panel, id);
  const unavailableReason = getNoEstimateReason(panel, id);
  if (unavailableReason) return createUnknownCell(unavailableReason);
  if (memory.requested.has(id)) return { text: '…', subtle: true };
  if (estimate?.entryCount === 0) return { text: '0', subtle: true };
  if (estimate) return { text: formatEstimate(estimate.bytes), title: describeEstimate(estimate) };
  const manualEstimateHint = requiresManualEstimate(panel, id)
    ? 'This cache is large. Press “Estimate memory”.'
    : undefined;
  return createUnknownCell(memory.failures.get(id) ?? manualEstimateHint);
}

/** Returns the result of `getValue` if it is equal for all the row's caches, and otherwise undefined. */
function getCommonValue<T>(
  { caches }: OverviewRow,
  getValue: (cache: OverviewRow['caches'][0]) => T,
): T | undefined {
  const first = getValue(caches[0]);
  return caches.every((cache) => getValue(cache) === first) ? first : undefined;
}

function renderNameCell(
  row: OverviewRow,
  { names }: OverviewRenderContext,
  { level, expanded }: FlatRow,
  width: number,
): Cell {
  const { kind, name, caches, disposed } = row;
  const indent = INDENT * (level - 1);
  const suffix = caches.length === 1 ? '' : ` ×${formatCount(caches.length)}`;
  const maxCharacters = countFittingCharacters(width - indent - TOGGLE_WIDTH, name) - suffix.length;
  const showsFullName = kind === 'package' || name.length <= maxCharacters;
  // In this font `…` is wider than the average character.
  const short = showsFullName
    ? name
    : names.truncateLabel(name, Math.max(maxCharacters - 1, MIN_NAME_CHARACTERS));
  return {
    text: short + suffix,
    fullText: short === name ? undefined : name + suffix,
    title:
      kind === 'package'
        ? `${formatPlural(caches.length, 'cache')} that ${name} created, including disposed ones`
        : undefined,
    subtle: disposed || kind === 'package',
    indent,
    expanded,
  };
}

const TEXT_COLUMNS: OverviewColumn[] = [
  {
    id: 'location',
    title: 'Source',
    width: 'minmax(0, 2fr)',
    renderCell: (row, _context, _line, width) => {
      const { place: location, source } = row.caches[0];
      if (row.kind === 'package') return { text: 'dependency', subtle: true };
      const isNested =
        getCommonValue(row, (cache) => cache.source) &&
        (source.kind === 'iframe' || source.kind === 'worker');
      const sourceLabel = isNested ? `${source.kind} ${source.label}` : '';
      if (!location) return { text: sourceLabel, subtle: true };
      const short = formatShortLocation(
        location,
        Math.max(countFittingCharacters(width, location.file), MIN_NAME_CHARACTERS),
      );
      const text = getCommonValue(row, (cache) => cache.place?.line) ? short : short.replace(/:\d+$/, '');
      return { text, subtle: true, title: `${formatLocation(location)}\n${sourceLabel}`.trim() };
    },
  },
  {
    id: 'library',
    title: 'Library',
    width: '88px',
    renderCell: (row) => {
      const library = getCommonValue(
        row,
        ({ library, source }) => library ?? (source.kind === 'file' ? '' : 'lru-lens'),
      );
      return { text: library ?? 'several', subtle: true };
    },
  },
];

const NUMERIC_COLUMNS: OverviewColumn[] = [
  {
    id: 'calls',
    title: 'Calls',
    width: '60px',
    tooltip: 'Hits and misses',
    renderCell: (row, _context, _line, width) => renderCountCell(row, row.hits + row.misses, 'hits', width),
  },
  {
    id: 'misses',
    title: 'Misses',
    width: '62px',
    renderCell: (row, _context, _line, width) => renderCountCell(row, row.misses, 'misses', width),
  },
  {
    id: 'rate',
    title: 'Hit rate',
    width: '64px',
    renderCell: ({ hits, misses, partial }) =>
      hits + misses > 0 && !partial.has('hits') ? formatPercent(hits / (hits + misses)) : createUnknownCell(),
  },
  {
    id: 'trend',
    title: 'Trend',
    width: '64px',
    tooltip: 'The hit rate over the whole history, oldest first',
    renderCell: (row, { renderTrend }) => renderTrend(row),
  },
  { id: 'size', title: 'Size', width: '90px', tooltip: 'Entries, of maxSize', renderCell: renderSizeCell },
  {
    id: 'missTime',
    title: 'Miss time',
    width: '80px',
    tooltip: 'Time spent computing, with the calls that it made. Calls that overlap are timed once',
    renderCell: (row, { maxMissTime }) => renderTimeCell(row, 'missTime', maxMissTime),
  },
  {
    id: 'savedTime',
    title: 'Saved',
    width: '66px',
    tooltip: 'The computation time that hits skipped, without that of other caches',
    renderCell: (row) => renderTimeCell(row, 'savedTime'),
  },
  {
    id: 'bytes',
    title: 'Memory',
    width: '76px',
    tooltip: 'An estimate, made while the cache is in view',
    renderCell: renderMemoryCell,
  },
  {
    id: 'findings',
    title: 'Findings',
    width: '62px',
    tooltip: 'Over the whole history',
    renderCell: ({ findings }) =>
      findings > 0
        ? { text: formatCount(findings), badge: 'miss', title: formatPlural(findings, 'finding') }
        : '',
  },
];

/** The optional columns, which follow the name column. */
const COLUMNS = [...TEXT_COLUMNS, ...NUMERIC_COLUMNS.map((column) => ({ ...column, numeric: true }))];

/** Returns the columns that fit in `width`, excluding `emptyColumnIds`. */
export function createOverviewColumns(
  width: number,
  emptyColumnIds: OverviewColumn['id'][],
  maxNameLength: number,
): OverviewColumn[] {
  const preferredWidth = (maxNameLength + SUFFIX_LENGTH) * CHARACTER_WIDTH + 2 * INDENT + TOGGLE_WIDTH;
  const nameWidth = Math.max(
    MIN_NAME_WIDTH,
    Math.floor(Math.min(preferredWidth, width * MAX_NAME_WIDTH_RATIO)),
  );
  let remainingWidth = width - SCROLLBAR_WIDTH - nameWidth;
  const fittingIds = COLUMN_PRIORITY.filter((id) => {
    if (emptyColumnIds.includes(id)) return false;
    remainingWidth -=
      Number.parseInt(COLUMNS.find((column) => column.id === id)?.width ?? '', 10) || MIN_TEXT_COLUMN_WIDTH;
    return remainingWidth >= 0;
  });
  return [
    { id: 'name', title: 'Cache', width: `minmax(${nameWidth}px, 3fr)`, renderCell: renderNameCell },
    ...COLUMNS.filter(({ id }) => fittingIds.includes(id)),
  ];
}
