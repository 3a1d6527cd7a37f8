import * as fc from 'fast-check';
import { LRUCache } from 'lru-cache';
import { expect, onTestFinished, test, vi } from 'vitest';
import { observe } from '../../adapters/index.js';
import { collectUntil } from '../../cache/fixtures/collect.js';
import { toPreview } from '../../capture/raw-values.js';
import { LruCache, memoize } from '../../index.js';
import { FROM_PANEL, ORIGIN_BITS } from '../../protocol/event-codes.js';
import { createCommandDriver } from './fixtures/command-driver.js';

const key = fc.integer({ min: 0, max: 5 });
const edit = fc.oneof(
  fc.tuple(
    fc.constant('set'),
    fc.record({ key, path: fc.constantFrom([], ['.n']), text: fc.constantFrom('7', '{n: 8}') }),
  ),
  fc.tuple(fc.constant('add'), fc.record({ keyText: key.map(String), text: fc.constant('{n: 9}') })),
  fc.tuple(fc.constant('delete'), fc.record({ keys: fc.array(key, { maxLength: 3 }) })),
  fc.tuple(fc.constant('move'), fc.record({ key })),
  fc.tuple(fc.constant('resize'), fc.record({ maxSize: fc.option(key) })),
  fc.constant(['clear', {}]),
);

const getOrSet = (cache) => ({ owner: cache, use: (n) => cache.get(n) ?? cache.set(n, { n }) });
const SUBJECTS = {
  LruCache: () => getOrSet(new LruCache({ name: 'c', maxSize: 4 })),
  memoize: () => {
    const use = memoize((n) => ({ n }), { name: 'f', maxSize: 4, initial: [[[0], { n: 0 }]] });
    return { owner: use, use };
  },
  'an LruCache with weights': () =>
    getOrSet(new LruCache({ name: 'w', maxWeight: 9, weigh: (value) => value.n ?? 10 })),
  'memoize with weights and ttls': () => {
    const use = memoize((n) => ({ n }), {
      name: 'f',
      maxWeight: 9,
      weigh: (value) => value.n ?? value,
      ttl: () => 1e9,
    });
    return { owner: use, use };
  },
  'an observed lru-cache': () => getOrSet(observe(new LRUCache({ max: 4 }), { name: 'l' })),
  'an observed Map': () => getOrSet(observe(new Map(), { name: 'm' })),
};

function getState({ hits, misses, evictions, maxSize }, entries) {
  const rows = entries.map((e) => [e.key, e.value, e.hits, e.weight, (e.flags & ORIGIN_BITS) === FROM_PANEL]);
  return { hits, misses, evictions, maxSize, rows };
}

const getActualState = (target) =>
  getState(
    target.info(),
    target.list().map((e) => ({ ...e, value: toPreview(e.value) })),
  );

function attempt(run, type, fields) {
  try {
    return run(type, fields);
  } catch (error) {
    if (!error.message.includes('the result of weigh must be')) expect(error.constructor).toBe(Error);
  }
}

test.each(Object.keys(SUBJECTS))('undo goes back through every state of %s', async (name) => {
  await fc.assert(
    fc.property(fc.array(key), fc.array(edit), (calls, edits) => {
      const { owner, use } = SUBJECTS[name]();
      const { run, target } = createCommandDriver(owner);
      for (const n of calls) use(n);
      const states = [];
      for (const [type, fields] of edits) {
        const before = getActualState(target);
        if (attempt(run, type, fields)) states.push(before);
        else expect(getActualState(target)).toEqual(before);
      }
      for (const state of states.reverse()) {
        expect(run('undo').warning).toBeUndefined();
        expect(getActualState(target)).toEqual(state);
      }
      expect(run('undo')).toEqual({ undo: null, warning: 'There is nothing to undo.' });
    }),
    { seed: 7, numRuns: 200 },
  );
});

