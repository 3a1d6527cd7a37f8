import * as fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { observe } from '../adapters/index.js';
import { collectWorkload } from '../analysis/sizing/collect-workload.js';
import { runToEnd } from '../analysis/sizing/run-to-end.js';
import { SizeModel } from '../analysis/sizing/size-model.js';
import { buildReport, findGoalSizes } from '../analysis/sizing/sizing-report.js';
import { LruCache, memoize } from '../index.js';
import {
  lruHits,
  parseTrace,
  predictHits,
  recordTrace,
  serializeAccessIds,
  serializeTrace,
} from './index.js';
import { getTraceContent } from './trace.js';

afterEach(() => vi.useRealTimers());

function partitions(maxSize) {
  const p = memoize(
    (n) => {
      let sum = n === 0 ? 1 : 0;
      for (let k = 1; (k * (3 * k - 1)) / 2 <= n; k++) {
        for (const step of [(k * (3 * k - 1)) / 2, (k * (3 * k + 1)) / 2]) {
          if (step <= n) sum += (k % 2 ? 1 : -1) * p(n - step);
        }
      }
      return sum;
    },
    { name: 'p', maxSize },
  );
  return p;
}

function record(caches, run) {
  const recording = recordTrace(caches);
  run();
  return recording.stop();
}

function createModel(trace) {
  const { timeline } = getTraceContent(trace);
  return new SizeModel(runToEnd(collectWorkload(timeline, timeline.caches.get(1))));
}

const buildTraceReport = (trace) => buildReport(createModel(trace));

const toExactPrediction = (size, { hits, misses }) => ({ size, hits, misses, accuracy: 'exact' });
const getOrSet = (cache, key) => cache.get(key) ?? cache.set(key, 1);

test('p(40) recorded at maxSize 32 gives the 122 misses that it has at 24, also from a shared file', async () => {
  const [p, real] = [partitions(32), partitions(24)];
  const trace = record(p, () => p(40));
  real(40);
  expect(real.cacheInfo().misses).toBe(122);
  const shared = await parseTrace(serializeTrace(trace, { anonymize: true }));
  for (const item of [trace, shared]) {
    expect(predictHits(item, 'p', [24, 32])).toEqual([
      toExactPrediction(24, real.cacheInfo()),
      toExactPrediction(32, { hits: 466, misses: 99 }),
    ]);
  }
});

test('mutual recursion with throws, pins, puts, refreshes and clears is predicted exactly', async () => {
  const operation = fc.tuple(
    fc.constantFrom('call', 'call', 'call', 'other', 'put', 'refresh', 'clear'),
    fc.nat(11),
  );
  function program(maxSize, operations) {
    const attempt = (call) => {
      try {
        call();
      } catch {}
    };
    const leaf = memoize((n) => n, { maxSize: 2 });
    const b = memoize((n) => (n < 2 ? leaf(n) : a(n - 2) + b(n - 1)), { name: 'b', maxSize: 3 });
    const a = memoize(
      (n) => {
        for (const m of [n - 1, n - 3]) if (m >= 0) attempt(() => (m % 2 ? b(m) : a(m)));
        if (n === 5) throw new Error('five');
        return n;
      },
      { name: 'a', maxSize, initial: [[[0], 0]] },
    );
    const act = { call: a, other: b, put: (n) => a.cachePut(1, n), refresh: (n) => a.cacheRefresh(n + 1) };
    const totals = { hits: 0, misses: 0 };
    const clear = () => {
      for (const count of ['hits', 'misses']) totals[count] += a.cacheInfo()[count];
      a.cacheClear();
    };
    const trace = record([a, b, leaf], () => {
      for (const [name, n] of operations) attempt(() => (act[name] ?? clear)(n));
    });
    clear();
    return { trace, totals };
  }
  let exact = 0;
  await fc.assert(
    fc.property(
      fc.array(operation, { minLength: 1 }),
      fc.integer({ min: 1, max: 8 }),
      fc.nat(8),
      (operations, size, other) => {
        const [predicted] = predictHits(program(size, operations).trace, 'a', [other]);
        if (predicted.accuracy !== 'exact') return;
        exact++;
        expect(predicted).toEqual(toExactPrediction(other, program(other, operations).totals));
      },
    ),
    { seed: 4, numRuns: 200 },
  );
  expect(exact).toBeGreaterThan(140);
});

