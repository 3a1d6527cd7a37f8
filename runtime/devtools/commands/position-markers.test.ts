import * as fc from 'fast-check';
import { LRUCache } from 'lru-cache';
import { expect, test, vi } from 'vitest';
import { observe } from '../../adapters/index.js';
import { toKeyId } from '../../capture/raw-values.js';
import { LruCache, memoize } from '../../index.js';
import { createCommandDriver } from './fixtures/command-driver.js';

const KEYS = [0, 1, 2, 3, 4, 5, 6, 7];
const key = fc.constantFrom(...KEYS);
const CACHES = {
  LruCache: (size) => new LruCache({ name: 'c', maxSize: size }),
  'an observed lru-cache': (size) => observe(new LRUCache({ max: size }), { name: 'l' }),
};

test.each(Object.keys(CACHES))(
  'undone deletions leave %s in the order of a copy that had none',
  async (name) => {
    const step = fc.oneof(key, fc.array(key, { minLength: 1, maxLength: 3 }), fc.constant('undo'));
    await fc.assert(
      fc.property(fc.array(step, { maxLength: 25, size: 'max' }), (steps) => {
        const [cache, copy] = [CACHES[name](8), new LRUCache({ max: 8 })];
        for (const n of KEYS) for (const target of [cache, copy]) target.set(n, n);
        const { run, replayed } = createCommandDriver(cache);
        for (const action of steps) {
          if (action === 'undo') run('undo');
          else if (Array.isArray(action)) action.some((n) => cache.has(n)) && run('delete', { keys: action });
          else if (cache.get(action) !== undefined) copy.get(action);
        }
        while (run('undo').undo !== null);
        expect([...cache.keys()]).toEqual([...copy.keys()]);
        expect(replayed().entries.map((entry) => entry.key)).toEqual([...copy.keys()]);
      }),
      { seed: 3, numRuns: 100 },
    );
  },
);

test('hundreds of scattered entries come back to their places', () => {
  const cache = new LruCache({ name: 'c', maxSize: 600 });
  for (let n = 0; n < 600; n++) cache.set(n, n);
  const before = [...cache.keys()];
  const { run, replayed } = createCommandDriver(cache);
  run('delete', { keys: before.filter((n) => n % 5 < 2) });
  run('undo');
  expect([[...cache.keys()], replayed().entries.map((entry) => entry.key)]).toEqual([before, before]);
});

const fill = (cache, keyAt) => {
  for (let n = 0; n < 50; n++) cache.set(keyAt(n), n);
  return cache;
};
const call = (fn, argsAt) => {
  for (let n = 0; n < 50; n++) fn(...argsAt(n));
  return fn;
};

test.each([
  ['numbers', 0, () => fill(CACHES.LruCache(50), Number)],
  ['strings', 0, () => fill(CACHES['an observed lru-cache'](50), (n) => `"key"\n${n}`)],
  ['argument lists', 0, () => call(memoize(Array.of, { maxSize: 50 }), (n) => [n, 'a', null])],
  ['objects', 1, () => fill(CACHES.LruCache(50), (n) => ({ n }))],
  ['long strings', 1, () => fill(CACHES.LruCache(50), (n) => `${'x'.repeat(300)}${n}`)],
  ['structural keys', 1, () => call(memoize(String, { maxSize: 50, key: 'structural' }), (n) => [{ n }])],
])('with %s as keys, edits and their undos list the cache %i times', (_name, listings, make) => {
  const { run, set, target, replayed } = createCommandDriver(make());
  const ids = target.list().map((entry) => toKeyId(entry.key, target.metadata));
  const list = vi.spyOn(target, 'list');
  run('delete', { keys: [ids[20], ids[30]] });
  run('move', { key: ids[40] });
  set(ids[10], '1');
  for (let edit = 0; edit < 3; edit++) expect(run('undo').warning).toBeUndefined();
  expect(list).toHaveBeenCalledTimes(listings);
  expect(replayed().entries.map((entry) => entry.key)).toEqual(ids);
});