test.each(Object.keys(SUBJECTS))('with calls, edits and undos mixed, replay equals %s', async (name) => {
  const step = fc.oneof(key, edit, fc.constant(['undo', {}]));
  await fc.assert(
    fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
      const { owner, use } = SUBJECTS[name]();
      const { run, target, replayed } = createCommandDriver(owner);
      for (const action of steps) {
        const before = getActualState(target);
        if (typeof action === 'number') use(action);
        else if (attempt(run, ...action)?.warning && action[0] === 'undo')
          expect(getActualState(target)).toEqual(before);
        const snapshot = replayed();
        expect(getState(snapshot, snapshot.entries)).toEqual(getActualState(target));
      }
    }),
    { seed: 8, numRuns: 100 },
  );
});

function createFilledCache() {
  const cache = new LruCache({ name: 'c', maxSize: 4 });
  for (const n of [4, 3, 2, 1]) cache.set(n, { n });
  return { cache, ...createCommandDriver(cache) };
}

test('a deleted entry returns to where it would be, had the page used the cache with it there', () => {
  const { cache, run } = createFilledCache();
  cache.get(2);
  cache.get(1);
  run('delete', { keys: [2] });
  cache.get(4);
  run('undo');
  expect([[...cache.keys()], cache.hitCount(2), cache.info().hits]).toEqual([[4, 1, 2, 3], 1, 3]);
});

test('undoing an edit keeps the hits since, and the time that the entry had left', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const cache = new LruCache({ ttl: 1000 }).set(1, 'a');
  const { set, run } = createCommandDriver(cache);
  vi.advanceTimersByTime(600);
  set(1, '"b"');
  cache.get(1);
  run('undo');
  expect([cache.peek(1), cache.hitCount(1)]).toEqual(['a', 1]);
  vi.advanceTimersByTime(600);
  expect(cache.has(1)).toBe(false);
});

test.each([
  [1000, undefined, 1600],
  [1000, 700, 1600],
  [1000, 5000, 5000],
  [1000, Infinity, 0],
  [undefined, 5000, 5000],
  [undefined, undefined, 0],
])('with a ttl of %s, and %s of its own, an entry that is edited at 600 expires at %d', (ttl, own, end) => {
  vi.useFakeTimers({ now: 0 });
  onTestFinished(() => vi.useRealTimers());
  const cache = new LruCache({ ttl }).set(1, 'a', { ttl: own });
  const { set } = createCommandDriver(cache);
  vi.setSystemTime(600);
  set(1, '"b"');
  vi.setSystemTime((end || 1e12) - 1);
  expect(cache.peek(1)).toBe('b');
  vi.advanceTimersByTime(1);
  expect(cache.has(1)).toBe(end === 0);
});

const SET = ['set', { key: 2, path: [], text: '7' }];
test.each([
  ['stored another value', SET, (cache) => cache.set(2, 7)],
  ['left the cache', SET, (cache) => cache.delete(2)],
  ['changed that part', ['set', { key: 2, path: ['.n'], text: '7' }], (cache) => cache.peek(2).n++],
  ['stored 2 again', ['delete', { keys: [2] }], (cache) => cache.set(2, 0)],
  ['That would make 5 entries, and maxSize is 4', ['delete', { keys: [2] }], (cache) => cache.set(5, 0)],
  ['cleared the cache', ['delete', { keys: [2] }], (cache) => cache.clear()],
  ['used the entry', ['move', { key: 3 }], (cache) => cache.get(3)],
  ['resized the cache', ['resize', { maxSize: 2 }], (cache) => cache.resize(3)],
])('undo is rejected: %s', (reason, command, change) => {
  const { cache, run, target } = createFilledCache();
  cache.get(1);
  run(...command);
  change(cache);
  const before = getActualState(target);
  expect(run('undo')).toEqual({ undo: null, warning: expect.stringContaining(reason) });
  expect(getActualState(target)).toEqual(before);
});

