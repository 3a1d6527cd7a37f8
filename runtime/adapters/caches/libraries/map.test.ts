import { runInNewContext } from 'node:vm';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { LruCache } from '../../../cache/lru-cache.js';
import { toPreview } from '../../../capture/raw-values.js';
import { FROM_PANEL } from '../../../protocol/event-codes.js';
import { settle, watch } from '../../fixtures/watch.js';

const newestFirst = (map) => [...Map.prototype.entries.call(map)].reverse();

function lruOver(map, maxSize, oldest = () => map.keys().next().value) {
  return (key) => {
    const value = map.has(key) ? map.get(key) : `value ${key}`;
    map.delete(key);
    map.set(key, value);
    if (map.size > maxSize) map.delete(oldest());
    return value;
  };
}

test('an observed Map acts as an unobserved one, and its replay has its own order', async () => {
  const keys = fc.constantFrom(0, -0, 1, '1', Number.NaN, undefined, null, 1n, {}, {}, Symbol('s'));
  const operations = {
    get: (map, key) => map.get(key),
    has: (map, key) => map.has(key),
    set: (map, key, value) => map.set(key, value) === map,
    delete: (map, key) => map.delete(key),
    evict: (map) => map.delete(map.keys().next().value),
    read: (map, key) => typeof key !== 'symbol' && lruOver(map, 4)(key),
    iterate: (map) => [[...map], [...map.keys()], [...map.entries()], [...map.values()], map.size],
    clear: (map, _key, value) => value === 0 && map.clear(),
  };
  const step = fc.tuple(
    fc.constantFrom(...Object.values(operations)),
    keys,
    fc.constantFrom(0, 1, 2, undefined),
  );
  await fc.assert(
    fc.property(
      fc.array(fc.tuple(keys, fc.nat(3))),
      fc.array(step, { maxLength: 60, size: 'max' }),
      (start, steps) => {
        const [plain, observed] = [new Map(start), new Map(start)];
        const watched = watch(observed);
        for (const [operation, key, value] of steps) {
          expect(operation(observed, key, value)).toEqual(operation(plain, key, value));
          watched.expectEntries(newestFirst(plain));
        }
        watched.stop();
      },
    ),
    { seed: 6, numRuns: 60 },
  );
});

test.each([
  ['keys().next()', (map) => map.keys().next().value],
  ['entries().next()', (map) => map.entries().next().value[0]],
  ['destructuring', ([[key]]) => key],
])('a hand-written LRU that finds its oldest key by %s counts as an LruCache does', async (_name, oldest) => {
  await fc.assert(
    fc.property(fc.array(fc.nat(7), { maxLength: 80, size: 'max' }), (keys) => {
      const map = new Map();
      const watched = watch(map, { maxSize: 4 });
      const read = lruOver(map, 4, () => oldest(map));
      const model = new LruCache({ maxSize: 4 });
      for (const key of keys) {
        read(key);
        if (model.get(key) === undefined) model.set(key, 1);
      }
      const { entries, ...counts } = watched.state();
      expect({ ...counts, size: entries.length }).toEqual(model.info());
      expect(entries.map(({ key, hits }) => [key, hits])).toEqual(
        [...model.keys()].map((key) => [key, model.hitCount(key)]),
      );
      watched.stop();
    }),
    { seed: 6, numRuns: 50 },
  );
});

test.each([
  ['has, then get', (map, key, compute) => (map.has(key) ? map.get(key) : keep(map, key, compute()))],
  ['get alone', (map, key, compute) => map.get(key) ?? keep(map, key, compute())],
  [
    'get, then has',
    (map, key, compute) => map.get(key) ?? (map.has(key) ? undefined : keep(map, key, compute())),
  ],
  ['has, set, then get', (map, key, compute) => (map.has(key) ? map : map.set(key, compute())).get(key)],
])('a memo table read by %s has one access a call', (_name, memo) => {
  const map = new Map();
  const watched = watch(map);
  const fib = (n) => memo(map, n, () => (n < 2 ? n : fib(n - 1) + fib(n - 2)));
  expect([fib(20), fib(20)]).toEqual([6765, 6765]);
  expect(watched.state()).toMatchObject({ hits: 19, misses: 21 });
});

