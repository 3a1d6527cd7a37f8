import * as fc from 'fast-check';
import { memoize } from 'micro-memoize';
import { afterEach, expect, test, vi } from 'vitest';
import { CallKey } from '../../../../cache/call-key.js';
import { attempt, settle, watch } from '../../../fixtures/watch.js';

afterEach(() => vi.useRealTimers());

const ownEntries = (fn) => fn.cache.snapshot.entries.map(([args, value]) => [new CallKey(0, args), value]);

test('an observed function acts as an unobserved one, and its replay equals its own snapshot', async () => {
  vi.useFakeTimers();
  const settings = fc.record({
    maxSize: fc.constantFrom(0, 1, 2, 4),
    more: fc.constantFrom(
      {},
      { maxArgs: 1 },
      { serialize: true },
      { expires: 30 },
      { forceUpdate: ([a]) => a === 1 },
    ),
    reenters: fc.boolean(),
  });
  const operations = {
    call: (fn, args) => fn(...args),
    callTwice: (fn, args) => [fn(...args), fn(...args)],
    get: (fn, args) => fn.cache.get(args),
    has: (fn, args) => fn.cache.has(args),
    set: (fn, args, value) => fn.cache.set(args, value),
    delete: (fn, args, value) => fn.cache.delete(args, value === 0 ? 'evicted' : undefined),
    clear: (fn, _args, value) => value === 0 && fn.cache.clear(),
    wait: () => undefined,
  };
  const step = fc.tuple(
    fc.constantFrom(...Object.keys(operations)),
    fc.array(fc.nat(3), { maxLength: 2 }),
    fc.nat(3),
  );
  await fc.assert(
    fc.property(
      settings,
      fc.array(step, { maxLength: 50, size: 'max' }),
      fc.nat(5),
      ({ maxSize, more, reenters }, steps, late) => {
        const [plain, observed] = [[], []].map((log) => {
          const fn = memoize((a) => (a === 3 ? fn(0) + log.length : log.length), { maxSize, ...more });
          for (const type of ['add', 'delete', 'hit', 'update']) {
            fn.cache.on(type, ({ key, value, reason }) => log.push([type, key, value, reason]));
          }
          if (reenters) fn.cache.on('add', ({ key }) => key[0] === 2 && fn(1, 1));
          return { fn, log };
        });
        let watched: ReturnType<typeof watch> | undefined;
        for (const [index, [name, args, value]] of steps.entries()) {
          if (index === late) watched = watch(observed.fn);
          if (name === 'wait') vi.advanceTimersByTime(20);
          for (const { fn, log } of [plain, observed])
            log.push(attempt(() => operations[name](fn, [...args], value)));
          watched?.expectEntries(ownEntries(plain.fn));
        }
        expect(observed.log).toEqual(plain.log);
        watched?.stop();
      },
    ),
    { seed: 6, numRuns: 100 },
  );
});

test('a hit behind the head is one event, though the library fires update too', () => {
  const add = memoize((a, b) => a + b, { maxSize: 2 });
  const watched = watch(add);
  for (const a of [1, 2, 1, 3]) add(a, 0);
  expect(watched.events().slice(4)).toEqual([
    'hit f(1, 0)',
    'miss f(3, 0)',
    'eviction f(2, 0) MORE',
    'put f(3, 0)',
  ]);
});

test('set is a put and no miss, also on the head, where the library fires nothing', () => {
  const fn = memoize((n) => n, { maxSize: 2 });
  const watched = watch(fn);
  for (const n of [1, 1, 2, 1]) fn.cache.set([n], n * 10);
  fn.cache.get([5]);
  expect(watched.events()).toEqual(['put f(1)', 'put f(1) IN_PLACE', 'put f(2)', 'put f(1)', 'miss f(5)']);
});

test('a recursion has the counts of any other LRU', () => {
  const fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)), { maxSize: 2 });
  const watched = watch(fib);
  fib(20);
  expect(watched.state()).toMatchObject({ hits: 344, misses: 1657 });
});

test('an entry shows its time left, and leaves by expiry', () => {
  vi.useFakeTimers();
  const fn = memoize((n) => n, { expires: 100 });
  const watched = watch(fn);
  fn(1);
  expect(watched.state().entries[0].expiresAt).toBe(Date.now() + 100);
  vi.advanceTimersByTime(100);
  expect(watched.events().at(-1)).toBe('expiry f(1)');
});

test('an async entry is pending, then its value, and an edit still gives a promise', async () => {
  const load = memoize(async (n) => (n > 0 ? n * 2 : Promise.reject(new Error('no'))), {
    async: true,
    maxSize: 4,
  });
  const watched = watch(load);
  await load(1);
  await expect(load(0)).rejects.toThrow('no');
  await settle();
  expect(
    watched
      .events()
      .filter((event) => !event.startsWith('miss'))
      .sort(),
  ).toEqual(['delete f(0) PENDING', 'put f(0) PENDING', 'put f(1) PENDING', 'settle f(1)']);
  expect(watched.state().entries[0].value).toBe(2);
  for (const n of [1, 5]) {
    watched.target.write(watched.target.createCallKey([n]), 7);
    await expect(load(n)).resolves.toBe(7);
  }
  await settle();
  expect(watched.state().entries.map(({ value }) => value)).toEqual([7, 7]);
});

test('recompute runs the original, unless the arguments were transformed', () => {
  const { target } = watch(memoize((a, b) => a * b));
  expect(target.recompute(target.createCallKey([6, 7]))).toBe(42);
  expect(watch(memoize(String, { serialize: true })).target.metadata.lacks.recompute).toContain(
    'transforms its keys',
  );
});

test.each(['before', 'after'])('two entries with the same arguments stay apart, observed %s', (when) => {
  let calls = 0;
  const fn = memoize((n) => (++calls < 3 ? fn(n) + 1 : n), { maxSize: 4 });
  if (when === 'after') fn(10);
  const { state, target } = watch(fn);
  const expectValues = (values) => {
    expect(fn.cache.snapshot.values).toEqual(values);
    expect(state().entries.map(({ value }) => value)).toEqual(values);
  };
  fn(10);
  expectValues([12, 11, 10]);
  target.write(target.list()[1].key, 7);
  expectValues([12, 7, 10]);
  for (const n of [1, 2, 10]) fn(n);
  expectValues([12, 2, 1, 7]);
});
