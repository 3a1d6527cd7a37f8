import * as fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { hasSharedTraces, readExpectedHits, readSharedTraceKeys } from '../trace/fixtures/shared-traces.js';
import { collectUntil } from './fixtures/collect.js';
import { NaiveLru } from './fixtures/naive-lru.js';
import { LruCache } from './lru-cache.js';
import { targets } from './registry.js';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

function createFilledCache(maxSize, keys, options = {}) {
  const cache = new LruCache({ maxSize, ...options });
  for (const key of keys) cache.set(key, `${key}!`);
  return cache;
}

test('equals a naive model after any operations', async () => {
  const odd = [0, -0, Number.NaN, '1', 1n, 1.5, 2 ** 31, -(2 ** 31), undefined, null, '', {}, {}, Symbol()];
  odd.push(1n << 64n, 2n << 64n, -(1n << 64n), 20_001);
  const long = [300, 20_000].flatMap((length) => ['a', 'b', 'c'].map((end) => 'x'.repeat(length) + end));
  const key = fc.oneof(
    fc.integer({ min: -3, max: 40 }),
    fc.integer({ min: 0, max: 40 }).map((n) => `k${n}`),
    fc.constantFrom(...odd, ...long),
  );
  const size = fc.constantFrom(0, 1, 2, 3, 7, 20, Infinity);
  const operation = fc.oneof(
    { weight: 20, arbitrary: fc.tuple(fc.constant('set'), key, fc.option(fc.nat(), { nil: undefined })) },
    { weight: 15, arbitrary: fc.tuple(fc.constantFrom('get', 'get', 'delete'), key) },
    { weight: 2, arbitrary: fc.tuple(fc.constant('resize'), size) },
    { weight: 1, arbitrary: fc.tuple(fc.constant('clear')) },
  );
  await fc.assert(
    fc.property(size, fc.array(operation, { maxLength: 200, size: 'max' }), (maxSize, operations) => {
      const evicted = [];
      const cache = new LruCache({ name: 'model', maxSize, onEvict: (...entry) => evicted.push(entry) });
      const model = new NaiveLru(maxSize);
      for (const [method, ...args] of operations) {
        const [actual, expected] = [cache[method](...args), model[method](...args)];
        if (method !== 'set') expect(actual).toBe(expected);
        expect(cache.has(args[0])).toBe(model.find(args[0]) !== undefined);
      }
      expect([...cache].map(([key, value]) => ({ key, value, hits: cache.hitCount(key) }))).toEqual(
        model.entries,
      );
      expect(cache.info()).toEqual(model.info());
      expect(evicted).toEqual(model.evicted);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test.skipIf(!hasSharedTraces)('gets the hits of functools.lru_cache on real traces', () => {
  for (const [name, { lru }] of Object.entries(readExpectedHits())) {
    const text = readSharedTraceKeys(name);
    for (const keys of [text, text.map(Number)]) {
      for (const [maxSize, hits] of Object.entries(lru)) {
        const cache = new LruCache({ name, maxSize: Number(maxSize) });
        for (const key of keys) if (cache.get(key) === undefined) cache.set(key, true);
        expect(cache.info().hits, `${name} at ${maxSize}`).toBe(hits);
      }
    }
  }
});

test.each([
  [2.5, '2.5'],
  [-1, '-1'],
  [Number.NaN, 'NaN'],
  ['10', '"10"'],
  [null, 'null'],
  [10n, 'a value of type bigint'],
])('a maxSize of %s is rejected, and a rejected resize changes nothing', (maxSize, formatted) => {
  const message = `maxSize must be an integer ≥ 0 or Infinity; got ${formatted}`;
  expect(() => new LruCache({ maxSize })).toThrow(message);
  const cache = createFilledCache(3, [1, 2, 3]);
  expect(() => cache.resize(maxSize)).toThrow(message);
  expect(cache.info()).toMatchObject({ size: 3, maxSize: 3 });
});

test('other bad options are named', () => {
  expect(() => new LruCache(10)).toThrow('options must be an object; got 10');
  expect(() => new LruCache({ ttl: 0 })).toThrow('ttl must be a number of milliseconds > 0; got 0');
  expect(() => new LruCache({ name: 3 })).toThrow('name must be a string; got 3');
  expect(() => new LruCache({ onEvict: 'x' })).toThrow('onEvict must be a function; got "x"');
});

test('a huge maxSize allocates only what is used', () => {
  const cache = createFilledCache(Number.MAX_SAFE_INTEGER, [1, 2]);
  expect([...cache.keys()]).toEqual([2, 1]);
  expect(targets.get(cache).table.keys.length).toBeLessThan(10);
});

test('a large cache finds its keys through growth and eviction', () => {
  const keys = Array.from({ length: 60_000 }, (_, n) => (n % 3 ? n - 20_000 : `k${n}`));
  const cache = createFilledCache(40_000, keys);
  expect([keys.findIndex((key) => cache.has(key)), keys.filter((key) => cache.has(key)).length]).toEqual([
    20_000, 40_000,
  ]);
});

test('peek, has and hitCount count nothing and move nothing', () => {
  const cache = createFilledCache(3, ['a', 'b']);
  expect([cache.peek('a'), cache.has('a'), cache.hitCount('a'), cache.peek('z')]).toEqual([
    'a!',
    true,
    0,
    undefined,
  ]);
  expect([...cache.values()]).toEqual(['b!', 'a!']);
  expect(cache.info()).toMatchObject({ hits: 0, misses: 0 });
});

test('a cache without a name is named for where it was made', () => {
  expect(targets.get(new LruCache()).metadata.name).toMatch(/^lru-cache\.test\.ts:\d+$/);
});

test('iteration skips what was deleted, and ends although the loop reorders and adds', () => {
  const cache = createFilledCache(10, [1, 2, 3, 4, 5]);
  const seen = [];
  for (const key of cache.keys()) {
    seen.push(key);
    cache.delete(key - 1);
    cache.get(key);
    cache.set(key + 100, '');
  }
  expect(seen).toEqual([5, 3, 1]);
  expect([...cache.keys()]).toEqual([101, 1, 103, 3, 105, 5]);
});

test('iterators keep the order of their first step, through any changes between steps', async () => {
  const step = fc.tuple(
    fc.constantFrom('get', 'set', 'set', 'delete', 'open', 'next', 'next', 'next', 'clear'),
    fc.nat(11),
  );
  const property = fc.property(fc.array(step, { maxLength: 80, size: 'max' }), (steps) => {
    const [cache, model] = [new LruCache({ name: 'walked', maxSize: 8 }), new NaiveLru(8)];
    function* getModelKeys() {
      for (const { key } of [...model.entries]) if (model.find(key)) yield key;
    }
    for (const target of [cache, model]) for (let key = 0; key < 8; key++) target.set(key, 0);
    const walks = [[cache.keys(), getModelKeys()]];
    for (const [method, n] of steps) {
      const [real, naive] = walks[n % walks.length];
      if (method === 'open') walks.push([cache.keys(), getModelKeys()]);
      else if (method === 'next') expect(real.next()).toEqual(naive.next());
      else if (method !== 'clear' || n === 0) for (const target of [cache, model]) target[method](n, 0);
    }
    for (const [real, naive] of walks) expect([...real]).toEqual([...naive]);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

describe('callbacks', () => {
  test('onEvict sees a finished operation, and may use the cache', () => {
    const seen = [];
    const cache = createFilledCache(2, ['a', 'b'], {
      onEvict(key) {
        seen.push([key, [...cache.keys()]]);
        if (key === 'a') cache.set('again', 1);
      },
    });
    cache.set('c', 1);
    expect(seen).toEqual([
      ['a', ['c', 'b']],
      ['b', ['again', 'c']],
    ]);
  });

  test('when onEvict throws, every eviction is still reported and the list is consistent', () => {
    const seen = [];
    const onEvict = (key) => {
      seen.push(key);
      throw new Error(`no ${key}`);
    };
    const cache = createFilledCache(3, [1, 2, 3], { onEvict });
    expect(() => cache.resize(1)).toThrow('no 1');
    expect(() => cache.set(4, '')).toThrow('no 3');
    expect(seen).toEqual([1, 2, 3]);
    expect([...cache.keys()]).toEqual([4]);
  });

  test('a subscriber gets each event in order until it unsubscribes', () => {
    const cache = new LruCache({ maxSize: 1 });
    const events = [];
    const unsubscribe = cache.subscribe((event) => events.push(event));
    cache.set('a', 1).get('a');
    cache.get('b');
    cache.set('b', 2).delete('b');
    cache.resize(4);
    cache.clear();
    unsubscribe();
    cache.get('a');
    expect(events).toEqual(
      [
        { type: 'put', key: 'a', value: 1 },
        { type: 'hit', key: 'a', value: 1 },
        { type: 'miss', key: 'b' },
        { type: 'eviction', key: 'a', value: 1 },
        { type: 'put', key: 'b', value: 2 },
        { type: 'delete', key: 'b', value: 2 },
        { type: 'resize', maxSize: 4 },
        { type: 'clear' },
      ].map((event, sequence) => ({ ...event, sequence })),
    );
  });

  test('a subscriber that throws or clears does not change what the operation returns', () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const cache = createFilledCache(2, ['a']);
    cache.subscribe(({ type }) => {
      if (type !== 'hit') return;
      cache.clear();
      throw new Error('oops');
    });
    expect(cache.get('a')).toBe('a!');
    expect(cache.size).toBe(0);
    expect(logged).toHaveBeenCalledOnce();
  });
});

describe('ttl', () => {
  test('each entry expires on its own clock, with no timer, and a hit does not extend it', () => {
    vi.useFakeTimers();
    const year = 365 * 86_400_000;
    const cache = createFilledCache(5, ['a'], { ttl: year });
    vi.advanceTimersByTime(year - 1);
    cache.set('b', 2);
    expect(cache.get('a')).toBe('a!');
    vi.advanceTimersByTime(1);
    expect([cache.get('a'), cache.get('b')]).toEqual([undefined, 2]);
    expect(cache.info()).toMatchObject({ hits: 2, misses: 1, evictions: 0, size: 1 });
    expect(vi.getTimerCount()).toBe(0);
  });

  test('writes reclaim what has expired, also behind an entry that never does', () => {
    vi.useFakeTimers();
    const [plain, blocked] = [0, 1].map(() => new LruCache({ maxSize: Infinity, ttl: 10 }));
    blocked.set('for ever', 1, { ttl: Infinity });
    for (let key = 0; key < 5000; key++) {
      vi.setSystemTime(Date.now() + 1);
      for (const cache of [plain, blocked]) cache.set(key, key);
    }
    expect(plain.size).toBe(10);
    expect(blocked.size).toBe(11);
    expect([blocked.peek('for ever'), blocked.info().evictions]).toEqual([1, 0]);
  });

  test('removing an expired entry to fit a new one is no eviction', () => {
    vi.useFakeTimers();
    const onEvict = vi.fn();
    const cache = createFilledCache(1, ['a'], { ttl: 10, onEvict });
    vi.advanceTimersByTime(10);
    cache.set('b', 1);
    expect(cache.info().evictions).toBe(0);
    expect(onEvict).not.toHaveBeenCalled();
  });
});

test('evicted keys and values, and a dropped cache, can be collected', async () => {
  const kept = new LruCache({ maxSize: 1 });
  const refs = (() => {
    const [key, value, dropped] = [{}, {}, new LruCache()];
    kept.set(key, value).set('next', 1);
    return [key, value, targets.get(dropped)].map((target) => new WeakRef(target));
  })();
  expect(await collectUntil(() => refs.every((ref) => ref.deref() === undefined))).toBe(true);
  expect(kept.size).toBe(1);
});
