import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { callStack } from '../cache/probe.js';
import { memoize } from '../index.js';
import { fileStore } from '../persist/node.js';
import { calls, findings, parseTrace, recordTrace, serializeTrace } from '../trace/index.js';
import { memoized } from './memoized.js';

const deep = (fn, options = {}) => memoize(fn, { stackSafe: true, ...options });

test('f(100000) has the result and the counts of CPython with a large stack, in two runs a call', () => {
  let runs = 0;
  const f = deep((n) => {
    runs++;
    return n < 2 ? n : (f(n - 1) + f(n - 2)) % 1000000007;
  });
  expect(f(100000)).toBe(911435502);
  expect(f.cacheInfo()).toMatchObject({ hits: 99998, misses: 100001, size: 128 });
  expect(runs).toBeLessThanOrEqual(200002);
});

/** A recursion with a Map as its LRU, which notes its own calls. */
function naive(fn, maxSize, name, seen) {
  const entries = new Map();
  const counts = { hits: 0, misses: 0, evictions: 0 };
  const call = (n) => {
    if (seen.calls.length > 6000) seen.isTooLong = true;
    if (seen.isTooLong) return 0;
    const row = { label: `${name}(${n})`, depth: seen.depth, outcome: entries.has(n) ? 'hit' : 'miss' };
    seen.calls.push(row);
    counts[entries.has(n) ? 'hits' : 'misses']++;
    seen.depth++;
    try {
      row.value = entries.has(n) ? entries.get(n) : fn(n);
    } catch (error) {
      throw Object.assign(row, { value: error, threw: true }).value;
    } finally {
      seen.depth--;
    }
    entries.delete(n);
    entries.set(n, row.value);
    if (entries.size > maxSize && entries.delete(entries.keys().next().value) && maxSize) counts.evictions++;
    return row.value;
  };
  return Object.assign(call, { state: () => ({ ...counts, order: [...entries.keys()].reverse() }) });
}

const stepOf = fc.record({
  callee: fc.nat(1),
  back: fc.integer({ min: 1, max: 150 }),
  every: fc.integer({ min: 20, max: 120 }),
  guard: fc.constantFrom('none', 'catch', 'catch and call', 'finally', 'finally returns', 'rethrow'),
});
const bodyOf = fc.record({
  next: stepOf,
  sides: fc.array(stepOf, { maxLength: 3 }),
  throwsAt: fc.option(fc.nat(400)),
  maxSize: fc.constantFrom(0, 1, 2, 3, 7, 64, Infinity),
});

function define({ next, sides, throwsAt }, functions) {
  const callGuarded = ({ callee, guard }, n) => {
    const aside = () => functions[1 - callee](n % 3 === 0 ? 0 : -1);
    let isReturning = false;
    try {
      const value = functions[callee](n);
      isReturning = true;
      return value;
    } catch (error) {
      if (guard === 'catch') return 7;
      if (guard === 'catch and call') return aside() + 1;
      throw guard === 'rethrow' ? error + 1 : error;
    } finally {
      if (guard === 'finally') aside();
      // biome-ignore lint/correctness/noUnsafeFinally: it swallows the exception, as an application may.
      if (guard === 'finally returns' && !isReturning) return 11;
    }
  };
  return (n) => {
    if (n <= 0) return 1;
    let sum = callGuarded(next, n - 1);
    for (const side of sides) if (n % side.every === 0) sum += callGuarded(side, n - side.back);
    if (n === throwsAt) throw n;
    return (sum * 31 + n) % 1009;
  };
}

function getOutcome(run) {
  try {
    return { value: run() };
  } catch (error) {
    return { error };
  }
}

