import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { memoize } from '../index.js';
import { watch } from '../memoize/fixtures/watch.js';
import { FROM_PANEL } from '../protocol/event-codes.js';
import { NaiveLru } from './fixtures/naive-lru.js';
import { CHAIN, IN_MAP } from './layout.js';
import { LruCache } from './lru-cache.js';
import { targets } from './registry.js';

const getTable = (cache) => targets.get(cache).table;

function createCacheAndModel(maxSize) {
  const [cache, model] = [new LruCache({ name: 'indexes', maxSize }), new NaiveLru(maxSize)];
  const expectEqual = () =>
    expect([
      [...cache].map(([key, value]) => ({ key, value, hits: cache.hitCount(key) })),
      cache.info(),
    ]).toEqual([model.entries, model.info()]);
  /** Runs get-or-set over `keyCount` keys, and returns how many entries the Map then indexes. */
  const runWorkload = (keyCount, lookupCount = 10_000) => {
    for (let step = 0; step < lookupCount; step++) {
      const id = step % keyCount;
      const key = id === 3 ? id : `k${id}`;
      for (const subject of [cache, model]) if (subject.get(key) === undefined) subject.set(key, id);
    }
    expectEqual();
    return getTable(cache).map.size;
  };
  return { cache, model, runWorkload, expectEqual };
}

test('short strings move to the Map while removals are rare, and to the buckets otherwise', () => {
  const { runWorkload } = createCacheAndModel(20);
  expect([20, 60, 20].map((keyCount) => runWorkload(keyCount))).toEqual([19, 0, 19]);
});

