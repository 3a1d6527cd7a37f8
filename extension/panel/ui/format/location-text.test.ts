import { expect, test } from 'vitest';
import { formatShortLocation } from './location-text.js';

test('a truncated location keeps its line number', () => {
  const location = { file: 'src/cart/tooltipSelectors.ts', line: 1204 };
  expect([undefined, 24, 20, 12].map((maxLength) => formatShortLocation(location, maxLength))).toEqual([
    'tooltipSelectors.ts:1204',
    'tooltipSelectors.ts:1204',
    'tooltipSe…rs.ts:1204',
    'toolt…s:1204',
  ]);
});
