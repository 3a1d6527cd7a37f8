import { expect, test } from 'vitest';
import { formatAge, formatCount, formatDuration, formatPercent, formatWeight } from './quantities.js';

test('NaN is formatted as a dash, and Infinity as ∞', () => {
  for (const format of [formatAge, formatCount, formatDuration, formatPercent])
    expect(format(Number.NaN)).toBe('–');
  expect([formatCount(Infinity), formatDuration(Infinity)]).toEqual(['∞', '∞']);
});

test('a duration that rounds up takes the next unit', () => {
  expect([0.004, 0.9996, 1.54, 999.6, 59_700, 3e8].map(formatDuration)).toEqual([
    '4 µs',
    '1 ms',
    '1.5 ms',
    '1 s',
    '1 min',
    '3.5 d',
  ]);
});

test('rounding error in a time difference is formatted like zero', () => {
  expect([0, 1e-13, -1e-13].map(formatDuration)).toEqual(['<0.1 ms', '<0.1 ms', '<0.1 ms']);
});

test('only a ratio of exactly 0 or 1 is formatted as 0% or 100%', () => {
  expect([0, 0.001, 0.5, 0.999, 1].map((ratio) => formatPercent(ratio))).toEqual([
    '0%',
    '<1%',
    '50%',
    '>99%',
    '100%',
  ]);
});

test('a small weight keeps its digits, and a rounding error has none', () => {
  const weights = [0.0004, 0.1 + 0.2, 12.34567, 2.8e-17, -2.8e-17];
  expect(weights.map(formatWeight)).toEqual(['0.0004', '0.3', '12.346', '0', '0']);
});