test('a recursion that grows exponentially stops at the work limit, and is marked unfinished', () => {
  const fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)), { name: 'fib' });
  const trace = record(fib, () => fib(90));
  const [one, three] = predictHits(trace, 'fib', [1, 3]);
  expect(one.accuracy).toBe('unfinished');
  expect(three).toEqual(toExactPrediction(3, { hits: 88, misses: 91 }));
  expect(buildTraceReport(trace).goals.map(({ row }) => row.size)).toEqual([3, 3, 3]);
});

test('a recursion recorded midway is an estimate, except at the size that ran', () => {
  const p = partitions(32);
  p(20);
  const trace = record(p, () => p(40));
  expect(predictHits(trace, 'p', [24, 32]).map((item) => item.accuracy)).toEqual(['estimate', 'exact']);
});

test('a cache with puts and clears, recorded from any point, is predicted exactly wherever it says so', async () => {
  const operations = fc.array(fc.tuple(fc.nat(19), fc.nat(9)), { maxLength: 80, size: 'max' });
  function program(maxSize, before, during) {
    const cache = new LruCache({ name: 'c', maxSize });
    const totals = { hits: 0, misses: 0 };
    const run = ([what, key]) => {
      if (what === 0) return cache.clear();
      if (what < 4) return cache.set(key, 1);
      totals[cache.has(key) ? 'hits' : 'misses']++;
      getOrSet(cache, key);
    };
    before.forEach(run);
    totals.hits = totals.misses = 0;
    return { trace: record(cache, () => during.forEach(run)), totals };
  }
  await fc.assert(
    fc.property(
      operations,
      operations,
      fc.integer({ min: 1, max: 9 }),
      fc.nat(11),
      (before, during, size, other) => {
        const [predicted] = predictHits(program(size, before, during).trace, 'c', [other]);
        if (other > size && before.length > 0 && predicted.accuracy === 'estimate') return;
        expect(predicted).toEqual(toExactPrediction(other, program(other, before, during).totals));
      },
    ),
    { seed: 4, numRuns: 300 },
  );
});

test("a hand-written LRU's delete and put is a move", () => {
  const map = observe(new Map(), { name: 'map' });
  const keys = [1, 2, 1, 3, 4, 1, 2, 2, 3, 1];
  const trace = record(map, () => {
    for (const key of keys) {
      if (map.get(key)) map.delete(key);
      map.set(key, true);
      if (map.size > 2) map.delete(map.keys().next().value);
    }
  });
  expect(predictHits(trace, 'map', [1, 2, 3, 4]).map(({ hits }) => hits)).toEqual(
    lruHits(keys, [1, 2, 3, 4]),
  );
});

test.each([
  ['deletes', {}, (cache) => cache.delete(3)],
  ['expiry', { ttl: 50 }, () => vi.advanceTimersByTime(60)],
  ['no-puts', {}, (cache) => cache.get(1)],
  ['late-puts', {}, (cache) => [cache.get(8), cache.get(3), cache.set(8, 1)]],
])('%s make the predictions estimates', (caveat, options, interfere) => {
  vi.useFakeTimers();
  const cache = new LruCache({ name: 'c', maxSize: 2, ...options });
  const trace = record(cache, () => {
    for (const key of [1, 2, 3]) getOrSet(cache, key);
    interfere(cache);
    getOrSet(cache, 3);
  });
  expect(buildTraceReport(trace).caveats).toEqual([caveat]);
  expect(predictHits(trace, 'c', [5])[0].accuracy).toBe('estimate');
});

test('a history that ends between a miss and its put is still exact', () => {
  const cache = new LruCache({ name: 'c', maxSize: 1 });
  const trace = record(cache, () => [getOrSet(cache, 1), getOrSet(cache, 2), cache.get(1)]);
  expect(predictHits(trace, 'c', [2])).toEqual([toExactPrediction(2, { hits: 1, misses: 2 })]);
});

test('calls after an await make the predictions estimates', async () => {
  const fib = memoize(async (n) => (n < 2 ? n : (await fib(n - 1)) + (await fib(n - 2))), { name: 'fib' });
  const recording = recordTrace(fib);
  await fib(6);
  expect(buildTraceReport(recording.stop()).caveats).toContain('async');
});

const REFUSING = {
  plain: () => (key) => key,
  async: () => async (key) => key,
  recursive: (self) => (key) => {
    if (key > 2) for (const next of [key - 2, key >> 1]) self()(next);
    return key;
  },
};