test.each(Object.keys(SUBJECTS))('undo brings back nothing that the page has outdated in %s', (name) => {
  const { owner, use } = SUBJECTS[name]();
  const { run, target } = createCommandDriver(owner);
  const getKeys = () => target.list().map((entry) => entry.key);

  use(1);
  run('delete', { keys: [1] });
  (owner.cacheClear ?? owner.clear).call(owner);
  // The counts pass their old figures again.
  for (const n of [2, 3]) use(n);
  expect(run('undo').warning).toContain('the application has cleared the cache since');

  run('delete', { keys: [2] });
  use(2);
  (owner.cacheDelete ?? owner.delete).call(owner, 2);
  expect(run('undo').warning).toMatch(/the application has stored (2|f\(2\)) again since/);
  expect(getKeys().filter(Boolean)).toEqual([3]);
});

function loading(options) {
  const waiting = [];
  const f = memoize(() => new Promise((resolve) => waiting.push(resolve)), { name: 'f', ...options });
  const result = f(1);
  const fulfil = async () => {
    waiting[0]('tile');
    await result;
  };
  return { f, fulfil, ...createCommandDriver(f) };
}

test.each([
  [['delete', 'undo'], 'clear'],
  [['clear', 'undo', 'delete'], 'delete'],
])('after %j of a pending entry, its result is disposed of once', async (edits, reason) => {
  const onRemove = vi.fn();
  const { f, run, fulfil } = loading({ onRemove });
  for (const type of edits) run(type, { keys: [1] });
  await fulfil();
  f.cacheClear();
  await new Promise(setImmediate);
  expect(onRemove.mock.calls).toEqual([[[1], 'tile', reason]]);
});

test('undo warns when a promise has settled without being weighed', async () => {
  const { f, run, fulfil } = loading({ maxWeight: 9, weigh: () => 1 });
  run('delete', { keys: [1] });
  await fulfil();
  expect(run('undo').warning).toMatch(/^Undo could not restore f\(1\): a promise/);
  expect(f.cacheInfo().size).toBe(0);
});

test('a value that undo was keeping is freed with the session', async () => {
  const { cache, run, runner } = createFilledCache();
  const value = new WeakRef(cache.peek(1));
  run('clear');
  const isKept = async () => {
    await new Promise((resolve) => setImmediate(resolve));
    gc();
    return value.deref() !== undefined;
  };
  expect(await isKept()).toBe(true);
  runner.dispose();
  expect(await collectUntil(() => value.deref() === undefined)).toBe(true);
});

test('a rejected undo of an edit that evicted others leaves the edited value', () => {
  const cache = observe(new Map(), { name: 'weighed' });
  const { run, set, replayed, target } = createCommandDriver(cache);
  cache.set(1, 'a').set(2, 'b').set(3, 'c');
  // As a library does that must make room for a heavier value.
  const write = target.write.bind(target);
  vi.spyOn(target, 'write').mockImplementationOnce((key, value) => {
    write(key, value);
    cache.delete(1);
  });
  set(3, '"ccc"');
  expect(cache.has(1)).toBe(false);
  cache.set(1, 'A');
  expect(run('undo').warning).toContain('the application has stored 1 again since');
  expect(cache.get(3)).toBe('ccc');
  expect(replayed().entries.find((entry) => entry.key === 3).value).toBe('"ccc"');
});

test('an edit that exceeds maxWeight reports that its entry was removed, and undo restores it', () => {
  const cache = new LruCache({ name: 'w', maxWeight: 9, weigh: (n) => n }).set(1, 2);
  const { run, set } = createCommandDriver(cache);
  expect(set(1, '3').warning).toBeUndefined();
  expect(set(1, '10').warning).toMatch(/did not keep 1 with this value.*Undo/);
  expect(cache.has(1)).toBe(false);
  run('undo');
  expect([...cache]).toEqual([[1, 3]]);
});
