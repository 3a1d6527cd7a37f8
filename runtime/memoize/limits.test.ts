import * as fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { explainMiss, KeyHistory } from '../analysis/history/index.js';
import { NaiveLimits } from '../cache/fixtures/naive-limits.js';
import { targets } from '../cache/registry.js';
import { getTarget } from '../capture/get-target.js';
import { LruCache, memoize } from '../index.js';
import { startRecorder } from '../trace/recording/recorder.js';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const weigh = ({ weight }) => weight;
const listEntries = (cache) => getTarget(targets.get(cache)).list();
const valueArbitrary = fc.record({
  weight: fc.nat(12),
  ttl: fc.constantFrom(2, 5, Infinity),
  isWanted: fc.nat(4),
});

function expectReplayed(recorder, cache) {
  recorder.stop();
  const state = recorder.timeline.getLatestState(1);
  const { maxWeight: _, ...counts } = targets.get(cache).info();
  expect(state).toMatchObject({ status: 'known', ...counts });
  const pickFields = ({ weight, expiresAt, hits }) => ({ weight, expiresAt, hits });
  expect(state.toSnapshot().entries.map(pickFields)).toEqual(listEntries(cache).map(pickFields));
}

/** The same operations on each kind of cache. `use` looks a key up, and stores the value after a miss. */
const APIS = {
  LruCache(options) {
    const cache = new LruCache(options);
    const set = (key, value) => cache.set(key, value, { ttl: value.ttl });
    const use = (key, value) => cache.get(key) ?? (value.isWanted && set(key, value));
    return {
      cache,
      use,
      set,
      delete: (key) => cache.delete(key),
      clear: () => cache.clear(),
      resize: (n) => cache.resize(n),
    };
  },
  memoize({ onRemove, ...options }) {
    const cache = memoize((_, value) => value, {
      ...options,
      key: (key) => key,
      ttl: ({ ttl }) => ttl,
      cacheIf: ({ isWanted }) => isWanted,
      onRemove: ([key], ...rest) => onRemove(key, ...rest),
    });
    const set = (key, value) => cache.cachePut(value, key);
    return {
      cache,
      use: cache,
      set,
      delete: cache.cacheDelete,
      clear: cache.cacheClear,
      resize: cache.cacheResize,
    };
  },
};

