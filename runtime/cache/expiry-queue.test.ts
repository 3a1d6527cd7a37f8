import * as fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { memoize } from '../index.js';
import { ExpiryQueue } from './expiry-queue.js';
import { LruCache } from './lru-cache.js';

afterEach(() => vi.useRealTimers());

test('slots leave the queue in order of expiry, after any changes', async () => {
  const change = fc.tuple(fc.integer({ min: 1, max: 30 }), fc.oneof(fc.constant(0), fc.nat(50), fc.nat(50)));
  const property = fc.property(fc.array(change, { maxLength: 150, size: 'max' }), (changes) => {
    const queue = new ExpiryQueue();
    for (const [slot, time] of changes) queue.setTime(slot, time);
    const times = [];
    for (let slot = queue.findExpiredSlot(); slot !== 0; slot = queue.findExpiredSlot()) {
      times.push(queue.getTime(slot));
      queue.setTime(slot, 0);
    }
    expect(times).toEqual([...new Map(changes).values()].filter(Boolean).sort((a, b) => a - b));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([
  ['a write', {}, (cache) => cache.set('new', 1)],
  ['a heavy write', { maxWeight: 100, weigh: (weight) => weight }, (cache) => cache.set('new', 50)],
  ['a resize', {}, (cache) => cache.resize(50)],
])('%s evicts no live entry while expired ones remain', (_, options, operate) => {
  vi.useFakeTimers();
  const cache = new LruCache({ maxSize: 100, ...options });
  for (let id = 0; id < 100; id++) cache.set(id, 1, { ttl: id < 50 ? Infinity : 10 });
  vi.advanceTimersByTime(10);
  operate(cache);
  expect([cache.info().evictions, cache.has(0)]).toEqual([0, true]);
});

test('a result with a ttl of 0 evicts nothing, and removes the old value of its key', () => {
  const onRemove = vi.fn();
  const fn = memoize((ttl) => ttl, { maxSize: 2, ttl: (ttl) => ttl, onRemove });
  expect([fn(1e6), fn(2e6), fn(0)]).toEqual([1e6, 2e6, 0]);
  expect(fn.cacheInfo()).toMatchObject({ size: 2, evictions: 0 });
  fn.cachePut(0, 2e6);
  expect(fn.cacheExport().map(({ value }) => value)).toEqual([1e6]);
  expect(onRemove.mock.calls).toEqual([[[2e6], 2e6, 'replacement']]);
});

test.each([
  ['has a ttl of 0', (id) => (id === 'late' ? 0 : 100)],
  ['arrives after its ttl', 100],
])('a promise whose result %s evicts nothing by weight', async (_, ttl) => {
  vi.useFakeTimers();
  const { promise, resolve } = Promise.withResolvers();
  const fn = memoize(async (id) => (id === 'late' ? promise : id), { maxWeight: 1, weigh: () => 1, ttl });
  const late = fn('late');
  vi.advanceTimersByTime(60);
  await fn('live');
  vi.advanceTimersByTime(60);
  resolve('late');
  await late;
  expect(fn.cacheExport().map(({ args }) => args)).toEqual([['live']]);
});
