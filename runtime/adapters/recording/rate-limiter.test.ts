import lodashMemoize from 'lodash/memoize.js';
import { lruMemoize } from 'reselect';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { targets } from '../../cache/registry.js';
import { recordTrace } from '../../trace/index.js';
import { watchMemoizer } from '../memoizers/index.js';
import { MAX_BURST_CALLS, RATE_LIMIT_RESET_MS, RateLimiter } from './rate-limiter.js';

let now = 0;

beforeEach(() => {
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
});

async function startNextTask(elapsedMs) {
  await undefined;
  now += elapsedMs;
}

function countAllowedCalls(limiter) {
  let count = 0;
  while (!limiter.exceedsRateLimit()) count++;
  return count;
}

test('it allows a burst, then 20 calls a millisecond, and recovers after a period within the limit', async () => {
  const onTaskEnd = vi.fn();
  const limiter = new RateLimiter(onTaskEnd);
  expect([countAllowedCalls(limiter), limiter.isExceeded]).toEqual([MAX_BURST_CALLS, true]);
  await startNextTask(10);
  expect([onTaskEnd.mock.calls.length, limiter.isExceeded]).toEqual([1, false]);
  expect(countAllowedCalls(limiter)).toBe(200);
  await startNextTask(RATE_LIMIT_RESET_MS - 1);
  expect([limiter.exceedsRateLimit(), limiter.hasRecovered]).toEqual([false, false]);
  await startNextTask(1);
  expect([limiter.exceedsRateLimit(), limiter.hasRecovered]).toEqual([false, true]);
});

test.each([
  ['lodash', lodashMemoize, { order: 'insertion', keyCount: 2 }],
  ['lruMemoize', lruMemoize, { order: 'unknown', keyCount: 1 }],
])('a counted function of %s is recorded again, as a new cache', async (id, memoizer, expected) => {
  const site = { name: 'double', place: { file: 'hot.js', line: 1, column: 1 } };
  const double = watchMemoizer(memoizer, id, site)((n) => n * 2);
  for (let index = 0; index <= MAX_BURST_CALLS; index++) double(1);
  await startNextTask(1);
  double(2);
  const counted = targets.get(double);
  expect([counted.counted, counted.info()]).toMatchObject([true, { hits: MAX_BURST_CALLS, misses: 2 }]);

  await startNextTask(RATE_LIMIT_RESET_MS);
  const recording = recordTrace();
  expect(double(2)).toBe(4);
  expect(recording.stop().warnings).toEqual([]);
  const recovered = targets.get(double);
  expect([recovered.counted, recovered.info()]).toMatchObject([false, { hits: 1, misses: 0 }]);
  expect({ order: recovered.metadata.order, keyCount: recovered.list().length }).toEqual(expected);
});

test.each([
  { isOfDependency: false, intervalMs: 0.25, isExceeded: false },
  { isOfDependency: true, intervalMs: 0.25, isExceeded: true },
  { isOfDependency: true, intervalMs: 2, isExceeded: false },
])('one call in each of many tasks: %o', async ({ isOfDependency, intervalMs, isExceeded }) => {
  const limiter = new RateLimiter(() => {});
  limiter.isOfDependency = isOfDependency;
  const results = new Set();
  for (let taskIndex = 0; taskIndex < 10_000; taskIndex++) {
    results.add(limiter.exceedsRateLimit());
    await startNextTask(intervalMs);
  }
  expect(results.has(true)).toBe(isExceeded);
});

test("a dependency's function has a twentieth of the rate until it has recovered", async () => {
  const limiter = new RateLimiter(() => {});
  limiter.isOfDependency = true;
  expect(countAllowedCalls(limiter)).toBe(MAX_BURST_CALLS - 20);
  await startNextTask(100);
  expect(countAllowedCalls(limiter)).toBe(99);
  await startNextTask(RATE_LIMIT_RESET_MS);
  expect(countAllowedCalls(limiter)).toBe(MAX_BURST_CALLS - 20);
});
