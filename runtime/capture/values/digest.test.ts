import { afterEach, expect, test, vi } from 'vitest';
import { computeContentDigest } from './digest.js';

afterEach(() => vi.useRealTimers());

const createRows = (rowCount) => Array.from({ length: rowCount }, (_, id) => ({ id }));

test('after many oversized objects, only small ones get a digest until the next second', () => {
  vi.useFakeTimers();
  const wrapper = { rows: createRows(200) };
  const expected = computeContentDigest({ rows: createRows(200) });
  expect(expected).toBeTypeOf('string');
  for (let index = 0; index < 20; index++) expect(computeContentDigest(createRows(2000))).toBeUndefined();
  expect(computeContentDigest(wrapper)).toBeUndefined();
  expect(computeContentDigest(createRows(3))).toBeTypeOf('string');
  vi.advanceTimersByTime(1000);
  expect(computeContentDigest(wrapper)).toBe(expected);
});