test.each(Object.keys(APIS))(
  '%s equals a naive model in weights, ttls and removals, and so does its replay',
  async (api) => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const methods = fc.constantFrom(
      ...Array(6).fill('use'),
      'set',
      'set',
      'wait',
      'wait',
      'delete',
      'resize',
      'clear',
    );
    const steps = fc.array(fc.tuple(methods, fc.nat(6), valueArbitrary), { maxLength: 60, size: 'max' });
    const property = fc.property(steps, (steps) => {
      const removed = [];
      const real = APIS[api]({
        name: 'model',
        maxSize: 5,
        maxWeight: 10,
        weigh,
        onRemove: (...args) => removed.push(args),
      });
      const model = new NaiveLimits(5, 10);
      const recorder = startRecorder([targets.get(real.cache)]);
      for (const [method, key, value] of steps) {
        if (method === 'wait') vi.setSystemTime(Date.now() + 1);
        else real[method](key, value);
        for (const [key, , reason] of removed) {
          if (reason === 'eviction') break;
          if (reason === 'expiry') expect(model.expire(key)).toBe(true);
        }
        if (method === 'use') model.get(key) ?? (value.isWanted && model.set(key, value));
        else model[method]?.(key, value);
        const byKey = (list) => list.splice(0).sort((a, b) => a[0] - b[0]);
        expect(byKey(removed)).toEqual(byKey(model.removed));
        expect(listEntries(real.cache).map(({ value }) => value)).toEqual(
          model.entries.map(({ value }) => value),
        );
        expect(targets.get(real.cache).info().weight).toBe(model.weight);
      }
      expectReplayed(recorder, real.cache);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  },
);

test('eviction by weight takes the oldest settled entries, in whatever order promises settle', async () => {
  const actions = fc.constantFrom('call', 'call', 'call', 'settle', 'settle', 'put', 'delete', 'promote');
  const steps = fc.array(fc.tuple(actions, fc.nat(11), fc.nat(6)), { maxLength: 150, size: 'max' });
  const property = fc.asyncProperty(steps, async (steps) => {
    let model = [];
    const f = memoize((key) => new Promise((settle) => model.unshift({ key, settle })), {
      maxWeight: 10,
      weigh: (weight) => weight,
    });
    for (const [action, key, weight] of steps) {
      let entry = model.find((candidate) => candidate.key === key);
      const others = model.filter((candidate) => candidate !== entry);
      if (action === 'call' || action === 'promote') {
        if (entry) model = [entry, ...others];
        if (action === 'call') f(key);
        else getTarget(targets.get(f)).promote(key);
      } else if (action === 'delete') {
        f.cacheDelete(key);
        model = others;
      } else if (action === 'put') {
        f.cachePut(weight, key);
        entry = { key, weight };
        model = [entry, ...others];
      } else if (entry?.settle) {
        entry.settle(weight);
        await f.cachePeek(key);
        Object.assign(entry, { weight, settle: undefined });
      }
      while (model.reduce((sum, { weight = 0 }) => sum + weight, 0) > 10)
        model.splice(
          model.findLastIndex((candidate) => candidate !== entry && !candidate.settle),
          1,
        );
      expect(listEntries(f).map(({ key }) => key)).toEqual(model.map(({ key }) => key));
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test('eviction by weight walks past a pending promise once', async () => {
  const settles = [];
  const f = memoize(() => new Promise((settle) => settles.push(settle)), { maxWeight: 5, weigh: () => 1 });
  const calls = Array.from({ length: 1000 }, (_, n) => f(n));
  const steps = vi.spyOn(targets.get(f).table, 'getNewerSlot');
  for (const settle of settles.reverse()) settle('tile');
  await Promise.all(calls);
  expect(f.cacheInfo()).toMatchObject({ size: 5, evictions: 995 });
  expect(steps.mock.calls.length).toBeGreaterThan(900);
  expect(steps.mock.calls.length).toBeLessThan(4000);
});

test('with promises, the weight holds, each result leaves at most once, and the replay agrees', async () => {
  const actions = fc.constantFrom(
    'call',
    'call',
    'refresh',
    'resolve',
    'resolve',
    'resolve',
    'reject',
    'put',
    'delete',
  );
  const steps = fc.array(fc.tuple(actions, fc.nat(3), valueArbitrary), { maxLength: 40, size: 'max' });
  const property = fc.asyncProperty(steps, fc.constantFrom('identity', 'weak'), async (steps, key) => {
    const [waiting, removed, seen] = [[], [], new Set()];
    const f = memoize(async () => new Promise((...settle) => waiting.push(settle)), {
      ...{ key, maxSize: 3, maxWeight: 10, weigh },
      ttl: ({ ttl }) => ttl * 60_000,
      cacheIf: ({ isWanted }) => isWanted,
      onRemove: (_, value) => removed.push(value),
    });
    const recorder = startRecorder([targets.get(f)]);
    for (const [action, n, value] of steps) {
      if (action === 'call' || action === 'refresh')
        (action === 'call' ? f : f.cacheRefresh)(n).catch(() => {});
      if (action === 'resolve' || action === 'reject')
        waiting.splice(n % waiting.length, 1)[0]?.[+(action === 'reject')](value);
      if (action === 'put') f.cachePut(value, n);
      if (action === 'delete') f.cacheDelete(n);
      for (let microtask = 0; microtask < 8; microtask++) await undefined;
      const entries = listEntries(f);
      expect(f.cacheInfo().weight).toBe(entries.reduce((sum, { weight }) => sum + weight, 0));
      expect(f.cacheInfo().weight).toBeLessThanOrEqual(10);
      for (const { value, weight } of entries.filter(({ value }) => !(value instanceof Promise))) {
        expect([weight, removed.includes(value)]).toEqual([value.weight, false]);
        seen.add(value);
      }
    }
    expectReplayed(recorder, f);
    f.cacheClear();
    await new Promise(setImmediate);
    expect(new Set(removed).size).toBe(removed.length);
    expect([...seen].filter((value) => !removed.includes(value))).toEqual([]);
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

test('maxWeight alone bounds a cache', () => {
  const cache = new LruCache({ maxWeight: 1000, weigh: (text, key) => text.length + key });
  for (let key = 0; key < 200; key++) cache.set(key / 1000, 'a');
  expect(cache.info()).toMatchObject({ size: 200, maxSize: Infinity, maxWeight: 1000 });
});

test("a promise's own ttl counts from when it is fulfilled", async () => {
  vi.useFakeTimers({ now: 0 });
  const f = memoize(() => new Promise((resolve) => setTimeout(resolve, 500, 100)), { ttl: (ms) => ms });
  const first = f();
  await vi.advanceTimersByTimeAsync(400);
  expect(f()).toBe(first);
  await vi.advanceTimersByTimeAsync(199);
  expect(f()).toBe(first);
  await vi.advanceTimersByTimeAsync(1);
  expect(f.cachePeek()).toBe(undefined);
});

test('a refresh that cacheIf rejects keeps the old result, and one that brings the same result back does not remove it', async () => {
  const good = {};
  const results = [good, null, good];
  const onRemove = vi.fn();
  const f = memoize(async () => results.shift(), { cacheIf: (value) => value, onRemove });
  expect([await f(), await f.cacheRefresh(), await f(), await f.cacheRefresh()]).toEqual([
    good,
    null,
    good,
    good,
  ]);
  expect(onRemove).not.toHaveBeenCalled();
});

test('a promise that left while pending is disposed of when it has a result', async () => {
  const onRemove = vi.fn();
  const f = memoize(async (n) => n * 2, { maxSize: 1, onRemove });
  await Promise.all([f(1), f(2)]);
  await vi.waitFor(() => expect(onRemove.mock.calls).toEqual([[[1], 2, 'eviction']]));
});

test('one whose result would not have been kept is not', async () => {
  const onRemove = vi.fn();
  const options = { maxSize: 1, maxWeight: 5, weigh: (n) => n, cacheIf: (n) => n !== null, onRemove };
  const f = memoize(async (n) => n, options);
  await Promise.all([f(null), f(6), f(5), f(1)]);
  await vi.waitFor(() => expect(onRemove.mock.calls).toEqual([[[5], 5, 'eviction']]));
});

test('a result that a refresh brings back after its key was deleted is disposed of once', async () => {
  const [kept, other] = [{}, {}];
  const removed = [];
  const f = memoize(async (n) => (n === 1 ? kept : other), { onRemove: (_, value) => removed.push(value) });
  await f(1);
  f.cacheRefresh(1);
  f(2);
  f.cacheDelete(1);
  f.cacheDelete(2);
  await vi.waitFor(() => expect(removed.includes(other)).toBe(true));
  expect(removed.filter((value) => value === kept)).toHaveLength(1);
});

test('a pending promise is not evicted for weight, which would free none', async () => {
  const f = memoize(async (name) => (name === 'slow' ? new Promise(() => {}) : 6), {
    maxWeight: 10,
    weigh: (n) => n,
  });
  const slow = f('slow');
  await f('a');
  await f('b');
  expect(f.cacheExport().map(({ args }) => args[0])).toEqual(['b', 'slow']);
  expect(f('slow')).toBe(slow);
});

test.each(Object.keys(APIS))('%s disposes of no value that is stored again after its expiry', (api) => {
  vi.useFakeTimers();
  const onRemove = vi.fn();
  const { set } = APIS[api]({ onRemove });
  const connection = { ttl: 5 };
  set('db', connection);
  vi.advanceTimersByTime(20);
  set('db', connection);
  expect(onRemove).not.toHaveBeenCalled();
  vi.advanceTimersByTime(20);
  set('db', { ttl: 5 });
  expect(onRemove.mock.calls).toEqual([['db', connection, 'expiry']]);
});

test('an entry expires also when its time is up at a clock of 0', () => {
  vi.useFakeTimers({ now: -5 });
  const caches = [new LruCache({ ttl: 5 }).set(1, 1), new LruCache().set(1, 1, { ttl: 5 })];
  vi.setSystemTime(0);
  let runs = 0;
  const f = memoize(() => ++runs, { ttl: () => 0 });
  expect([f(), f(), ...caches.map((cache) => cache.has(1))]).toEqual([1, 2, false, false]);
});

test('a call that gives a promise logs what onRemove throws, and keeps its own outcome', async () => {
  const log = vi.spyOn(console, 'error').mockImplementation(() => {});
  const failure = new Error('close failed');
  const f = memoize(async (n) => n || Promise.reject(new Error('offline')), {
    maxSize: 1,
    onRemove() {
      throw failure;
    },
  });
  await f(1);
  await expect(f(0)).rejects.toThrow('offline');
  expect(log.mock.calls).toEqual([[failure]]);
});

describe('a bad value is a clear error, and leaves the cache consistent', () => {
  test.each([Number.NaN, -1, Infinity, '3', undefined])('a weight of %s', async (weight) => {
    const message = 'the result of weigh must be a finite number ≥ 0; got';
    const cache = new LruCache({ maxSize: 1, maxWeight: 5, weigh }).set('a', { weight: 1 });
    for (const key of ['a', 'b']) expect(() => cache.set(key, { weight })).toThrow(message);
    expect([[...cache], cache.info().weight]).toEqual([[['a', { weight: 1 }]], 1]);
    const f = memoize(async () => ({ weight }), { maxWeight: 5, weigh });
    await expect(f()).rejects.toThrow(message);
    expect(f.cacheInfo()).toMatchObject({ size: 0, weight: 0 });
  });

  test('an async cacheIf', async () => {
    const message = 'cacheIf must not be async';
    const [f, g] = [(n) => n, async (n) => n].map((fn) => memoize(fn, { cacheIf: async () => false }));
    expect(() => f(1)).toThrow(message);
    await expect(g(1)).rejects.toThrow(message);
    expect([f.cacheExport(), g.cacheExport()]).toEqual([[], []]);
  });

  test('a ttl', () => {
    const cache = new LruCache().set('a', 1);
    expect(() => cache.set('a', 2, { ttl: Number.NaN })).toThrow(
      'ttl must be a number of milliseconds > 0; got NaN',
    );
    expect(cache.get('a')).toBe(1);
    const f = memoize((ttl) => ttl, { ttl: (ttl) => ttl });
    expect(() => f('soon')).toThrow('The result of ttl must be a number ≥ 0; got "soon"');
    expect([f(0), f.cacheExport()]).toEqual([0, []]);
  });

  test.each([
    [{ maxWeight: 5 }, 'With maxWeight, weigh must be a function; got undefined'],
    [{ maxWeight: Number.NaN, weigh }, 'maxWeight must be a number ≥ 0; got NaN'],
    [{ weigh: 1 }, 'weigh must be a function'],
    [{ onRemove: 'x' }, 'onRemove must be a function'],
  ])('the options %j', (options, message) => {
    expect(() => new LruCache(options)).toThrow(message);
    expect(() => memoize(Math.abs, options)).toThrow(message);
  });
});

test.each([
  ['refused', 'a result', (value) => value, null],
  ['refused', 'a promise', async (value) => value, null],
  ['too-heavy', 'a result', (value) => value, 9],
  ['too-heavy', 'a promise', async (value) => value, 9],
])('"Why did this miss?" says %s for %s', async (type, _, compute, result) => {
  const f = memoize(() => compute(result), { maxWeight: 5, weigh: (n) => n, cacheIf: (n) => n !== null });
  const recorder = startRecorder([targets.get(f)]);
  expect([await f(1), await f(1)]).toEqual([result, result]);
  recorder.stop();
  const history = new KeyHistory(recorder.timeline, 1, 1).update();
  expect(explainMiss(history, history.steps.findLast((step) => step.type === 'miss').index).type).toBe(type);
});
