import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { setTimeout as delay } from 'node:timers/promises';
import lodashMemoize from 'lodash/memoize.js';
import * as memoize12 from 'memoize';
import * as memoize10 from 'memoize-10';
import * as memoize11 from 'memoize-11';
import * as pMemoize9 from 'p-memoize';
import * as pMemoize8 from 'p-memoize-8';
import QuickLRU from 'quick-lru';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { targets } from '../../cache/registry.js';
import { observe, observeMemoizer } from '../index.js';
import { watchMemoizer } from './index.js';

const require = createRequire(import.meta.url);

afterEach(() => vi.useRealTimers());

/** Runs `scenario` with the library's own memoizer and with the observed one, and returns the equal results. */
async function compareWithUnobserved(memoizer, scenario) {
  const expected = await scenario(memoizer);
  const actual = await scenario(observeMemoizer(memoizer));
  expect(actual).toEqual(expected);
  return actual;
}

describe.each([
  [10, memoize10],
  [11, memoize11],
  [12, memoize12],
])('memoize %i', (_, { default: memoize, memoizeClear, memoizeIsCached }) => {
  test('its timer removes an entry, although the clock has been set back', async () => {
    vi.useFakeTimers();
    const size = await compareWithUnobserved(memoize, (create) => {
      const cache = new Map();
      create((n) => n, { maxAge: 20, cache })(1);
      vi.setSystemTime(Date.now() - 5000);
      vi.advanceTimersByTime(30);
      return cache.size;
    });
    expect(size).toBe(0);
  });

  test('a clear through an unobserved function that shares the cache has the same effect', async () => {
    vi.useFakeTimers();
    await compareWithUnobserved(memoize, (create) => {
      const cache = new Map();
      create((n) => n, { maxAge: 20, cache })(1);
      memoizeClear(memoize((n) => n, { cache }));
      const outcome = [cache.size, vi.getTimerCount()];
      vi.clearAllTimers();
      return outcome;
    });
  });

  test("the cache holds the library's items, and memoizeIsCached is no access", () => {
    const cache = new Map();
    const double = observeMemoizer(memoize)((n) => n * 2, { cache });
    expect([double(1), double(1), memoizeIsCached(double, 1), double(2)]).toEqual([2, 2, true, 4]);
    expect(cache.get(1)).toBe(Map.prototype.get.call(cache, 1));
    expect(cache.get(1).data).toBe(2);
    expect(targets.get(double).info()).toMatchObject({ hits: 1, misses: 2 });
  });

  test('inherited options and a frozen cache work', async () => {
    const results = await compareWithUnobserved(memoize, (create) => [
      [1, 2].map(create((n) => n, Object.create({ cacheKey: () => 'one key' }))),
      [1, 1].map(create((_, index) => index, { cache: Object.freeze(new Map()) })),
    ]);
    expect(results).toEqual([
      [1, 1],
      [0, 0],
    ]);
  });
});

describe.each([
  [8, pMemoize8],
  [9, pMemoize9],
])('p-memoize %i', (_, { default: pMemoize, pMemoizeClear }) => {
  test('a clear through another function reaches a running call as it does unobserved', async () => {
    await compareWithUnobserved(pMemoize, async (create) => {
      const cache = new Map();
      const { promise, resolve } = Promise.withResolvers();
      const running = create(() => promise, { cache })('key');
      await delay(0);
      pMemoizeClear(create(async (key) => key, { cache }));
      resolve('old');
      await running;
      return [...cache];
    });
  });

  test.each([0, 1, 2, 3])(
    'with a clear %i microtasks into a cached call, a run is a miss',
    async (turnCount) => {
      const cache = new Map([[1, 'cached']]);
      const compute = vi.fn(async () => 'computed');
      const load = observeMemoizer(pMemoize)(compute, { cache });
      const calls = [load(1), load(1)];
      for (let iteration = 0; iteration < turnCount; iteration++) await undefined;
      pMemoizeClear(load);
      await Promise.all(calls);
      await delay(0);
      const misses = compute.mock.calls.length;
      expect(targets.get(load).info()).toMatchObject({ hits: 2 - misses, misses });
    },
  );

  test('a cacheKey that sorts its arguments in place has the same effect, and counts stay exact', async () => {
    let load: object | undefined;
    await compareWithUnobserved(pMemoize, async (create) => {
      load = create(async (...args) => args.join(), { cacheKey: (args) => args.sort().join() });
      return [await load(2, 1), await load(1, 2)];
    });
    expect(targets.get(load).info()).toMatchObject({ hits: 1, misses: 1 });
  });

  test('a cache that rejects makes the call reject, and nothing is counted', async () => {
    const cache = { has: () => Promise.reject(new Error('offline')), get() {}, set() {} };
    const load = observeMemoizer(pMemoize)(async (n) => n, { cache });
    await expect(load(1)).rejects.toThrow('offline');
    expect(targets.get(load).info()).toMatchObject({ hits: 0, misses: 0 });
  });
});

test('a cache that backs a memoized function can still be observed', () => {
  const cache = new QuickLRU({ maxSize: 4 });
  const double = observeMemoizer(memoize12.default)((n) => n * 2, { cache });
  observe(cache);
  expect([1, 1, 1].map((n) => double(n))).toEqual([2, 2, 2]);
  expect([double, cache].map((owner) => targets.get(owner).info().hits)).toEqual([2, 2]);
});

test.each([
  ['lodash/memoize', (create) => create((n) => n)(1)],
  ['lodash/memoize', (create) => observe(create((n) => n).cache, { name: 'table' })],
  ['@emotion/memoize', (create) => create((n) => n)('a')],
  ['reselect', (create) => create.createSelector],
])('watching %s leaves the RegExp statics as they were', (specifier, use) => {
  const exported = require(specifier);
  const memoizer = exported.createSelectorCreator ?? exported.default ?? exported;
  /(\d+)-(\w+)/.test('12-ab');
  const site = { name: 'f', place: { file: 'regexp.js', line: 1, column: 1 } };
  use(watchMemoizer(memoizer, undefined, site));
  const captures = [RegExp.$1, RegExp.$2];
  expect(captures).toEqual(['12', 'ab']);
});

test('a level of a lodash recursion gains one frame', () => {
  const countFrames = (create) => {
    const descend = create((n) => (n === 0 ? new Error().stack.split('\n').length : descend(n - 1)));
    const base = descend(0);
    descend.cache.clear();
    return descend(10) - base;
  };
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 200;
  const counts = [lodashMemoize, observeMemoizer(lodashMemoize)].map(countFrames);
  Error.stackTraceLimit = stackTraceLimit;
  expect(counts).toEqual([20, 30]);
});

test.each([
  ["require('lodash/memoize')", '(fail)'],
  ["require('reselect').createSelector", '([(state) => state], fail)'],
])('Node reports an uncaught throw through %s at its own line', (memoizer, args) => {
  const script = `const { observeMemoizer } = require('./runtime/adapters/index.ts');
    function fail() { throw 'boom'; }
    setImmediate(observeMemoizer(${memoizer})${args});`;
  const cwd = new URL('../../..', import.meta.url);
  const { stderr } = spawnSync(process.execPath, ['--import=tsx', '-e', script], { cwd, encoding: 'utf8' });
  expect(stderr).toContain("[eval]:2\n    function fail() { throw 'boom'; }");
});
