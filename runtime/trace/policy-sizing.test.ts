import { createRequire } from 'node:module';
import * as fc from 'fast-check';
import QuickLRU from 'quick-lru';
import QuickLRU6 from 'quick-lru-6';
import { expect, test } from 'vitest';
import { observe, unobserve } from '../adapters/index.js';
import { predictHits, recordTrace } from './index.js';
import { sizeTrace } from './trace-sizing.js';

const { FifoMap } = createRequire(import.meta.url)('toad-cache');

/** `getSize` maps the constructor's limit to the size that the panel shows. */
const LIBRARIES = {
  'toad-cache Fifo': { create: (limit) => new FifoMap(limit), getSize: (limit) => limit },
  'quick-lru': { create: (maxSize) => new QuickLRU({ maxSize }), getSize: (limit) => 2 * limit - 1 },
  'quick-lru 6': { create: (maxSize) => new QuickLRU6({ maxSize }), getSize: (limit) => 2 * limit - 1 },
};
const LIMITS = [1, 2, 3, 4, 5, 7, 12];

function countHits(cache, operations) {
  let hits = 0;
  for (const [operation, key] of operations) {
    if (operation === 'clear') cache.clear();
    else if (operation === 'get' && cache.get(key) !== undefined) hits++;
    else cache.set(key, key);
  }
  return hits;
}

function recordOperations(cache, operations, warmUp = []) {
  countHits(cache, warmUp);
  const recording = recordTrace(observe(cache, { name: 'c' }));
  countHits(cache, operations);
  const trace = recording.stop();
  unobserve(cache);
  return trace;
}

test.each(Object.entries(LIBRARIES))(
  '%s recorded at one size is predicted exactly at every other',
  async (_, { create, getSize }) => {
    const operation = fc.oneof(
      { arbitrary: fc.constantFrom('get', 'get', 'get', 'set'), weight: 30 },
      fc.constant('clear'),
    );
    const operations = fc.array(fc.tuple(operation, fc.nat(9)), {
      minLength: 20,
      maxLength: 80,
      size: 'max',
    });
    const property = fc.property(operations, fc.constantFrom(...LIMITS), (steps, recordedLimit) => {
      const predictions = predictHits(
        recordOperations(create(recordedLimit), steps),
        'c',
        LIMITS.map(getSize),
      );
      expect(predictions).toMatchObject(
        LIMITS.map((limit) => ({ hits: countHits(create(limit), steps), accuracy: 'exact' })),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  },
);

test("a FIFO cache has Belady's anomaly, and a warm start makes other sizes estimates", () => {
  const steps = [1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5].map((key) => ['get', key]);
  const trace = recordOperations(new FifoMap(3), steps);
  expect(predictHits(trace, 'c', [3, 4])).toMatchObject([{ misses: 9 }, { misses: 10 }]);
  expect(sizeTrace(trace, 'c')).toMatchObject({
    policy: 'fifo',
    goals: [{ size: 5 }, { size: 5 }, { size: 5 }],
  });
  const warm = recordOperations(new FifoMap(3), steps, steps);
  expect(predictHits(warm, 'c', [2, 3, 4]).map(({ accuracy }) => accuracy)).toEqual([
    'estimate',
    'exact',
    'estimate',
  ]);
});
