import * as fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { BUILDS, OLDER_BUILDS, ownEntries } from '../../../fixtures/lru-cache-builds.js';
import { attempt, settle, watch } from '../../../fixtures/watch.js';

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  const start = Date.now() - 1000;
  // The library holds on to the real `performance` object.
  vi.spyOn(performance, 'now').mockImplementation(() => Date.now() - start);
});
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const flag = fc.boolean();
const settings = fc.record({
  bounds: fc.constantFrom(
    { max: 1 },
    { max: 3 },
    { max: 4, maxSize: 9 },
    { maxSize: 7 },
    { max: 5, maxSize: 12, maxEntrySize: 4 },
  ),
  ttl: fc.constantFrom(0, 50),
  ttlAutopurge: flag,
  allowStale: flag,
  updateAgeOnGet: flag,
  updateAgeOnHas: flag,
  noDeleteOnStaleGet: flag,
  noDeleteOnFetchRejection: flag,
  fetches: flag,
  reenters: flag,
});
const weighted = (weight, ...names) => ({ weight, arbitrary: fc.constantFrom(...names) });
const step = fc.record({
  name: fc.oneof(
    weighted(12, 'set', 'get', 'memo', 'fetch', 'finish', 'wait'),
    weighted(6, 'has', 'peek', 'delete', 'forceFetch', 'refresh', 'fail', 'setWithTtl', 'finishAll'),
    weighted(2, 'pop', 'clear', 'purgeStale', 'find', 'load', 'setUndefined', 'iterate'),
  ),
  key: fc.integer({ min: 0, max: 6 }),
  value: fc.integer({ min: 1, max: 5 }),
  settles: flag,
});

/** A cache, and a log of every result and callback that the application sees. */
function makeSubject(LRUCache, { bounds, fetches, reenters, ...options }) {
  const log = [];
  const running = [];
  const cache = new LRUCache({
    ...bounds,
    ...options,
    sizeCalculation: bounds.maxSize && ((value) => value),
    dispose: (value, key, reason) => log.push(['dispose', value, key, reason]),
    onInsert: (value, key, reason) => log.push(['insert', value, key, reason]),
    disposeAfter: (_value, key) => log.push(['after', key, reenters && cache.get(key + 1)]),
    memoMethod: (key) => (key > 3 ? Math.min(cache.memo(key - 2) + 1, 5) : key + 1),
    fetchMethod: fetches
      ? () => new Promise((resolve, reject) => running.push({ resolve, reject }))
      : undefined,
  });
  const follow = (promise) =>
    void promise.then(
      (value) => log.push(['fetched', value]),
      (error) => log.push(['failed', error.message]),
    );
  const operations = {
    set: (key, value) => cache.set(key, value) === cache,
    setWithTtl: (key, value) => cache.set(key, value, { ttl: 20 }) === cache,
    setUndefined: (key) => cache.set(key, undefined) === cache,
    fetch: (key) => follow(cache.fetch(key)),
    forceFetch: (key) => follow(cache.forceFetch(key)),
    refresh: (key) => follow(cache.fetch(key, { forceRefresh: true })),
    finish: (key, value) => running.splice(key % running.length, 1)[0]?.resolve(value),
    finishAll: (_key, value) =>
      running
        .splice(0)
        .reverse()
        .map(({ resolve }) => resolve(value)),
    fail: () => running.shift()?.reject(new Error('no')),
    find: (_key, value) => cache.find((candidate) => candidate === value),
    load: (key, value) => cache.load([key, 8, 9].map((loadedKey) => [loadedKey, { value }])),
    // Version 7 breaks its own list when it pops its last entry.
    pop: () => (cache.size > 1 || LRUCache.unsafeExposeInternals) && cache.pop(),
    iterate: () => [...cache.entries()],
    wait: () => undefined,
  };
  const run = ({ name, key, value }) =>
    log.push([name, attempt(() => (operations[name] ?? (() => cache[name](key)))(key, value))]);
  return { cache, log, run };
}

describe.each([...BUILDS, ...OLDER_BUILDS])('lru-cache %s', (build, LRUCache) => {
  test('an observed cache acts as an unobserved one, and its replay equals its own list', async () => {
    await fc.assert(
      fc.asyncProperty(
        settings,
        fc.array(step, { maxLength: 60, size: 'max' }),
        fc.nat(8),
        async (options, steps, late) => {
          // Each runs alone from the same moment, so that their timers and promises cannot interleave.
          async function play(observed) {
            vi.clearAllTimers();
            const { cache, log, run } = makeSubject(LRUCache, options);
            let watched: ReturnType<typeof watch> | undefined;
            for (const [index, operation] of steps.entries()) {
              if (observed && index === late) watched = watch(cache);
              if (operation.name === 'wait') vi.advanceTimersByTime(operation.value * 12);
              run(operation);
              // Real timers are always followed by the microtasks that they queued.
              if (operation.settles || operation.name === 'wait') await settle();
              watched?.expectEntries(ownEntries(cache));
              log.push(ownEntries(cache).map(([key]) => key));
            }
            await settle();
            watched?.stop();
            return log;
          }
          expect(await play(true)).toEqual(await play(false));
        },
      ),
      { seed: 6 + build.length, numRuns: 40 },
    );
  });

  test('counts agree with the results, and the causes of removals with those given to dispose', async () => {
    const plainStep = step.filter(({ name }) =>
      ['set', 'get', 'delete', 'pop', 'wait', 'purgeStale'].includes(name),
    );
    const KINDS = { evict: 'eviction', expire: 'expiry' };
    await fc.assert(
      fc.property(settings, fc.array(plainStep, { maxLength: 60, size: 'max' }), (options, steps) => {
        const { cache, log, run } = makeSubject(LRUCache, {
          ...options,
          fetches: false,
          reenters: false,
          ttlAutopurge: false,
        });
        const watched = watch(cache);
        for (const operation of steps) {
          if (operation.name === 'wait') vi.advanceTimersByTime(operation.value * 12);
          run(operation);
        }
        const found = log.filter(([name]) => name === 'get').map(([, value]) => value !== undefined);
        const events = watched.events().map((event) => event.split(' '));
        expect(
          events.filter(([kind]) => kind === 'hit' || kind === 'miss').map(([kind]) => kind === 'hit'),
        ).toEqual(found);
        // Before version 10, `dispose` calls an expiry a delete.
        const kinds = 'memo' in cache ? Object.values(KINDS) : ['eviction'];
        expect(
          events.filter(([kind]) => kinds.includes(kind)).map(([kind, key]) => [kind, Number(key)]),
        ).toEqual(
          log
            .filter((line) => line[0] === 'dispose' && line[3] in KINDS)
            .map(([, , key, reason]) => [KINDS[reason], key]),
        );
        watched.stop();
      }),
      { seed: 6, numRuns: 100 },
    );
  });
});
