import * as fc from 'fast-check';
import { createLRU } from 'lru.min';
import QuickLRU from 'quick-lru';
import { LRU, lru } from 'tiny-lru';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { targets } from '../../../cache/registry.js';
import { createCommandDriver } from '../../../devtools/commands/fixtures/command-driver.js';
import { LATER_LRU_CACHES, LIBRARIES } from '../../fixtures/cache-libraries.js';
import { attempt, watch } from '../../fixtures/watch.js';
import { observe, unobserve } from '../../index.js';
import { watchCache } from '../index.js';
import { CACHE_LIBRARIES } from './index.js';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const key = fc.nat(6);
const ignore = () => {};

describe.each(LIBRARIES)('%s', (_name, { make, list, others }) => {
  const method = fc.oneof(
    { weight: 3, arbitrary: fc.constantFrom('get', 'set') },
    fc.constantFrom('wait', ...others),
  );
  const steps = fc.array(fc.tuple(method, key, fc.nat(3)), { maxLength: 40, size: 'max' });

  test('it acts as an unobserved one, callbacks included, and its replay equals its own list', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const settings = fc.tuple(
      fc.integer({ min: 1, max: 4 }),
      fc.constantFrom(0, 50),
      fc.boolean(),
      fc.nat(5),
    );
    await fc.assert(
      fc.property(settings, steps, ([max, ttl, looksBack, late], operations) => {
        function play(observed) {
          const log = [];
          let depth = 0;
          const cache = make(max, ttl, (evictedKey) => {
            log.push([
              'gone',
              evictedKey,
              looksBack && depth++ === 0 && ttl === 0 && cache.has((evictedKey + 1) % 7),
            ]);
            depth = 0;
          });
          let watched: ReturnType<typeof watch> | undefined;
          for (const [index, [name, itemKey, value]] of operations.entries()) {
            if (observed && index === late) watched = watch(cache);
            if (name === 'wait') vi.advanceTimersByTime(value * 20);
            const first = name === 'forEach' ? ignore : itemKey;
            const result = name === 'wait' || attempt(() => cache[name](first, value));
            const pairs = list(cache);
            log.push([
              result === cache || name === 'pop' || name === 'setWithEvicted' || result,
              pairs,
              Object.keys(cache),
            ]);
            watched?.expectEntries(pairs);
          }
          watched?.stop();
          return log;
        }
        expect(play(true)).toEqual(play(false));
      }),
      { seed: 12, numRuns: 40 },
    );
  });

  test("its counts equal the test's own", async () => {
    await fc.assert(
      fc.property(fc.array(key, { maxLength: 60, size: 'max' }), (keys) => {
        const cache = make(3, 0, ignore);
        const watched = watch(cache);
        let hits = 0;
        for (const itemKey of keys) {
          if (cache.get(itemKey) === undefined) cache.set(itemKey, itemKey);
          else hits++;
        }
        const misses = keys.length - hits;
        expect(watched.state()).toMatchObject({ hits, misses, evictions: misses - list(cache).length });
        watched.stop();
      }),
      { seed: 12, numRuns: 20 },
    );
  });

  test('unobserve gives it its own properties back', () => {
    const cache = make(3, 0, ignore);
    const before = Object.getOwnPropertyDescriptors(cache);
    expect(Object.getOwnPropertyDescriptors(unobserve(observe(cache)))).toEqual(before);
  });
});

