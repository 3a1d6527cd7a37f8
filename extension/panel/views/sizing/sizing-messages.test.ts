import { expect, test } from 'vitest';
import { describeCeiling, getEmptyTitle } from './sizing-messages.js';

test('"No accesses yet" is not shown for a cache accessed since the last report', () => {
  expect(getEmptyTitle({ hits: 0, misses: 1 }, true)).toBe('Sizing…');
  expect(getEmptyTitle({ hits: 1, misses: 0 }, true)).toBe('Sizing…');
});

test('"No accesses yet" is shown for an unused cache, and for one whose accesses all precede the history', () => {
  expect(getEmptyTitle({ hits: 0, misses: 0 }, true)).toBe('No accesses yet');
  expect(getEmptyTitle(undefined, true)).toBe('No accesses yet');
  expect(getEmptyTitle({ hits: 5, misses: 5 }, false)).toBe('No accesses yet');
});

test('the ceiling is explained by first uses only if there are any', () => {
  const describeCounts = (hits, misses) =>
    describeCeiling({ ceiling: { hits, misses, accuracy: 'exact' }, goals: [{}], measure: 'entries' });
  expect(describeCounts(3, 1)).toBe('No size can pass 75%: the rest are first uses.');
  expect(describeCounts(4, 0)).toBe('');
});
