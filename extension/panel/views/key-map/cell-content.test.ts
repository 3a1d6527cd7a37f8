import { expect, test } from 'vitest';
import { createFib, recordTimeline } from '../../../../runtime/analysis/calls/fixtures/histories.js';
import { buildKeyTable, countKeys, KeyMap } from '../../../../runtime/analysis/key-map/index.js';
import { MAX_MARKED_STEP } from '../../features/time-travel/changes.js';
import { computeMaxCharacters, formatCellValue, getCellAppearance, wasJustChanged } from './cell-content.js';

function createFibMap(maxSize, n) {
  const fib = createFib(maxSize);
  return new KeyMap(
    recordTimeline([fib], () => fib(n)),
    1,
  ).update();
}

test('a cell shows its value, its hit count or its computation order', () => {
  const map = createFibMap(99, 12);
  const table = buildKeyTable(map);
  const counts = countKeys(map, table, map.position);
  const getAppearance = (key, content) =>
    getCellAppearance(map, map.cells.get(key), content, counts, map.position);
  expect(['values', 'hits', 'order'].map((content) => getAppearance(10, content).text)).toEqual([
    '55',
    '1',
    '11',
  ]);
  expect([getAppearance(0, 'values').shade, getAppearance(12, 'values').shade]).toEqual([0, 1]);
  expect(computeMaxCharacters(table, 'values')).toBe(3);
});

test.each([
  [1234567890, '1234567890'],
  [12345678901, '≈1.23e10'],
  [1 / 3, '≈0.33333'],
  ['-Infinity', '-∞'],
  ['"abcdefghijk"', '"abcdefgh…'],
])('%j is formatted as %s', (value, text) => {
  expect(formatCellValue(value)).toBe(text);
});

test('a step marks the cells that it changed, and a long jump marks none', () => {
  const map = createFibMap(2, 24);
  const end = map.position;
  const getMarkedCells = (from) =>
    [...map.cells.values()].filter((cell) => wasJustChanged(map, cell, from, end));
  expect(end).toBeGreaterThan(MAX_MARKED_STEP);
  expect(getMarkedCells(end - 2).map(({ key }) => key)).toEqual([24]);
  expect([getMarkedCells(0), getMarkedCells(undefined)]).toEqual([[], []]);
});
