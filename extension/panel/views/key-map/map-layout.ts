import { type Axes, KeyGrid, type KeyTable, type Point } from '../../../../runtime/analysis/key-map/index.js';
import { HISTORY_PANE_SIZE, NARROW_WIDTH } from '../../features/history/history-pane.js';
import { MAX_CELL_CHARACTERS } from './cell-content.js';
import {
  computeGutterWidth,
  formatColumnLabel,
  getMaxLabelLength,
  MAP_CHARACTER_WIDTH,
  MIN_HEIGHT_FOR_TEXT,
} from './map-scene.js';

/** Cell heights in pixels, ascending. */
export const CELL_SIZES = [6, 8, 11, 14, 18, 22, 28, 36];
/**
 * Keys per row for a single integer dimension. Round numbers make a key easy to derive from its row and
 * column.
 */
const WRAPS = [5, 10, 20, 50, 100, 200];
const DEFAULT_WRAP = 10;
/** The range of cell heights used when the user has not zoomed. */
const AUTO_CELL_SIZE = { min: 8, max: 36 };
/** A table with at most this many cells shows text and scrolls. A larger one is drawn as a heat map. */
const MAX_CELLS_WITH_TEXT = 1500;
/** Pixels reserved for the scroll bar, the labels, the toolbar and the footer. */
const MARGIN = { width: 20, height: 105 };

export interface AvailableSize {
  width: number;
  height: number;
}

export interface MapLayout {
  grid: KeyGrid;
  width: number;
  height: number;
  gutter: number;
}

interface LayoutRequest {
  table: KeyTable;
  axes: Axes;
  points: readonly Point[];
  /** The maximum length of a cell's text. */
  maxCharacters: number;
  zoom: number | undefined;
}

/** Returns the layout with the largest cells and shortest rows that fits all points, or else one that scrolls. */
export function computeMapLayout(
  { table, axes, points, maxCharacters, zoom }: LayoutRequest,
  availableSize: AvailableSize,
): MapLayout {
  const grids = new Map<number, KeyGrid>();
  const createLayout = (wrap: number, height: number): MapLayout => {
    const grid = grids.get(wrap) ?? new KeyGrid(table.dimensions, axes, points, wrap);
    grids.set(wrap, grid);
    const hasStringLabels = typeof grid.columns.getValue(0) === 'string';
    const header = hasStringLabels
      ? getMaxLabelLength(grid.columns, (column) => formatColumnLabel(grid, column))
      : 0;
    const text =
      Math.ceil(Math.max(maxCharacters, Math.min(header, MAX_CELL_CHARACTERS)) * MAP_CHARACTER_WIDTH) + 10;
    return {
      grid,
      width: height < MIN_HEIGHT_FOR_TEXT ? height : Math.max(height, text),
      height,
      gutter: computeGutterWidth(grid),
    };
  };
  const defaultLayout = createLayout(DEFAULT_WRAP, AUTO_CELL_SIZE.max);
  const { wraps, rows, columns } = defaultLayout.grid;
  const cells = rows.length * columns.length;
  const minSize =
    cells <= MAX_CELLS_WITH_TEXT || !(wraps || columns.length > 1) ? MIN_HEIGHT_FOR_TEXT : AUTO_CELL_SIZE.min;
  const sizes = zoom
    ? [zoom]
    : CELL_SIZES.filter((size) => size >= minSize && size <= AUTO_CELL_SIZE.max).reverse();
  // Wrapped rows reserve the width of the history pane, so that it hides no key when it opens.
  const width =
    (wraps && availableSize.width >= NARROW_WIDTH
      ? availableSize.width - HISTORY_PANE_SIZE
      : availableSize.width) -
    MARGIN.width -
    defaultLayout.gutter;
  const getWrapCandidates = (size: number): number[] => {
    const fitting = WRAPS.filter((wrap) => wrap * createLayout(DEFAULT_WRAP, size).width <= width);
    return wraps ? (fitting.length > 1 ? fitting.slice(1) : [WRAPS[0]]) : [DEFAULT_WRAP];
  };
  for (const size of sizes) {
    const lines = (availableSize.height - MARGIN.height) / size;
    if (cells > lines * (width / size) * 4) continue;
    for (const wrap of getWrapCandidates(size)) {
      const layout = createLayout(wrap, size);
      if (layout.grid.columns.length * layout.width <= width && layout.grid.rows.length <= lines)
        return layout;
    }
  }
  const smallest = sizes[sizes.length - 1];
  return createLayout(getWrapCandidates(smallest).at(-1) as number, smallest);
}