function keep(map, key, value) {
  map.set(key, value);
  return value;
}

test('a stored undefined is a hit, and a hit does not reorder', () => {
  const map = new Map().set('a', undefined).set('b', 1);
  const watched = watch(map);
  map.get('a');
  expect(watched.events()).toEqual(['hit "a" IN_PLACE']);
  expect(watched.target.metadata.order).toBe('insertion');
});

test('deleting the oldest key is no eviction unless an iterator has just given it', () => {
  const map = new Map().set('a', 1).set('b', 2).set('c', 3);
  const watched = watch(map);
  map.delete('a');
  expect([...map.keys()]).toEqual(['b', 'c']);
  map.delete('b');
  map.delete(map.keys().next().value);
  expect(watched.events()).toEqual(['delete "a"', 'delete "b"', 'eviction "c"']);
});

test('an edited entry stays marked when a hand-written LRU moves it', () => {
  const map = new Map().set('a', 1).set('b', 2);
  const watched = watch(map);
  watched.target.write('a', 10);
  expect(lruOver(map, 2)('a')).toBe(10);
  expect(watched.state().entries[0]).toMatchObject({ value: 10, hits: 1, flags: FROM_PANEL });
});

test('changes that go around the wrapped methods are caught up with', async () => {
  const map = new Map().set('a', 1).set('b', 2);
  const set = map.set.bind(map);
  const watched = watch(map);
  set('c', 3);
  set('a', 4);
  map.get('c');
  await settle();
  watched.expectEntries(newestFirst(map));
});

test('an observed Map looks the same, and no other Map is touched', () => {
  const { get } = Map.prototype;
  const map = new Map([['a', 1]]);
  const watched = watch(map);
  expect(map).toStrictEqual(new Map([['a', 1]]));
  expect(Object.keys(map)).toEqual([]);
  expect(structuredClone(map).get('a')).toBe(1);
  expect(Map.prototype.get).toBe(get);
  expect(map.get.call(new Map([['a', 2]]), 'a')).toBe(2);
  expect(watched.events()).toEqual([]);
});

test('showing an observed Map, even as its own key and value, is no access to it', () => {
  const map = new Map();
  const watched = watch(map);
  map.set(map, map);
  toPreview(map);
  expect(watched.events().map((event) => event.split(' ')[0])).toEqual(['put']);
});

test('getOrInsertComputed is one access, where the engine has it', () => {
  class NewerMap extends Map {
    getOrInsertComputed(key, compute) {
      if (!super.has(key)) super.set(key, compute(key));
      return super.get(key);
    }
  }
  const map = new NewerMap();
  const watched = watch(map);
  expect([map.getOrInsertComputed(2, String), map.getOrInsertComputed(2, Number)]).toEqual(['2', '2']);
  expect(watched.events()).toEqual(['miss 2', 'put 2', 'hit 2 IN_PLACE']);
});

test('a Map of another realm works, and a subclass that overrides methods is a hand-written cache', () => {
  const map = runInNewContext('new Map([[1, 2]])');
  watch(map).expectEntries([[1, 2]]);
  class Capped extends Map {
    set(key, value) {
      return this.size < 3 ? super.set(key, value) : this;
    }
  }
  expect(watch(new Capped()).target.metadata.library).toBe('hand-written');
});

test('a value that was replaced around the adapter is reported at its next lookup', () => {
  const map = new Map([['key', 'old']]);
  const watched = watch(map);
  Map.prototype.set.call(map, 'key', 'new');
  map.get('key');
  watched.expectEntries([['key', 'new']]);
});
