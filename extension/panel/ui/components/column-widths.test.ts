import { expect, test } from 'vitest';
import { getGridTrack, resizeColumns } from './column-widths.js';

const COLUMNS = [
  { id: 'number', width: '40px' },
  { id: 'key', width: 'minmax(0, 2fr)' },
  { id: 'value', width: 'minmax(0, 3fr)' },
  { id: 'hits', width: '60px' },
];
const getTracks = (customWidths) => COLUMNS.map((column) => getGridTrack(column, customWidths));

test('a drag between flexible columns preserves the sum of their fr factors, and does not change other columns', () => {
  expect(getTracks(resizeColumns(COLUMNS, [40, 200, 300, 60], 2, 400))).toEqual([
    '40px',
    'minmax(28px, 4fr)',
    'minmax(28px, 1fr)',
    '60px',
  ]);
});

test('a fixed column is sized in pixels, and clamped to the minimum width', () => {
  expect(resizeColumns(COLUMNS, [40, 200, 300, 60], 3, 260).hits).toBe(100);
  expect(resizeColumns(COLUMNS, [40, 200, 300, 60], 3, 900).hits).toBe(28);
});
