import {
  type FirstMismatch,
  getCoordinateLabel,
  getPointId,
  type KeyStatus,
  type Point,
} from '../../../../runtime/analysis/key-map/index.js';
import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import { formatCount, formatPlural } from '../../ui/format/quantities.js';
import { getCellAppearance } from './cell-content.js';
import type { MapScene } from './map-scene.js';

export const KEY_STATUS_LABELS: Record<KeyStatus, string> = {
  cached: 'cached',
  running: 'running',
  evicted: 'evicted',
  removed: 'removed',
  asked: 'missed, not stored',
  never: 'never requested',
};

/** Formats a point as a key label, such as `fib(7)`, even if the key was never used. */
export function formatPointLabel(meta: CacheDescriptor, pieces: string[], point: Point): string {
  const text = pieces.map((piece, index) => piece + getCoordinateLabel(point[index] ?? '')).join('');
  return meta.kind === 'function' ? `${meta.name}(${text})` : text;
}

export function describeCell(
  meta: CacheDescriptor,
  scene: MapScene,
  point: Point,
  unusedLabel: string,
): string {
  const { map, table, position, content } = scene;
  const label = formatPointLabel(meta, table.pieces, point);
  const cell = table.byPoint.get(getPointId(point));
  const isExpected = scene.expected?.has(getPointId(point));
  const status = cell ? map.getStatus(cell, position) : 'never';
  if (!cell || status === 'never') return `${label}: ${unusedLabel}${isExpected ? ', missing' : ''}`;
  const value = status === 'running' ? undefined : map.getResult(cell, position)?.value;
  const { text } = getCellAppearance(map, cell, content, scene.counts, position);
  const parts = [
    scene.wrong?.has(cell) && `expected ${scene.wrong.get(cell)}`,
    KEY_STATUS_LABELS[status],
    formatPlural(map.countHits(cell, position), 'hit'),
    content === 'cost' && text && `took ${text}`,
    content === 'order' && text && `number ${text} to be computed`,
    isExpected === false && 'extra',
  ];
  return `${label}${value === undefined ? '' : ` = ${value}`}: ${parts.filter(Boolean).join(', ')}`;
}

export function describeAxes({ grid, table }: MapScene): string {
  const [down, across] = [grid.axes.down, grid.axes.across].map(
    (index) => table.dimensions[index ?? -1]?.name,
  );
  const layout = grid.wraps
    ? "A key is its row's number plus its column's. "
    : across && `Down: ${down}. Across: ${across}. `;
  return `${layout ?? ''}Select a cell to see what it was computed from.`;
}

export function describeFirstMismatch(
  { inputCount, uncheckedCount, isComplete }: FirstMismatch,
  expected: string,
): string {
  const expectation = `It should be ${expected}.`;
  if (!isComplete) return `${expectation} The history does not hold all that it was computed from.`;
  if (inputCount === 0) return `${expectation} It was computed from no other cell.`;
  if (uncheckedCount === 0) return `${expectation} Every cell that it was computed from is right.`;
  return `${expectation} Of the cells that it was computed from, ${formatCount(uncheckedCount)} could not be checked.`;
}
