import type { Cell, KeyCounts, KeyMap, KeyTable } from '../../../../runtime/analysis/key-map/index.js';
import type { Preview } from '../../../../runtime/protocol/index.js';
import { getMarkedStart } from '../../features/time-travel/changes.js';
import { formatCompact, formatDuration } from '../../ui/format/quantities.js';

/** The menu label of each cell content mode. */
export const CONTENT_LABELS = { values: 'Values', hits: 'Hits', cost: 'Cost', order: 'Order computed' };
export type Content = keyof typeof CONTENT_LABELS;

/** The maximum length of a cell's text. The footer shows the full value. */
export const MAX_CELL_CHARACTERS = 10;

export interface CellAppearance {
  text: string;
  /** From 0 to 1. */
  shade: number;
}

const EMPTY_APPEARANCE: CellAppearance = { text: '', shade: 0 };

export function getCellAppearance(
  map: KeyMap,
  cell: Cell,
  content: Content,
  counts: KeyCounts,
  position: number,
): CellAppearance {
  if (content === 'hits') {
    const hits = map.countHits(cell, position);
    return hits === 0
      ? EMPTY_APPEARANCE
      : { text: formatCompact(hits), shade: computeLogRatio(hits, Math.max(counts.maxHits, 4)) };
  }
  const result = map.getResult(cell, position);
  if (result === undefined) return EMPTY_APPEARANCE;
  const { value, order, run } = result;
  if (content === 'order')
    return order === 0
      ? EMPTY_APPEARANCE
      : { text: String(order), shade: computeRatio(order, counts.maxOrder) };
  if (content === 'cost') {
    const cost = run && run.end <= position ? run.cost : Number.NaN;
    return Number.isNaN(cost)
      ? EMPTY_APPEARANCE
      : { text: formatDuration(cost), shade: Math.sqrt(computeRatio(cost, counts.maxCost)) };
  }
  const { minValue, maxValue } = counts;
  const shade =
    typeof value === 'number'
      ? computeLogRatio(value - minValue, maxValue - minValue)
      : Number(value === 'true');
  return { text: formatCellValue(value), shade };
}

/** Clamped, because the counts may be from a slightly earlier position and `part` can exceed `total`. */
function computeRatio(part: number, total: number): number {
  return total > 0 ? Math.min(Math.max(part / total, 0), 1) : 0;
}

function computeLogRatio(part: number, total: number): number {
  return computeRatio(Math.log1p(Math.max(part, 0)), Math.log1p(total));
}

/** Marks a truncated value with `…` and a rounded one with `≈`. */
export function formatCellValue(value: Preview | undefined): string {
  const text = String(value ?? '').replace(/^(-?)Infinity$/, '$1∞');
  if (text.length <= MAX_CELL_CHARACTERS) return text;
  if (typeof value !== 'number') return `${text.slice(0, MAX_CELL_CHARACTERS - 1)}…`;
  const usesFixedNotation = Math.abs(value) >= 0.001 && Math.abs(value) < 1e5;
  return `≈${usesFixedNotation ? Number(value.toPrecision(5)) : value.toExponential(2).replace('+', '')}`;
}

/** Returns the maximum cell text length over the history, so that cell widths are stable during playback. */
export function computeMaxCharacters(table: KeyTable, content: Content): number {
  if (content === 'hits') return 3;
  if (content === 'cost') return 7;
  let maxCharacters = 1;
  for (const { results } of table.points.keys()) {
    for (const { value, order } of results.slice(-2)) {
      maxCharacters = Math.max(
        maxCharacters,
        (content === 'order' ? String(order) : formatCellValue(value)).length,
      );
    }
  }
  return maxCharacters;
}

/** Whether the last time-travel step changed `cell`. False after a long jump, which changes too many cells. */
export function wasJustChanged(map: KeyMap, cell: Cell, from: number | undefined, position: number): boolean {
  const start = getMarkedStart(from, position);
  if (start === undefined) return false;
  return (
    map.getStatus(cell, start) !== map.getStatus(cell, position) ||
    map.countHits(cell, start) !== map.countHits(cell, position)
  );
}