test.each([...LIBRARIES, ...LATER_LRU_CACHES])(
  'edits reach %s, and undo takes each back',
  async (_name, { make, list }) => {
    const edit = fc.oneof(
      key.map((itemKey) => ['set', { key: itemKey, path: [], text: '8' }]),
      key.map((itemKey) => ['add', { keyText: `${itemKey}`, text: '9' }]),
      fc.array(key, { maxLength: 3 }).map((keys) => ['delete', { keys }]),
      key.map((itemKey) => ['move', { key: itemKey }]),
      key.map((maxSize) => ['resize', { maxSize }]),
      fc.constant(['clear', {}]),
    );
    await fc.assert(
      fc.property(fc.array(key, { minLength: 4 }), fc.array(edit), (keys, edits) => {
        const cache = observe(make(4, 0, ignore), { name: 'c' });
        const { run, replayed, target } = createCommandDriver(cache);
        const expectReplay = () =>
          expect(replayed().entries.map((e) => [e.key, e.value])).toEqual(list(cache));
        for (const itemKey of keys) cache.get(itemKey) ?? cache.set(itemKey, itemKey);
        const states = [];
        for (const [type, fields] of edits.filter(([type]) => type !== 'add' || target.deleteEntry)) {
          const before = [list(cache), target.info()];
          if (typeof attempt(() => run(type, fields)) === 'string') expect(list(cache)).toEqual(before[0]);
          else {
            states.push(before);
            if (type === 'set')
              expect(list(cache)).toEqual(before[0].map(([k, v]) => [k, k === fields.key ? 8 : v]));
            if (type === 'move') expect(list(cache)[0][0]).toBe(fields.key);
          }
          expectReplay();
        }
        for (const state of states.reverse()) {
          expect(run('undo').warning).toBeUndefined();
          expect([list(cache), target.info()]).toEqual(state);
          expectReplay();
        }
        unobserve(cache);
      }),
      { seed: 12, numRuns: 30 },
    );
  },
);

test('1 and "1" are one entry where the library says so, and a stored undefined is a hit', () => {
  const cache = lru(3).set(1, undefined);
  const watched = watch(cache);
  cache.getMany(['1', 2]);
  cache.set('1', 5);
  expect(watched.events()).toEqual(['hit 1', 'miss 2', 'put 1']);
});

test("a key's own toString runs no more often than before", () => {
  vi.spyOn(console, 'warn').mockImplementation(ignore);
  const counts = [lru(3), observe(lru(3))].map((cache) => {
    const toText = vi.fn(() => 'k');
    cache.set({ toString: toText }, 1);
    return toText.mock.calls.length;
  });
  expect(counts[1]).toBe(counts[0]);
});

test('the methods of lru.min are watched when they are taken from it', () => {
  const cache = createLRU({ max: 2 });
  const watched = watch(cache);
  const { get, set } = cache;
  set('a', 1);
  get('a');
  expect(watched.events()).toEqual(['put "a"', 'hit "a"']);
});

test('a callback that uses another entry leaves the order right', () => {
  const cache = lru(3).onEvict(({ key: evictedKey }) => evictedKey === 1 && cache.get(2));
  const watched = watch(cache);
  for (const itemKey of [1, 2, 3, 4]) cache.set(itemKey, itemKey);
  watched.expectEntries(cache.entries().reverse());
  expect(watched.state()).toMatchObject({ hits: 1, evictions: 1 });
});

test('watchCache names a subclass, and silently leaves alone what it cannot follow', () => {
  const warn = vi.spyOn(console, 'warn');
  const site = { name: 'pages', place: { file: 'a.js', line: 1, column: 2 }, dependency: 'p' };
  class Named extends QuickLRU {}
  class Lowered extends LRU {
    get(text) {
      return super.get(text.toLowerCase());
    }
  }
  expect(targets.get(watchCache(new Named({ maxSize: 2 }), site)).metadata).toMatchObject(site);
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  for (const other of [new Lowered(2), Object.freeze(lru(2)), {}, proxy, 5]) {
    expect([watchCache(other, site) === other, targets.has(other)]).toEqual([true, false]);
  }
  expect(warn).not.toHaveBeenCalled();
});

test('each export of toad-cache and mnemonist that the plugin looks for makes a known cache', async () => {
  for (const name of ['toad-cache', 'mnemonist']) {
    const exported = await import(name);
    for (const exportName of CACHE_LIBRARIES.find((library) => library.name === name).imports[name]) {
      const cache = name === 'mnemonist' ? new exported[exportName](2) : new exported[exportName](2, 0, 'id');
      expect(targets.get(watchCache(cache, { name: exportName })).metadata.library).toBe(name);
    }
  }
});