test('results, counts, order and calls are those of the plain recursion, whatever it throws and catches', async () => {
  const roots = fc.array(fc.integer({ min: 150, max: 420 }), { minLength: 1, maxLength: 2 });
  const property = fc.property(fc.tuple(bodyOf, bodyOf), roots, (bodies, roots) => {
    const seen = { calls: [], depth: 0, isTooLong: false };
    const [models, real] = [[], []];
    for (const [index, body] of bodies.entries()) {
      const { maxSize } = body;
      models.push(naive(define(body, models), maxSize, 'fg'[index], seen));
      real.push(deep(define(body, real), { maxSize, name: 'fg'[index] }));
    }
    const expected = roots.map((n) => getOutcome(() => models[0](n)));
    fc.pre(!seen.isTooLong);
    const recording = recordTrace(real);
    expect(roots.map((n) => getOutcome(() => real[0](n)))).toEqual(expected);
    expect(JSON.stringify([...calls(recording.stop(), 'f')])).toBe(JSON.stringify(seen.calls));
    for (const [index, fn] of real.entries()) {
      const order = fn.cacheExport().map(({ args }) => args[0]);
      expect({ ...fn.cacheInfo(), order }).toMatchObject(models[index].state());
    }
    expect(callStack.depth).toBe(0);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
}, 30_000);

test('an error from the bottom reaches the top as it is, and nothing is stored', () => {
  const error = new Error('bottom');
  const f = deep((n) => {
    if (n === 0) throw error;
    return f(n - 1);
  });
  expect(getOutcome(() => f(20000)).error).toBe(error);
  expect(f.cacheInfo()).toMatchObject({ misses: 20001, size: 0 });
});

test('a call with many deep calls under it is not run again for each', () => {
  let runs = 0;
  const f = deep((row, n) => {
    if (row >= 0) return n === 0 ? 1 : f(row, n - 1);
    runs++;
    return Array.from({ length: 200 }, (_, index) => f(index, 120)).reduce((a, b) => a + b);
  });
  expect(f(-1, 0)).toBe(200);
  expect(runs).toBeLessThan(20);
});

test.each(['identity', 'structural', 'weak', ({ n }) => n])('arguments may be new objects: %s', (key) => {
  const sum = deep(({ n }) => (n === 0 ? 0 : n + sum({ n: n - 1 })), { key });
  expect(sum({ n: 6000 })).toBe(18003000);
  expect(sum.cacheInfo()).toMatchObject({ hits: 0, misses: 6001 });
});

test('the trace file of a deep recursion opens with each call once', async () => {
  const f = deep((n) => (n === 0 ? 0 : f(n - 1) + 1), { name: 'f' });
  const recording = recordTrace(f);
  f(10000);
  const trace = await parseTrace(serializeTrace(recording.stop()));
  const listed = [...calls(trace, 'f')];
  expect(listed.length).toBe(10001);
  expect(listed.every(({ depth, value }, index) => depth === index && value === 10000 - index)).toBe(true);
  expect(findings(trace)).toEqual([]);
});

describe('a recursion that cannot end', () => {
  test('names its cycle, has the finding, and leaves the function usable', () => {
    const f = deep((n) => (n === 0 ? 0 : f(n > 7 ? n - 1 : (2 * n) % 7)), { name: 'f' });
    const recording = recordTrace(f);
    expect(() => f(1)).toThrow(/^Infinite recursion: f\(1\) → f\(2\) → f\(4\) → f\(1\)\./);
    expect(findings(recording.stop())).toMatchObject([{ kind: 'cycle' }]);
    expect(f(5000)).toBe(0);
  });

  test('is found where the cycle is long, runs through two functions, or has new objects', () => {
    const f = deep((n) => g((n + 1) % 3000), { name: 'f' });
    const g = deep((n) => f(n), { name: 'g' });
    expect(() => f(0)).toThrow(/f\(0\) → g\(1\) → f\(1\).* → … → f\(0\)/);
    const walk = deep(({ at: index }) => walk({ at: (index + 1) % 2 }), { key: 'structural' });
    expect(() => walk({ at: 0 })).toThrow(RangeError);
  });
});

test('a function that makes other calls when it runs again gets an error, and no wrong result', () => {
  const visited = new Set();
  const count = deep((n) => (n === 0 || visited.has(n) ? 0 : visited.add(n) && count(n - 1) + 1), {
    name: 'count',
  });
  expect(() => count(5000)).toThrow(/count is stackSafe, so it must be pure/);
  expect(count.cacheInfo().size).toBeLessThan(101);
  let ticket = 0;
  const numbered = deep((n) => (n === 0 ? 0 : numbered(n - 1, ticket++)));
  expect(() => numbered(5000)).toThrow(/must be pure/);
});

test('an async function is rejected, and one that returns promises leaves no stray rejection', async () => {
  expect(() => deep(async function load() {})).toThrow(/load is async and cannot be stackSafe/);
  const f = deep((n) => new Promise((resolve) => resolve(n === 0 ? 0 : f(n - 1).then((sum) => sum + 1))));
  expect(await f(5000)).toBe(5000);
});

test.each([1, 2, 128])('with a plain memoized function between, results are right: maxSize %i', (maxSize) => {
  const f = deep(({ n }) => (n < 2 ? n : (g(n % 2) + f({ n: -n }) + g(n - 1)) % 997), { maxSize: 0 });
  const g = memoize((n) => f({ n }), { maxSize });
  let expected = 1;
  for (let n = 2; n <= 6000; n++) expected = (((n % 2) - n + expected) % 997) + 0;
  expect(f({ n: 6000 })).toBe(expected);
});

test('with a plain memoized function between, the call tree has each stack-safe call once', () => {
  const f = deep((n) => (n === 0 ? 0 : g(n - 1) + 1), { name: 'f' });
  const g = memoize((n) => f(n), { name: 'g' });
  const recording = recordTrace([f, g]);
  f(300);
  const own = [...calls(recording.stop(), 'f')].filter(({ label }) => label.startsWith('f'));
  expect(own.map(({ depth, value }) => [depth, value])).toEqual(
    Array.from({ length: 301 }, (_, index) => [index * 2, 300 - index]),
  );
});

test('entries that expire meanwhile are computed once, and callbacks may call the function', () => {
  const f = deep((n) => (n <= 0 ? 0 : f(n - 1) + 1), { ttl: 0.001, initial: [[[0], 5]] });
  expect(f(6000)).toBe(6005);
  expect(f.cacheInfo()).toMatchObject({ hits: 1, misses: 6000 });
  const weighed = deep((n) => (n === 0 ? 0 : weighed(n - 1) + 1), {
    weigh: (n) => (n === 200 ? f(-1) + f(7000) : 1),
  });
  expect(weighed(400)).toBe(400);
});

test('a store gets each result, and a later run starts from them', async () => {
  const directory = mkdtempSync(join(tmpdir(), 'lru-lens-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const make = () => {
    const f = deep((n) => (n === 0 ? 0 : f(n - 1) + 1), {
      name: 'f',
      maxSize: 4,
      store: fileStore(directory),
    });
    return f;
  };
  const first = make();
  first(250);
  await first.cacheFlush();
  fileStore(directory).disconnect();
  const second = make();
  expect(second(500)).toBe(500);
  expect(second.cacheInfo()).toMatchObject({ hits: 1, misses: 250 });
  await second.cacheFlush();
});

test('a method keeps its this, and cacheRefresh goes as deep', () => {
  class Chain {
    constructor(step) {
      this.step = step;
    }
    length(n) {
      return n === 0 ? 0 : this.step + this.length(n - 1);
    }
  }
  const descriptor = Object.getOwnPropertyDescriptor(Chain.prototype, 'length');
  Object.defineProperty(
    Chain.prototype,
    'length',
    memoized({ stackSafe: true })(Chain.prototype, 'length', descriptor),
  );
  expect([new Chain(1).length(6000), new Chain(2).length(6000)]).toEqual([6000, 12000]);
  const f = deep((n) => (n === 0 ? 0 : f(n - 1) + 1));
  expect(f.cacheRefresh(6000)).toBe(6000);
});
