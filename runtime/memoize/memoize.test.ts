import * as fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { NaiveLru } from '../cache/fixtures/naive-lru.js';
import { memoize } from '../index.js';
import { addToHash } from './identity.js';

function fibonacci(options) {
  const fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)), options);
  return fib;
}

function partitions(maxSize) {
  const p = memoize(
    (n) => {
      if (n === 0) return 1;
      let sum = 0;
      for (let k = 1; (k * (3 * k - 1)) / 2 <= n; k++) {
        for (const step of [(k * (3 * k - 1)) / 2, (k * (3 * k + 1)) / 2]) {
          if (step <= n) sum += (k % 2 ? 1 : -1) * p(n - step);
        }
      }
      return sum;
    },
    { maxSize },
  );
  return p;
}

describe("gives the figures of CPython's functools.lru_cache", () => {
  test.each([
    [3, 18, 21],
    [2, 344, 1657],
    [0, 0, 21_891],
  ])('fib(20) at maxSize %i', (maxSize, hits, misses) => {
    const fib = fibonacci({ maxSize });
    expect(fib(20)).toBe(6765);
    expect(fib.cacheInfo()).toMatchObject({ hits, misses, size: maxSize });
  });

  test.each([
    [100, Infinity, 190_569_292, 904, 101],
    [40, 32, 37_338, 466, 99],
  ])('p(%i) at maxSize %d', (n, maxSize, result, hits, misses) => {
    const p = partitions(maxSize);
    expect(p(n)).toBe(result);
    expect(p.cacheInfo()).toMatchObject({ hits, misses });
  });

  test('a call that stores its own key by recursion leaves that entry where it is', () => {
    let again = true;
    const f = memoize((n) => {
      if (n !== 1 || !again) return 'inner';
      again = false;
      f(1);
      f(2);
      return 'outer';
    });
    expect(f(1)).toBe('outer');
    expect(f.cacheExport().map(({ args, value }) => [args[0], value])).toEqual([
      [2, 'inner'],
      [1, 'inner'],
    ]);
  });
});

