import * as fc from 'fast-check';
import { LRUCache } from 'lru-cache';
import { expect, test } from 'vitest';
import { runToEnd } from '../analysis/sizing/run-to-end.js';
import { SizeModel } from '../analysis/sizing/size-model.js';
import { buildReport } from '../analysis/sizing/sizing-report.js';
import { LruCache, memoize } from '../index.js';
import { collectLogWorkload, readAccessLog, replayLog } from './access-log/index.js';
import {
  lruHitsByWeight,
  parseTrace,
  predictHitsByWeight,
  recordTrace,
  serializeTrace,
  stateAt,
} from './index.js';
import { toTrace } from './trace.js';

const rows = fc.array(fc.tuple(fc.nat(7), fc.integer({ min: 1, max: 12 })), {
  minLength: 1,
  maxLength: 60,
  size: 'max',
});
const LIMITS = Array.from({ length: 40 }, (_, index) => index + 1);

function runRealCache(accesses, maxSize) {
  const cache = new LRUCache({ maxSize, sizeCalculation: (weight) => weight });
  const hits = accesses.filter(([key, weight]) => cache.get(key) ?? !cache.set(key, weight)).length;
  return { hits, order: [...cache.keys()].map(String) };
}

const formatLog = (accesses) => readAccessLog(`key,size\n${accesses.join('\n')}`, { sizeColumn: 'size' });

test('a log with sizes hits as lru-cache does at every limit, in code, in the view and in its replay', async () => {
  const property = fc.asyncProperty(rows, fc.constantFrom(...LIMITS), async (accesses, maxWeight) => {
    const real = LIMITS.map((limit) => runRealCache(accesses, limit).hits);
    const [keys, weights] = [0, 1].map((index) => accesses.map((row) => row[index]));
    expect(lruHitsByWeight(keys, weights, LIMITS)).toEqual(real);

    const log = await formatLog(accesses);
    const timeline = runToEnd(replayLog(log, 'log', { maxWeight }));
    const { hits, entries } = stateAt(await parseTrace(serializeTrace(toTrace({ timeline }))), 'log');
    expect({ hits, order: entries.map(({ label }) => label) }).toEqual(runRealCache(accesses, maxWeight));
    for (const { label } of entries)
      expect(timeline.getLatestState(1).keys[timeline.findLatestSlot(1, label)]).toBe(label);

    const report = buildReport(
      new SizeModel(runToEnd(collectLogWorkload(log, timeline)), undefined, 'weight'),
    );
    for (const row of report.curve) {
      expect(row).toMatchObject({ hits: runRealCache(accesses, row.size).hits, accuracy: 'exact' });
    }
    for (const { ratio, row } of report.goals) {
      const cache = new LruCache({ maxWeight: row.size, weigh: (weight) => weight });
      const stored = keys.map((key, index) => {
        if (cache.get(key) === undefined) cache.set(key, weights[index]);
        return cache.info().weight;
      });
      expect(row.peakWeight).toBe(Math.max(...stored));
      expect(row.hits).toBeGreaterThanOrEqual(ratio * report.ceiling.hits);
      expect(Math.max(0, ...real.slice(0, row.size - 1))).toBeLessThan(ratio * report.ceiling.hits);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test('a log with sizes that is exported as a trace is still sized by weight', async () => {
  const operations = fc.array(
    fc.tuple(fc.constantFrom('get', 'get', 'set', 'delete'), fc.nat(5), fc.integer({ min: 1, max: 12 })),
    { maxLength: 40, size: 'max' },
  );
  const limits = fc.oneof(
    fc.record({ maxWeight: fc.integer({ min: 1, max: 30 }) }),
    fc.record({ maxSize: fc.integer({ min: 1, max: 6 }) }),
  );
  const property = fc.asyncProperty(operations, limits, async (logRows, limit) => {
    const log = await readAccessLog(`op,key,size\nget,0,3\n${logRows.join('\n')}`, { sizeColumn: 'size' });
    const timeline = runToEnd(replayLog(log, 'log', limit));
    const model = new SizeModel(runToEnd(collectLogWorkload(log, timeline)), undefined, 'weight');
    const hasDeletes = logRows.some(([operation]) => operation === 'delete');
    const exported = await parseTrace(serializeTrace(toTrace({ timeline })));
    expect(predictHitsByWeight(exported, 'log', LIMITS)).toMatchObject(
      LIMITS.map((size) => ({
        hits: model.predictHits(size).hits,
        accuracy: hasDeletes ? expect.any(String) : 'exact',
      })),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

/** Each runs the accesses at a limit, and gives what was recorded. A key always weighs the same. */
const PROGRAMS = {
  'an LruCache': (keys, options) => {
    const cache = new LruCache({ name: 'c', maxSize: 5, ...options });
    const recording = recordTrace(cache);
    for (const key of keys) if (cache.get(key) === undefined) cache.set(key, key);
    return recording.stop();
  },
  'a recursion': (keys, options) => {
    const f = memoize((n) => (n > 1 ? n + 0 * (f(n - 1) + f(n >> 1)) : n), { name: 'c', ...options });
    const recording = recordTrace(f);
    for (const key of keys) f(key);
    return recording.stop();
  },
};

test.each(Object.entries(PROGRAMS))(
  '%s recorded at one maxWeight is predicted at every other',
  async (_, run) => {
    const limits = LIMITS.slice(0, 24);
    const property = fc.property(
      fc.array(fc.nat(7), { minLength: 8 }),
      fc.constantFrom(...limits),
      (keys, recordedAt) => {
        const index = (maxWeight) => run(keys, { maxWeight, weigh: (value) => 1 + ((value * 5) % 9) });
        const real = limits.map((size) => {
          const { hits, misses } = stateAt(index(size), 'c');
          return { size, hits, misses, accuracy: 'exact' };
        });
        expect(predictHitsByWeight(index(recordedAt), 'c', limits)).toEqual(real);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 12 });
  },
);

test('weights below 1 get goals of their own scale', async () => {
  const log = await formatLog([
    ['a', 0.25],
    ['b', 0.125],
    ['a', 0.25],
    ['b', 0.125],
  ]);
  const workload = runToEnd(collectLogWorkload(log, runToEnd(replayLog(log, 'log', { maxSize: 1 }))));
  expect(buildReport(new SizeModel(workload, undefined, 'weight')).goals[2].row.size).toBe(0.375);
});

test('bad weights, and a cache that has none, are clear errors', () => {
  expect(() => lruHitsByWeight(['a'], [Number.NaN], [1])).toThrow(
    'Each of weights must be a number ≥ 0; got NaN',
  );
  expect(() => lruHitsByWeight(['a', 'b'], [1], [1])).toThrow('2 keys and 1 weights');
  const trace = recordTrace(new LruCache({ name: 'plain' })).stop();
  expect(() => predictHitsByWeight(trace, 'plain', [1])).toThrow('has no maxWeight');
});