test.each([
  ['the Map', 5, 4],
  ['the buckets', 12, 0],
])('with short strings in %s, any operations equal a naive model', async (_, keyCount, mapSize) => {
  const createKey = fc.constantFrom(
    (id) => `k${id}`,
    Number,
    (id) => 'x'.repeat(id * 9),
    (id) => BigInt(id) << 64n,
  );
  const step = fc.tuple(fc.constantFrom('get', 'set', 'set', 'delete'), createKey, fc.nat(11), fc.nat(99));
  const property = fc.property(fc.array(step, { minLength: 100, maxLength: 200 }), (steps) => {
    const { cache, model, runWorkload } = createCacheAndModel(6);
    expect(runWorkload(keyCount, 1100)).toBe(mapSize);
    for (const [method, createKey, id, value] of steps) {
      if (value === 50) for (const subject of [cache, model]) subject.clear();
      const [actual, expected] = [cache, model].map((subject) => subject[method](createKey(id), value));
      if (method !== 'set') expect(actual).toBe(expected);
    }
    runWorkload(12, 1100);
  });
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

test('a table that grows large keeps its short strings in the buckets', () => {
  const cache = new LruCache({ maxSize: Infinity });
  for (let id = 0; id < 50_010; id++) cache.set(`k${id}`, id);
  expect([getTable(cache).map.size, cache.get('k7'), cache.get('k50009')]).toEqual([0, 7, 50_009]);
});

function getMaxChainLength(table) {
  let maxLength = 0;
  for (let slot of table.buckets) {
    let length = 0;
    for (; slot !== 0; slot = table.links[(slot << 2) | CHAIN]) length++;
    maxLength = Math.max(maxLength, length);
  }
  return maxLength;
}

function expectShortChains(cache, size) {
  const table = getTable(cache);
  expect(table.listSlots().filter((slot) => table.links[(slot << 2) | CHAIN] !== IN_MAP)).toHaveLength(size);
  expect(getMaxChainLength(table)).toBeLessThan(12);
}

describe('keys that a weak hash would put in one bucket', () => {
  const KEY_COUNT = 500;
  const bucketKeys = {
    'BigInts with equal low bits': (id) => BigInt(id + 1) << 64n,
    'long strings of one length': (id) => 'x'.repeat(16_400) + (1000 + id),
    'integers with equal low bits': (id) => id << 20,
  };
  const argumentKeys = {
    ...bucketKeys,
    'floats with equal low bits': (id) => id + 0.5,
    'floats with equal high bits': (id) => 1 + id * Number.EPSILON,
    'multiples of 2 ** 32': (id) => id * 2 ** 32,
  };

  test.each(Object.keys(bucketKeys))('%s are spread as single keys', (kind) => {
    const [cache, fn] = [new LruCache({ maxSize: KEY_COUNT }), memoize(() => 1, { maxSize: KEY_COUNT })];
    for (let id = 0; id < KEY_COUNT; id++) {
      cache.set(bucketKeys[kind](id), id);
      fn(bucketKeys[kind](id));
    }
    for (const subject of [cache, fn]) expectShortChains(subject, KEY_COUNT);
    expect([0, 7, KEY_COUNT].map((id) => cache.get(bucketKeys[kind](id)))).toEqual([0, 7, undefined]);
  });

  test.each(Object.keys(argumentKeys))('%s are spread as one of two arguments', (kind) => {
    const fn = memoize(() => 1, { maxSize: KEY_COUNT });
    for (let id = 0; id < KEY_COUNT; id++) fn(argumentKeys[kind](id), 'other');
    expectShortChains(fn, KEY_COUNT);
  });
});

describe('compaction', () => {
  const ENTRY_COUNT = 2000;
  const createKey = (id) => [id, `k${id}`, id + 0.5][id % 3];

  test.each([
    ['resize', (subject) => subject.resize(10)],
    ['clear', (subject) => subject.clear()],
    [
      'deletes',
      (subject) => {
        for (let id = 0; id < ENTRY_COUNT; id++) if (id % 100 !== 0) subject.delete(createKey(id));
      },
    ],
  ])('after %s the storage is small, and order and hit counts are intact', (_, shrink) => {
    const { cache, model, runWorkload, expectEqual } = createCacheAndModel(ENTRY_COUNT);
    for (const subject of [cache, model]) {
      for (let id = 0; id < ENTRY_COUNT; id++) subject.set(createKey(id), id);
      for (const id of [100, 200, 100]) subject.get(createKey(id));
    }
    const iterator = cache.keys();
    iterator.next();
    for (const subject of [cache, model]) shrink(subject);
    expect(getTable(cache).keys.length).toBeLessThanOrEqual(256);
    expect([...iterator]).toEqual(model.entries.slice(1).map(({ key }) => key));
    expectEqual();
    runWorkload(400, 1000);
  });

  test('keeps packed keys, weights, expiry times, edits and fallbacks with their entries', async () => {
    let isOffline = false;
    const load = async (a, b) => (isOffline ? Promise.reject(new Error('offline')) : a + b);
    const fn = memoize(load, { maxSize: ENTRY_COUNT, weigh: (sum) => sum, ttl: (sum) => 1e6 + sum * 1000 });
    const packed = memoize((a, b) => a + b, { maxSize: ENTRY_COUNT });
    await Promise.all(Array.from({ length: ENTRY_COUNT }, (_, id) => fn(id, packed(id, 1) - id)));
    const { target } = watch(fn);
    target.write(target.createCallKey([1997, 1]), 5);
    const expected = target.list().slice(0, 3);
    expect(expected[2].flags & FROM_PANEL).toBe(FROM_PANEL);
    isOffline = true;
    const refresh = fn.cacheRefresh(1999, 1);
    for (const subject of [fn, packed]) subject.cacheResize(3);
    await expect(refresh).rejects.toThrow('offline');
    expect(target.list()).toEqual(expected);
    expect(fn.cacheInfo().weight).toBe(2000 + 1999 + 5);
    const { expiries, weights } = targets.get(fn);
    expect([expiries.times.length, weights.weights.length]).toEqual([4, 4]);
    expect([packed.cachePeek(1998, 1), packed.cacheExport()[0].args]).toEqual([1999, [1999, 1]]);
  });

  test('follows a write that evicts most entries by weight', () => {
    const cache = new LruCache({ maxWeight: ENTRY_COUNT, weigh: (weight) => weight });
    for (let id = 0; id < ENTRY_COUNT; id++) cache.set(id, 1);
    cache.set(1500, ENTRY_COUNT - 1);
    expect([...cache]).toEqual([
      [1500, 1999],
      [1999, 1],
    ]);
    expect(getTable(cache).keys).toHaveLength(3);
  });
});