test('equals a naive model call for call, with recursion, in every key mode', async () => {
  const pool = [
    0,
    -0,
    1,
    '1',
    1n,
    1.5,
    Number.NaN,
    null,
    undefined,
    true,
    'a,b',
    Symbol('s'),
    Symbol.for('s'),
  ];
  pool.push(new (class {})(), () => {});
  const call = fc.array(fc.nat(pool.length - 1), { maxLength: 5 });
  const methods = [
    'call',
    'call',
    'call',
    'cachePut',
    'cachePeek',
    'cacheDelete',
    'cacheRefresh',
    'cacheResize',
  ];
  const steps = fc.array(fc.tuple(fc.constantFrom(...methods, 'cacheClear'), fc.nat(7)), { size: 'medium' });
  const mode = fc.constantFrom('identity', 'structural', 'weak');
  const property = fc.property(
    fc.array(call, { minLength: 8, maxLength: 8 }),
    steps,
    mode,
    fc.nat(6),
    (calls, steps, key, maxSize) => {
      const getArguments = (indexes) => indexes.map((index) => pool[index]);
      let runs = 0;
      const f = memoize((...args) => `${args.length > 1 ? f(...args.slice(1)) : ''} ${runs++}`, {
        key,
        maxSize,
      });
      const model = new NaiveLru(maxSize);
      let modelRuns = 0;
      const compute = (indexes) => {
        const value = `${indexes.length > 1 ? modelCall(indexes.slice(1)) : ''} ${modelRuns++}`;
        model.set(indexes.join(), value);
        return value;
      };
      const modelCall = (indexes) => model.get(indexes.join()) ?? compute(indexes);
      for (const [method, n] of steps) {
        const [args, id] = [getArguments(calls[n]), calls[n].join()];
        if (method === 'call') expect(f(...args)).toBe(modelCall(calls[n]));
        if (method === 'cacheRefresh') expect(f.cacheRefresh(...args)).toBe(compute(calls[n]));
        if (method === 'cachePut') expect(f.cachePut('put', ...args)).toBe(model.set(id, 'put'));
        if (method === 'cachePeek') expect(f.cachePeek(...args)).toBe(model.find(id)?.value);
        if (method === 'cacheDelete') expect(f.cacheDelete(...args)).toBe(model.delete(id));
        if (method === 'cacheResize') expect(f.cacheResize(n)).toBe(model.resize(n));
        if (method === 'cacheClear') expect(f.cacheClear()).toBe(model.clear());
        expect(f.cacheInfo()).toEqual(model.info());
      }
      expect(f.cacheExport()).toEqual(
        model.entries.map(({ key, value, hits }) => ({
          args: getArguments(key ? key.split(',') : []),
          value,
          hits,
        })),
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

describe('identity keys', () => {
  test('every argument counts, by Object.is', () => {
    const f = memoize((...args) => args);
    const calls = [
      [],
      [undefined],
      [undefined, undefined],
      [0],
      [-0],
      [1],
      [1n],
      ['1'],
      [Number.NaN],
      [null],
    ];
    calls.push([{}], [{}], [0, 0], [0, -0], ['a,b'], ['a', 'b'], [1, 2, 3], [1, 2, 3, 4], [1, 2, 3, 5]);
    const results = calls.map((args) => f(...args));
    expect(results).toEqual(calls);
    for (const [index, args] of calls.entries()) expect(f(...args)).toBe(results[index]);
    expect(f.cacheInfo()).toMatchObject({ hits: calls.length, misses: calls.length });
  });

  test('calls with the same hash stay apart', () => {
    const f = memoize((...args) => args.join());
    const hash = [1, 2].reduce(addToHash, 2);
    const collidingInteger = ((hash - [7, 0].reduce(addToHash, 2)) << 1) >> 1;
    expect([7, collidingInteger].reduce(addToHash, 2)).toBe(hash);
    for (let round = 0; round < 2; round++) {
      expect([f(1, 2), f(7, collidingInteger), f(hash)]).toEqual(['1,2', `7,${collidingInteger}`, `${hash}`]);
    }
    expect(f.cachePeek(7, collidingInteger)).toBe(`7,${collidingInteger}`);
    expect(f.cacheInfo().hits).toBe(3);
  });
});

test('calls of two integers are found and read back, whichever way each was stored', () => {
  const edges = [0, -0, 1, -1, 2 ** 30 - 1, -(2 ** 30), 2 ** 30, 2 ** 31, 0.5];
  // With the last of these, the pair's hash is its first argument.
  const ownHash = ((5 - [5, 0].reduce(addToHash, 2)) << 1) >> 1;
  const pairs = [...edges.flatMap((a) => edges.map((b) => [a, b])), [5, ownHash]];
  const f = memoize((...args) => args, { maxSize: Infinity });
  for (const step of [f, f, f.cachePeek, f]) expect(pairs.map((pair) => step(...pair))).toEqual(pairs);
  expect(f(5)).toEqual([5]);
  expect(f.cacheExport().map(({ args }) => args)).toEqual([...pairs, [5]].reverse());
  expect(f.cacheInfo()).toMatchObject({ hits: pairs.length * 2, misses: pairs.length + 1 });
});

test("the original's own properties are read and written through", () => {
  const count = Object.assign(() => ++count.runs, { runs: 0, toString: () => 'count', cacheInfo: 'theirs' });
  const f = memoize(count);
  f();
  expect([f.runs, `${f}`, f.cacheInfo().misses]).toEqual([1, 'count', 1]);
  f.runs = 7;
  expect([count.runs, count.cacheInfo]).toEqual([7, 'theirs']);
});

test('a custom key decides which calls share an entry', () => {
  const f = memoize((user) => user.name, { key: (user) => user.id });
  expect([f({ id: 1, name: 'a' }), f({ id: 1, name: 'b' }), f({ id: '1', name: 'c' })]).toEqual([
    'a',
    'a',
    'c',
  ]);
  expect(f.cacheExport()[1]).toEqual({ args: [{ id: 1, name: 'a' }], value: 'a', hits: 1 });
  expect(f.cacheDelete({ id: 1 })).toBe(true);
});

test('undefined is cached, and a throw is not', () => {
  const fn = vi.fn().mockImplementationOnce(() => {
    throw new Error('once');
  });
  const f = memoize(fn);
  expect(() => f(1)).toThrow('once');
  expect(f.cacheInfo().size).toBe(0);
  f(1);
  f(1);
  expect(fn).toHaveBeenCalledTimes(2);
});

test('a revoked Proxy is an argument and a result like any other', () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const f = memoize((value) => value);
  expect([f(proxy), f(proxy), f(proxy, 1), f(proxy, 1)].every((result) => result === proxy)).toBe(true);
  expect(f.cacheInfo().hits).toBe(2);
});

test('initial entries are pinned: outside maxSize, counted as hits, and kept', () => {
  const initial = [
    [[0], 0],
    [[1], 1],
  ];
  const fib = memoize((n) => fib(n - 1) + fib(n - 2), { initial, maxSize: 0 });
  expect(fib(5)).toBe(5);
  expect(fib.cacheInfo()).toEqual({ hits: 8, misses: 7, evictions: 0, size: 0, maxSize: 0 });
  fib.cacheClear();
  expect([fib.cacheDelete(1), fib.cachePeek(1), fib.cacheRefresh(1), fib.cacheExport()]).toEqual([
    false,
    1,
    1,
    [],
  ]);
  fib.cachePut(2, 1);
  expect(fib(5)).toBe(10);
});

test('the name, length and original carry through', () => {
  const add = (a, b) => a + b;
  const f = memoize(add, { ttl: 5 });
  expect([f.name, f.length, f.wrapped]).toEqual(['add', 2, add]);
  f.cacheResize(7);
  expect(f.cacheParameters()).toEqual({ name: 'add', maxSize: 7, key: 'identity', ttl: 5 });
  expect(memoize(() => 1).cacheParameters().name).toMatch(/^memoize\.test\.ts:\d+$/);
});

test('an export is a copy', () => {
  const f = memoize((a, b) => a + b);
  f(1, 2);
  f.cacheExport()[0].args[0] = 9;
  expect(f.cacheExport()).toEqual([{ args: [1, 2], value: 3, hits: 0 }]);
});

test('with no store, it is ready and flushed at once', async () => {
  const f = memoize(Math.abs);
  expect([await f.cacheReady, await f.cacheFlush()]).toEqual([undefined, true]);
});

test.each([
  [{ maxSize: 2.5 }, 'maxSize must be an integer ≥ 0 or Infinity; got 2.5'],
  [{ maxSize: -1 }, 'got -1'],
  [{ maxSize: Number.NaN }, 'got NaN'],
  [{ maxSize: '10' }, 'got "10"'],
  [{ key: 'deep' }, 'key must be "identity", "structural", "weak" or a function; got "deep"'],
  [{ ttl: 0 }, 'ttl must be'],
  [{ name: 5 }, 'name must be a string'],
  [{ initial: [[0, 0]] }, 'initial must be a list of [args, value]'],
  [{ initial: { 0: 0 } }, 'initial must be a list of [args, value]'],
  [{ store: new Map() }, 'store must be from lru-lens/persist'],
  [10, 'options must be an object; got 10'],
])('%j is a clear error', (options, message) => {
  expect(() => memoize(Math.abs, options)).toThrow(message);
});

test('only a function can be memoized', () => {
  expect(() => memoize({ maxSize: 3 })).toThrow('fn must be a function');
});
