import { LabelTruncator } from '../../../../runtime/analysis/formatting/index.js';
import {
  type Axis,
  type Cell,
  getCoordinateLabel,
  getSliceId,
  type KeyCounts,
  type KeyGrid,
  type KeyMap,
  type KeyTable,
  type Links,
  type Point,
} from '../../../../runtime/analysis/key-map/index.js';
import type { Content } from './cell-content.js';

export const HEADER_HEIGHT = 20;
/** The minimum cell height, in pixels, at which text is drawn. */
export const MIN_HEIGHT_FOR_TEXT = 18;
/** In pixels. */
export const MAP_CHARACTER_WIDTH = 6.7;
const MAX_ROW_LABEL_LENGTH = 24;

/** All the data needed to draw the map once. */
export interface MapScene {
  map: KeyMap;
  table: KeyTable;
  grid: KeyGrid;
  /** Any point of the slice that is shown. */
  slice: Point;
  content: Content;
  counts: KeyCounts;
  /** The cell size, in pixels. */
  width: number;
  height: number;
  /** The width of the rows' labels. */
  gutter: number;
  position: number;
  /** The position before the last time-travel step; undefined when live. */
  previous: number | undefined;
  /** The ids of the keys that were expected, if any were pasted. */
  expected: ReadonlySet<string> | undefined;
  /** Maps each mismatched cell to its expected value, if values were pasted. */
  wrong: ReadonlyMap<Cell, string> | undefined;
  cursor: Point | undefined;
  /** The inputs and dependents of the cell at the cursor. */
  links: Links | undefined;
  /** The key of the event at the time-travel position. */
  current: Point | undefined;
}

/** Returns the box of `point` in content coordinates, regardless of its slice. */
export function getCellBox(
  { grid, width, height, gutter }: MapScene,
  point: Point | undefined,
): { x: number; y: number; width: number; height: number } | undefined {
  const indexes = point && grid.findCellPosition(point);
  return indexes && { x: gutter + indexes[1] * width, y: HEADER_HEIGHT + indexes[0] * height, width, height };
}

export function isInSlice({ grid, slice }: Pick<MapScene, 'grid' | 'slice'>, point: Point): boolean {
  return getSliceId(point, grid.axes) === getSliceId(slice, grid.axes);
}

/** The maximum number of labels compared when choosing how to truncate one. */
const MAX_COMPARED_LABELS = 200;
const truncators = new WeakMap<Axis, LabelTruncator>();

/** Truncates `label` to the parts that distinguish it from the other labels of `axis`. */
export function truncateAxisLabel(axis: Axis, label: string, maxCharacters: number): string {
  const truncator =
    truncators.get(axis) ??
    new LabelTruncator(() => {
      const count = Math.min(axis.length, MAX_COMPARED_LABELS);
      const getSampledLine = (index: number): number => Math.floor((index * axis.length) / count);
      return Array.from({ length: count }, (_, index) =>
        getCoordinateLabel(axis.getValue(getSampledLine(index)) ?? ''),
      );
    });
  truncators.set(axis, truncator);
  return truncator.truncateLabel(label, maxCharacters);
}

export function formatRowLabel(grid: KeyGrid, row: number): string {
  const value = grid.rows.getValue(row);
  if (value === undefined) return '⋮';
  return truncateAxisLabel(
    grid.rows,
    getCoordinateLabel(grid.wraps ? (value as number) * grid.wrap : value),
    MAX_ROW_LABEL_LENGTH,
  );
}

export function formatColumnLabel(grid: KeyGrid, column: number): string {
  const value = grid.columns.getValue(column);
  if (value === undefined) return '⋯';
  if (grid.wraps) return `+${value}`;
  return grid.axes.across === undefined ? '' : getCoordinateLabel(value);
}

/** Samples the first 300 labels and the last. For integers this is exact, since the longest is at an end. */
export function getMaxLabelLength(axis: Axis, formatLabel: (line: number) => string): number {
  const lines = Array.from({ length: Math.min(axis.length, 300) }, (_, line) => line);
  return Math.max(...[...lines, axis.length - 1].map((line) => formatLabel(line).length));
}

export function computeGutterWidth(grid: KeyGrid): number {
  return (
    Math.ceil(
      Math.max(
        getMaxLabelLength(grid.rows, (row) => formatRowLabel(grid, row)),
        2,
      ) * MAP_CHARACTER_WIDTH,
    ) + 12
  );
}
