import { expect, test } from 'vitest';
import { alwaysHasTime, neverHasTime, recordCaches, runLookups } from '../../fixtures/record-caches.js';
import { HitHistory } from './hit-history.js';

test('a cache that misses and then hits goes from 0 to 1, in a bounded number of points', () => {
  const keys = Array.from({ length: 10_000 }, (_, index) => index);
  const { timeline } = recordCaches([10_000, 1], (cache, other) => {
    runLookups(cache, [...keys, ...keys]);
    runLookups(other, [1, 1]);
  });
  const history = new HitHistory(timeline);
  expect(history.advance(neverHasTime)).toBe(false);
  expect(history.advance(alwaysHasTime)).toBe(true);
  const rates = history.getPoints(1).map(({ rate }) => rate);
  expect(rates.length).toBeLessThanOrEqual(96);
  expect([rates[0], rates.at(-1)]).toEqual([0, 1]);
  expect(rates).toEqual(rates.toSorted());
  expect(history.getPoints(2).map(({ rate }) => rate)).toEqual([0, 0.5]);

  timeline.trimBefore(29_000);
  history.advance(alwaysHasTime);
  expect(history.getPoints(1)[0].position).toBeGreaterThan(timeline.log.start);
});
