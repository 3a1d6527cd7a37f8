import { getPointId, type Point } from '../../../../runtime/analysis/key-map/index.js';
import { drawOutline, type Surface } from '../../ui/components/scroll-canvas.js';
import { drawCell } from './draw-cell.js';
import { drawLinks } from './draw-links.js';
import {
  formatColumnLabel,
  formatRowLabel,
  getCellBox,
  getMaxLabelLength,
  HEADER_HEIGHT,
  isInSlice,
  MAP_CHARACTER_WIDTH,
  type MapScene,
  truncateAxisLabel,
} from './map-scene.js';

export function drawKeyMap(surface: Surface, scene: MapScene): void {
  const { context, left, top } = surface;
  const { grid, table, slice, width, height, gutter } = scene;
  const rows = getVisibleLines(top, surface.height - HEADER_HEIGHT, height, grid.rows.length);
  const columns = getVisibleLines(left, surface.width - gutter, width, grid.columns.length);
  const drawPointOutline = (point: Point | undefined, style: 'chosen' | 'current'): void => {
    const box = point && isInSlice(scene, point) ? getCellBox(scene, point) : undefined;
    if (box) drawOutline(surface, style, [box.x - 1, box.y - 1, width + 1, height + 1]);
  };

  context.save();
  context.translate(-left, -top);
  context.textAlign = 'center';
  for (const row of rows) {
    for (const column of columns) {
      const point = grid.getPoint(row, column, slice);
      if (point === undefined) continue;
      const id = getPointId(point);
      const [x, y] = [gutter + column * width, HEADER_HEIGHT + row * height];
      drawCell(surface, scene, table.byPoint.get(id), scene.expected?.has(id), x, y);
    }
  }
  drawPointOutline(scene.current, 'current');
  drawPointOutline(scene.cursor, 'chosen');
  drawLinks(surface, scene);
  context.restore();
  drawLabels(surface, scene, rows, columns);
}

function getVisibleLines(from: number, viewportSize: number, size: number, count: number): number[] {
  const first = Math.floor(from / size);
  const length = Math.min(count, Math.ceil((from + viewportSize) / size)) - first;
  return Array.from({ length }, (_, index) => first + index);
}

function drawLabels(surface: Surface, scene: MapScene, rows: number[], columns: number[]): void {
  const { context, left, top, getToken: token } = surface;
  const { grid, width, height, gutter } = scene;
  context.fillStyle = token('surface');
  context.fillRect(0, 0, surface.width, HEADER_HEIGHT - 2);
  context.fillRect(0, 0, gutter - 2, surface.height);
  context.fillStyle = token('text-subtle');

  context.textAlign = 'center';
  // A skipped integer label can be inferred and a string cannot, so strings are truncated and integers
  // skipped.
  const hasStringLabels = typeof grid.columns.getValue(0) === 'string';
  const maxCharacters = Math.max(
    hasStringLabels ? 4 : Infinity,
    Math.floor((width - 4) / MAP_CHARACTER_WIDTH),
  );
  const formatLabel = (column: number): string =>
    truncateAxisLabel(grid.columns, formatColumnLabel(grid, column), maxCharacters);
  const columnStride = computeLabelStride(
    getMaxLabelLength(grid.columns, formatLabel) * MAP_CHARACTER_WIDTH + 4,
    width,
  );
  for (const column of columns.filter((line) => line % columnStride === 0)) {
    const x = gutter + (column + 0.5) * width - left;
    if (x >= gutter) context.fillText(formatLabel(column), x, HEADER_HEIGHT / 2);
  }
  context.textAlign = 'right';
  for (const row of rows.filter((line) => line % computeLabelStride(12, height) === 0)) {
    const y = HEADER_HEIGHT + (row + 0.5) * height - top;
    if (y >= HEADER_HEIGHT) context.fillText(formatRowLabel(grid, row), gutter - 6, y);
  }
  context.textAlign = 'left';
}

/** Returns the interval, in lines, at which labels of `labelSize` pixels do not overlap. */
function computeLabelStride(labelSize: number, size: number): number {
  return [1, 2, 5, 10, 20].find((stride) => stride * size >= labelSize) ?? 50;
}
