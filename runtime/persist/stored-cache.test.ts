import { readFileSync, statSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import * as fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { memoize } from '../index.js';
import { watch } from '../memoize/fixtures/watch.js';
import { FROM_STORE, PUT } from '../protocol/event-codes.js';
import { startRecorder } from '../trace/recording/recorder.js';
import { createTemporaryStore } from './fixtures/temporary-store.js';
import { indexedDbStore, localStorageStore } from './index.js';
import { fileStore } from './node.js';

afterEach(() => vi.useRealTimers());

const failIfCalled = () => expect.unreachable('expected a result from the store');
const getEntries = (f) => f.cacheExport().map(({ args, value }) => [...args, value]);

test('results come back synchronously, in order, as puts from the store', () => {
  const { start } = createTemporaryStore();
  const first = start((a, b) => a + b);
  for (const n of [3, 1, 2]) first(n, 10);
  const recorder = startRecorder();
  const second = start(failIfCalled);
  recorder.stop();
  expect(getEntries(second)).toEqual(getEntries(first));
  expect([second(1, 10), second.cacheInfo().hits]).toEqual([11, 1]);
  const { log } = recorder.timeline;
  expect(log.read(log.end - 1, {}).code).toBe(PUT | FROM_STORE);
});

test('BigInt, Map, Date, typed arrays and cycles are restored, as keys and as values', () => {
  const { start, faults } = createTemporaryStore();
  const cycle = { name: 'loop' };
  cycle.self = cycle;
  const values = [
    2n ** 80n,
    new Map([[{ a: 1 }, new Set([1])]]),
    new Date(5),
    Float64Array.of(-0, 1.5),
    cycle,
  ];
  values.push(undefined, -0, Number.NaN, /a/g, Buffer.from('ab'), Buffer.alloc(0), '\ud800\0', new Array(2));
  values.push(Uint8Array.of(1, 2, 3).subarray(1), new ArrayBuffer(2), Object.create(null));
  const first = start((value) => value);
  for (const value of values) first(value);
  const second = start(failIfCalled);
  expect(faults).toEqual([]);
  expect(values.filter((value) => !isDeepStrictEqual(second(value), value))).toEqual([]);
});

test('keys are structural', () => {
  const { start } = createTemporaryStore();
  start(() => 'stored')({ a: 1, b: [2] });
  expect(start(failIfCalled)({ b: [2], a: 1 })).toBe('stored');
});

test('a custom key is compared by content, and its arguments need not be storable', () => {
  const { start, faults } = createTemporaryStore();
  const key = (_connection, id) => ['user', id];
  start((_, id) => id * 2, { key })(new AbortController(), 4);
  const second = start(failIfCalled, { key });
  expect([second(new AbortController(), 4), getEntries(second), faults]).toEqual([
    8,
    [[undefined, 4, 8]],
    [],
  ]);
  expect(getEntries(start(failIfCalled))).toEqual([]);
});

test('an async result is stored once it is fulfilled, and comes back as a promise', async () => {
  const { start, files } = createTemporaryStore();
  const first = start((n) => (n ? Promise.resolve(n) : Promise.reject(new Error('zero'))));
  const calls = [first(1), first(0)];
  expect(files()).toEqual([]);
  await Promise.allSettled(calls);
  expect([await first.cacheFlush(), files().length]).toEqual([true, 1]);
  await expect(start(failIfCalled)(1)).resolves.toBe(1);
});

test('an entry keeps its expiry, and a shorter ttl holds at once', () => {
  vi.useFakeTimers({ now: 1000 });
  const { start, files } = createTemporaryStore();
  start(() => 'old', { ttl: 100 })();
  vi.setSystemTime(1099);
  const second = start(() => 'new', { ttl: 100 });
  expect(second()).toBe('old');
  vi.setSystemTime(1100);
  expect(second()).toBe('new');
  vi.setSystemTime(1150);
  expect([getEntries(start(failIfCalled, { ttl: 20 })), files()]).toEqual([[], []]);
});

test('a new version starts fresh, and removes the old records', () => {
  const { start, files, faults } = createTemporaryStore();
  start(() => 'one', { version: 1 })(5);
  expect(start(() => 'two', { version: 2 })(5)).toBe('two');
  expect([start(failIfCalled, { version: 2 })(5), files().length, faults]).toEqual(['two', 1, []]);
});

test('functions that call each other share a store', () => {
  const store = fileStore(createTemporaryStore().directory);
  const even = memoize((n) => n === 0 || odd(n - 1), { name: 'parity', store, version: 1 });
  const odd = memoize((n) => n !== 0 && even(n - 1), { name: 'Parity', store, version: 1 });
  expect([even(6), odd(6)]).toEqual([true, false]);
  even.cacheClear();
  store.disconnect();
  expect(memoize(failIfCalled, { name: 'Parity', store, version: 1 })(6)).toBe(false);
  expect(memoize(failIfCalled, { name: 'parity', store, version: 1 }).cacheInfo().size).toBe(0);
});

test('after any calls, edits and undos, a restart has exactly what the cache has', async () => {
  const actions = [
    'call',
    'call',
    'call',
    'put',
    'delete',
    'clear',
    'resize',
    'write',
    'deleteEntry',
    'mark',
    'undo',
  ];
  const steps = fc.array(fc.tuple(fc.constantFrom(...actions), fc.nat(5)), { size: 'medium', maxLength: 30 });
  const property = fc.property(steps, (steps) => {
    const { start, files, faults } = createTemporaryStore();
    const f = start(([n]) => n, { maxSize: 3 });
    const { target } = watch(f);
    let marked = [[], f.cacheInfo()];
    for (const [index, [action, n]] of steps.entries()) {
      if (action === 'call') f([n]);
      if (action === 'put') f.cachePut(`put ${index}`, [n]);
      if (action === 'delete') f.cacheDelete([n]);
      if (action === 'clear') f.cacheClear();
      if (action === 'resize') f.cacheResize(n);
      if (action === 'write') target.write(target.createCallKey([[n]]), `edit ${index}`);
      if (action === 'deleteEntry') target.deleteEntry(target.createCallKey([[n]]));
      if (action === 'mark') marked = [target.list(), target.info()];
      if (action === 'undo') target.restore(...marked);
    }
    expect(files().length).toBe(f.cacheInfo().size);
    expect([getEntries(start(failIfCalled)).sort(), faults]).toEqual([getEntries(f).sort(), []]);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test("a delete and a clear reach another writer's records too", () => {
  const { start, files } = createTemporaryStore();
  const [local, foreign] = [start(failIfCalled), start((n) => n)];
  for (const n of [1, 2, 3]) foreign(n);
  local.cacheDelete(1);
  expect(files().length).toBe(2);
  local.cacheClear();
  expect(files()).toEqual([]);
});

test('the last write of a key wins, even if its writer had that value already', () => {
  const { start } = createTemporaryStore();
  const [local, foreign] = [start(() => 'ours'), start(() => 'theirs')];
  local();
  foreign();
  local.cacheRefresh();
  expect(start(failIfCalled)()).toBe('ours');
});

test('several writers are brought back to maxSize by a flush, and by a start', async () => {
  const { start, files } = createTemporaryStore();
  const writers = [0, 1].map(() => start((n) => n, { maxSize: 3 }));
  for (const n of [1, 2, 3, 4, 5, 6]) writers[n % 2](n);
  expect([await writers[0].cacheFlush(), files().length]).toEqual([true, 3]);
  expect([getEntries(start(failIfCalled, { maxSize: 1 })), files().length]).toEqual([[[6, 6]], 1]);
});

test('one miss writes one record, and a hit or an undo that changes nothing none', () => {
  const { start, files } = createTemporaryStore();
  const f = start((n) => n);
  for (let n = 0; n < 20; n++) f(n);
  const getFileStamps = () => files().map((path) => `${statSync(path).ino} ${readFileSync(path)}`);
  const before = getFileStamps();
  f(3);
  f(20);
  const { target } = watch(f);
  target.restore(target.list(), target.info());
  expect(getFileStamps()).toHaveLength(21);
  expect(getFileStamps()).toEqual(expect.arrayContaining(before));
});

test('pinned entries are not stored, and win over what was', () => {
  const { start, files } = createTemporaryStore();
  start(() => 'computed')(0);
  expect([start(failIfCalled, { initial: [[[0], 'base']] })(0), files()]).toEqual(['base', []]);
});

test.each([
  [{ name: undefined }, 'A store requires the name option'],
  [{ name: '' }, 'A store requires the name option'],
  [{ key: 'weak' }, 'key must be "structural" or a function; got "weak"'],
  [{ version: {} }, 'version must be a string or a number'],
  [{ onError: 'log' }, 'onError must be a function'],
])('%j is a clear error', (options, message) => {
  expect(() => createTemporaryStore().start(function named() {}, options)).toThrow(message);
});

test('a store needs its own argument', () => {
  expect(() => fileStore('')).toThrow('directory must be a path or a file URL');
  expect(() => localStorageStore()).toThrow('prefix must be a string');
  expect(() => indexedDbStore()).toThrow('The database name must be');
});

test.each([indexedDbStore, localStorageStore])(
  'where %o has no storage, as in SSR, calls still work',
  async (store) => {
    const onError = vi.fn();
    vi.stubGlobal('localStorage', undefined);
    const f = memoize(async (n) => n, { name: 'f', store: store('app'), onError });
    expect([await f(1), await f(1), f.cacheInfo().hits, await f.cacheFlush()]).toEqual([1, 1, 1, false]);
    expect(onError.mock.calls[0][0].message).toContain('the store could not be read');
    vi.unstubAllGlobals();
  },
);
