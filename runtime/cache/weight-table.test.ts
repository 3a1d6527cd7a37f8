import { expect, test } from 'vitest';
import { memoize } from '../index.js';
import { startRecorder } from '../trace/recording/recorder.js';
import { LruCache } from './lru-cache.js';
import { targets } from './registry.js';

const weigh = (weight) => weight;

test.each([
  [0.1, 0.3, 3],
  [0.07, 70, 1000],
  [1 / 3, 5, 15],
  [2 ** 47, 2 ** 49 - 1, 3],
])('entries of weight %d fill a maxWeight of %d exactly', (weight, maxWeight, expectedSize) => {
  const cache = new LruCache({ maxWeight, weigh });
  for (let key = 0; key < 5000; key++) cache.set(key, weight);
  expect(cache.size).toBe(expectedSize);
  expect(cache.info().weight).toBeLessThanOrEqual(maxWeight);
});

test.each([0, 0.25])('the total does not drift from a remaining weight of %d', (remainingWeight) => {
  const cache = new LruCache({ weigh }).set('remaining', remainingWeight);
  const recorder = startRecorder([targets.get(cache)]);
  for (let step = 0; step < 5000; step++) cache.set(step % 7, ((step * 37) % 100) / 100 + (step % 11) * 1e6);
  for (let key = 0; key < 7; key++) cache.delete(key);
  recorder.stop();
  expect([cache.info().weight, recorder.timeline.getLatestState(1).weight]).toEqual([
    remainingWeight,
    remainingWeight,
  ]);
});

test('maxWeight alone holds 10,000 entries of weight 0, and a maxSize overrides that', () => {
  const [cache, sizedCache] = [{}, { maxSize: 11_000 }].map(
    (options) => new LruCache({ maxWeight: 10, weigh, ...options }),
  );
  const fn = memoize(() => 0, { maxWeight: 10, weigh });
  for (let key = 0; key < 12_000; key++) {
    for (const subject of [cache, sizedCache]) subject.set(key, 0);
    fn(key);
  }
  expect([cache.size, fn.cacheInfo().size, sizedCache.size]).toEqual([10_000, 10_000, 11_000]);
  expect([cache.has(1999), cache.has(2000)]).toEqual([false, true]);
});

test('a promise counts as an entry of weight 0 only once it is fulfilled', async () => {
  const fn = memoize(async () => 0, { maxWeight: 10, weigh });
  const calls = Array.from({ length: 10_100 }, (_, key) => fn(key));
  expect(fn.cacheInfo().size).toBe(10_100);
  await Promise.all(calls);
  expect(fn.cacheInfo().size).toBe(10_000);
});