test.each(Object.keys(REFUSING))('results that cacheIf rejects are predicted exactly: %s', async (style) => {
  async function program(maxSize, keys) {
    const f = memoize(
      REFUSING[style](() => f),
      { name: 'f', maxSize, cacheIf: (value) => value % 4 !== 0 },
    );
    const recording = recordTrace(f);
    for (const key of keys) await f(key);
    return { trace: recording.stop(), info: f.cacheInfo() };
  }
  const keys = fc.array(fc.nat(11), { minLength: 1, maxLength: 60, size: 'max' });
  // At size 0 a promise has no entry, so its result is never checked.
  const sizes = fc.integer({ min: style === 'async' ? 1 : 0, max: 12 });
  await fc.assert(
    fc.asyncProperty(keys, sizes, fc.nat(12), async (keys, size, other) => {
      const [predicted] = predictHits((await program(size, keys)).trace, 'f', [other]);
      expect(predicted).toEqual(toExactPrediction(other, (await program(other, keys)).info));
    }),
    { seed: 5, numRuns: 150 },
  );
});

test('a cacheIf whose result varies for a key makes the predictions estimates', async () => {
  let runs = 0;
  const f = memoize(async () => runs++, { name: 'f', maxSize: 1, cacheIf: (run) => run !== 2 });
  const recording = recordTrace(f);
  for (const key of [1, 2, 1]) await f(key);
  expect(buildTraceReport(recording.stop()).caveats).toEqual(['refusals']);
});

test('promises that cacheIf rejects while they overlap make the predictions estimates', async () => {
  const f = memoize(async (key) => key, { name: 'f', maxSize: 2, cacheIf: (key) => key % 2 });
  const recording = recordTrace(f);
  await Promise.all([1, 2, 3, 4].map((key) => f(key)));
  expect(buildTraceReport(recording.stop()).caveats).toContain('refusals');
});

test('a deleted entry frees capacity for the next', async () => {
  const operations = fc.array(fc.tuple(fc.nat(19), fc.nat(9)), { maxLength: 80, size: 'max' });
  function program(maxSize, steps) {
    const cache = new LruCache({ name: 'c', maxSize });
    let hits = 0;
    const trace = record(cache, () => {
      for (const [what, key] of steps) {
        if (what === 0) cache.clear();
        else if (what < 6) cache.delete(key);
        else {
          if (cache.has(key)) hits++;
          getOrSet(cache, key);
        }
      }
    });
    return { trace, hits };
  }
  await fc.assert(
    fc.property(operations, fc.nat(10), (steps, size) => {
      expect(predictHits(program(10, steps).trace, 'c', [size])[0].hits).toBe(program(size, steps).hits);
    }),
    { seed: 6, numRuns: 200 },
  );
});

test('each goal is the smallest size that reaches its ratio of the possible hits', () => {
  const keys = Array.from({ length: 30_000 }, (_, index) =>
    Math.floor(((Math.sin(index) * 1e4) % 1) ** 2 * 5000),
  );
  const cache = new LruCache({ name: 'c', maxSize: 300 });
  const { goals, present, ceiling, caveats } = buildTraceReport(
    record(cache, () => keys.map((key) => getOrSet(cache, key))),
  );
  expect([present.hits, ceiling.misses, caveats]).toEqual([cache.info().hits, new Set(keys).size, []]);
  expect(goals.map(({ ratio }) => ratio)).toEqual([0.9, 0.95, 0.99]);
  for (const { ratio, row } of goals) {
    const [below, index] = lruHits(keys, [row.size - 1, row.size]);
    expect(below).toBeLessThan(ratio * ceiling.hits);
    expect(index).toBeGreaterThanOrEqual(ratio * ceiling.hits);
  }
});

test('access ids count from 1, keep look-alike keys apart, and omit pinned hits and refreshes', () => {
  const f = memoize((x) => x, { name: 'f', initial: [[['pin'], 0]] });
  const trace = record(f, () => [f('a'), f({}), f({}), f('pin'), f.cacheRefresh('b'), f('a')]);
  expect(serializeAccessIds(trace, 'f')).toBe('1\n2\n3\n1\n');
});

test('a recursion that thrashes is sized in few steps, with the same goals with and without its curve', () => {
  const pack = memoize(
    (item, room) =>
      item === 30 || room < 0 ? 0 : pack(item + 1, room) + pack(item + 1, room - 1 - ((item * 7) % 12)),
    { maxSize: Infinity },
  );
  const trace = record(pack, () => pack(0, 55));
  const [goalModel, curveModel] = [createModel(trace), createModel(trace)];
  const { goals, curve } = buildReport(curveModel);
  expect(findGoalSizes(goalModel)).toEqual(goals.map(({ ratio, row }) => ({ ratio, size: row.size })));
  expect(curve[0].misses).toBeGreaterThan(100 * goals[0].row.misses);
  expect(goalModel.work).toBeLessThan(1_000_000);
  expect(curveModel.work).toBeLessThan(30_000_000);
});
