import { memoize as toolkitMemoize } from 'es-toolkit';
import * as fc from 'fast-check';
import lodash from 'lodash';
import memoize from 'lodash/memoize.js';
import packaged from 'lodash.memoize';
import { LRUCache } from 'lru-cache';
import memoizerific from 'memoizerific';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import minified from '../../../../node_modules/lodash/lodash.min.js';
import { targets } from '../../../cache/registry.js';
import { CacheTracker } from '../../cache-tracker.js';
import { settle, watch } from '../../fixtures/watch.js';
import { observe, unobserve } from '../../index.js';

const KEYS = [0, 1, '1', 1.5, Number.NaN, true, 'true', null, undefined, '__proto__', 1n, {}, Symbol('s')];

describe.each([
  ['lodash', lodash.memoize],
  ['lodash/memoize', memoize],
  ['lodash.min', minified.memoize],
  ['lodash.memoize', packaged],
])('%s', (_name, memoize) => {
  test('an observed function acts as an unobserved one, and its replay has the same entries', async () => {
    const operations = {
      call: (fn, key) => fn(key),
      callAgain: (fn, key) => [fn(key), fn(key)],
      get: (fn, key) => fn.cache.get(key),
      has: (fn, key) => fn.cache.has(key),
      set: (fn, key, value) => fn.cache.set(key, value) === fn.cache,
      delete: (fn, key) => fn.cache.delete(key),
      clear: (fn, _key, value) => value === 0 && fn.cache.clear(),
      replace: (fn, _key, value) => value === 0 && Reflect.set(fn, 'cache', new memoize.Cache([[1, 'seed']])),
    };
    const key = fc.constantFrom(...KEYS);
    const step = fc.tuple(
      fc.constantFrom(...Object.values(operations)),
      key,
      fc.constantFrom(0, 1, 2, undefined),
    );
    await fc.assert(
      fc.property(fc.array(key), fc.array(step, { maxLength: 50, size: 'max' }), (start, steps) => {
        const [plain, observed] = [0, 0].map((runs) => memoize(() => ++runs));
        for (const argument of start) for (const fn of [plain, observed]) fn(argument);
        const watched = watch(observed);
        for (const [operation, argument, value] of steps) {
          expect(operation(observed, argument, value)).toEqual(operation(plain, argument, value));
          // lodash has no order of its own to compare.
          const keys = watched.target.list().map((entry) => entry.key);
          expect(new Set(keys)).toEqual(new Set(KEYS.filter((known) => plain.cache.has(known))));
          watched.expectEntries(keys.map((known) => [known, plain.cache.get(known)]));
        }
        watched.stop();
      }),
      { seed: 6, numRuns: 30 },
    );
  });

  test('each call is one access, also after the cache is cleared', () => {
    const fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)));
    const watched = watch(fib);
    for (let round = 0; round < 2; round++) {
      fib.cache.clear();
      expect([fib(20), fib(20)]).toEqual([6765, 6765]);
      expect(watched.state()).toMatchObject({ hits: 19, misses: 21 });
    }
  });
});

test('a function is followed into the bounded cache that replaces its own', () => {
  const double = memoize((n) => n * 2);
  const watched = watch(double);
  double.cache = new LRUCache({ max: 2 });
  for (const n of [1, 2, 1, 3]) double(n);
  watched.expectEntries([...double.cache.entries()]);
  expect(watched.state()).toMatchObject({ hits: 1, misses: 3, evictions: 1, maxSize: 2 });
});

test('a WeakMap as the cache is rejected at the start, and ends the observation later', () => {
  const size = memoize((list) => list.length);
  const watched = watch(size);
  size.cache = new WeakMap();
  expect(size([1, 2])).toBe(2);
  expect(watched.events()).toEqual(['gone']);
  expect(() => observe(size)).toThrow('a WeakMap, whose entries cannot be listed');
});

test('a function and its cache are one observation, by either name', () => {
  const double = memoize((n) => n * 2);
  const watched = watch(double.cache);
  observe(double);
  double(1);
  unobserve(double);
  expect(watched.events()).toEqual(['miss 1', 'put 1', 'gone']);
});

test('a cache with no size is not read again after each call', async () => {
  const double = packaged((n) => n * 2);
  watch(double);
  const resync = vi.spyOn(CacheTracker.prototype, 'resync');
  onTestFinished(() => resync.mockRestore());
  for (const n of [1, 1]) double(n);
  await settle();
  expect(resync).not.toHaveBeenCalled();
});

test('memoizerific is left unwatched, with one warning', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const [add] = [1, 2].map(() => observe(memoizerific(10)((a, b) => a + b)));
  expect([add(1, 1), add(1, 2), add(1, 3), targets.has(add)]).toEqual([2, 3, 4, false]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('Use observeMemoizer')]]);
});

test('a function that ignores a new cache is not followed into it, and is not called lodash', () => {
  const double = toolkitMemoize((n) => n * 2);
  const watched = watch(double);
  double(1);
  double.cache = new Map();
  double(1);
  expect(watched.events()).toEqual(['miss 1', 'put 1', 'hit 1 IN_PLACE']);
  expect(watched.target.metadata.library).toBe('Map');
});
