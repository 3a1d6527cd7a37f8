import { afterEach, describe, expect, test, vi } from 'vitest';
import { explainMiss, KeyHistory } from '../../../../analysis/history/index.js';
import { attachProbe } from '../../../../cache/attach-probe.js';
import { KIND_BITS, MISS } from '../../../../protocol/event-codes.js';
import { hasSharedTraces, readSharedTraceKeys } from '../../../../trace/fixtures/shared-traces.js';
import { BUILDS, OLDER_BUILDS, ownEntries } from '../../../fixtures/lru-cache-builds.js';
import { settle, watch } from '../../../fixtures/watch.js';
import { observe } from '../../../index.js';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

function freezeClock() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  const start = Date.now() - 1000;
  vi.spyOn(performance, 'now').mockImplementation(() => Date.now() - start);
}

describe.each(BUILDS)('lru-cache %s', (_name, LRUCache) => {
  test.skipIf(!hasSharedTraces)('web07 at a max of 1,200 gives 39,314 hits', () => {
    const cache = new LRUCache({ max: 1200 });
    const watched = watch(cache);
    for (const key of readSharedTraceKeys('web07')) if (cache.get(key) === undefined) cache.set(key, 1);
    expect(watched.state().hits).toBe(39_314);
    watched.expectEntries([...cache.entries()]);
  });

  test('one set that evicts several entries reports them before its put', () => {
    const cache = new LRUCache({ maxSize: 6, sizeCalculation: (value) => value });
    cache.set('a', 2).set('b', 2).set('c', 2);
    const watched = watch(cache);
    cache.set('d', 4);
    expect(watched.events()).toEqual(['eviction "a" MORE', 'eviction "b" MORE', 'put "d"']);
  });

  test('a recursive memo reports each miss before the calls inside it', () => {
    const cache = new LRUCache({
      max: 3,
      memoMethod: (n) => (n < 2 ? n : cache.memo(n - 1) + cache.memo(n - 2)),
    });
    const watched = watch(cache);
    expect(cache.memo(2)).toBe(1);
    expect(watched.events()).toEqual(['miss 2', 'miss 1', 'put 1', 'miss 0', 'put 0', 'put 2']);
    cache.clear();
    expect(cache.memo(20)).toBe(6765);
    expect(watched.state()).toMatchObject({ hits: 18, misses: 21 });
  });

  test('a fetch is a miss and a pending entry, shared by the next caller', async () => {
    const cache = new LRUCache({ max: 3, fetchMethod: async (key) => key.toUpperCase() });
    const watched = watch(cache);
    expect(await Promise.all([cache.fetch('a'), cache.forceFetch('a')])).toEqual(['A', 'A']);
    await settle();
    expect(watched.events()).toEqual(['miss "a"', 'put "a" PENDING', 'hit "a"', 'put "a"']);
    watched.expectEntries([['a', 'A']]);
  });

  test('a failed fetch takes its entry with it', async () => {
    const cache = new LRUCache({ max: 3, fetchMethod: () => Promise.reject(new Error('offline')) });
    const watched = watch(cache);
    await expect(cache.fetch('a')).rejects.toThrow('offline');
    await settle();
    expect(watched.events()).toEqual(['miss "a"', 'put "a" PENDING', 'delete "a" PENDING']);
  });

  test('an entry shows its time left, and its expiry comes before the miss', () => {
    freezeClock();
    const cache = new LRUCache({ max: 3 });
    const watched = watch(cache);
    cache.set('a', 1, { ttl: 500 });
    expect(watched.state().entries[0].expiresAt).toBe(Date.now() + 500);
    vi.advanceTimersByTime(600);
    expect(cache.get('a')).toBeUndefined();
    expect(watched.events()).toEqual(['put "a"', 'expiry "a"', 'miss "a"']);
  });

  test('a purge by timer is an expiry', async () => {
    freezeClock();
    const cache = new LRUCache({ ttl: 100, ttlAutopurge: true }).set('a', 1).set('b', 2);
    const watched = watch(cache);
    vi.advanceTimersByTime(200);
    await settle();
    expect(watched.events()).toEqual(['expiry "a"', 'expiry "b"']);
  });

  test('has, then set or get, is one access; peek is none', () => {
    const cache = new LRUCache({ max: 3 });
    const watched = watch(cache);
    for (let iteration = 0; iteration < 2; iteration++) {
      if (!cache.has('a')) cache.set('a', 1);
      cache.get('a');
      cache.peek('a');
    }
    expect(watched.events()).toEqual(['miss "a"', 'put "a"', 'hit "a"']);
  });

  test('an edit keeps the entry in place and disposes of nothing', () => {
    const dispose = vi.fn();
    const cache = new LRUCache({ max: 3, dispose }).set('a', 1).set('b', 2);
    const watched = watch(cache);
    watched.target.write('a', 10);
    expect(watched.events()).toEqual(['put "a" IN_PLACE FROM_PANEL']);
    expect([...cache.keys()]).toEqual(['b', 'a']);
    expect(cache.get('a')).toBe(10);
    expect(dispose).not.toHaveBeenCalled();
    expect(() => watched.target.write('a', undefined)).toThrow('cannot hold undefined');
  });

  test('an edit made at a breakpoint, in the middle of a memo, leaves the replay right', () => {
    const cache = new LRUCache({ max: 2, memoMethod: (n) => (n === 0 ? 1 : cache.memo(n - 1) * 2) });
    const watched = watch(cache);
    attachProbe(watched.target, {
      record(code, key) {
        if ((code & KIND_BITS) === MISS && key === 2) queue.shift()?.();
        return false;
      },
    });
    const queue = [() => watched.target.write(1, 100)];
    expect(cache.memo(3)).toBe(400);
    expect(watched.target.list().map(({ key, value }) => [key, value])).toEqual(ownEntries(cache));
    expect(watched.state().entries.map(({ key }) => key)).toEqual([3, 2]);
  });

  test('an operation reads as much of a large cache as of a small one', () => {
    function countReads(max) {
      let reads = 0;
      class Counted extends LRUCache {
        static unsafeExposeInternals(cache) {
          const internals = LRUCache.unsafeExposeInternals(cache);
          const counted = (list) =>
            new Proxy(list, { get: (target, name) => (reads++ < 0 ? 0 : target[name]) });
          return Object.assign(internals, {
            keyList: counted(internals.keyList),
            valList: counted(internals.valList),
          });
        }
      }
      const cache = new Counted({ max });
      for (let key = 0; key < max; key++) cache.set(key, key);
      watch(cache);
      reads = 0;
      for (let key = 0; key < 50; key++) cache.set(-1 - key, 1).get(max - 1 - key);
      return reads;
    }
    expect(countReads(100)).toBeGreaterThan(0);
    expect(countReads(10_000)).toBe(countReads(100));
  });
});

describe.each([...BUILDS, ...OLDER_BUILDS])('every lru-cache %s', (_name, LRUCache) => {
  test('it reports the weight of each entry, and its limit', () => {
    const cache = new LRUCache({ maxSize: 9, sizeCalculation: (text) => text.length }).set(1, 'ab');
    const { target, state } = watch(cache);
    cache.set(2, 'abc').set(3, 'x', { size: 4 }).set(2, 'abcd');
    expect(state().entries.map(({ key, weight }) => [key, weight])).toEqual([
      [2, 4],
      [3, 4],
    ]);
    expect([target.metadata.maxWeight, target.getWeight()]).toEqual([9, cache.calculatedSize]);
  });

  test('a value that is too large is said to be, and explains the next miss', () => {
    const cache = new LRUCache({ maxSize: 9, maxEntrySize: 3, sizeCalculation: (text) => text.length });
    const watched = watch(cache.set('old', 'x').set('other', 'x'));
    cache.set('new', 'abcd').set('old', 'abcd');
    expect(watched.events()).toEqual(['notice "new"', 'delete "old"', 'notice "old"']);
    watched.expectEntries([['other', 'x']]);
    for (const key of ['new', 'old']) {
      cache.get(key);
      watched.state();
      const { log } = watched.timeline;
      const history = new KeyHistory(watched.timeline, 1, log.getKey(log.end - 1)).update();
      expect(explainMiss(history, log.end - 1).type).toBe('too-heavy');
    }
  });

  test("a subclass's own rejection is not attributed to size", () => {
    class Choosy extends LRUCache {
      set(key, value) {
        return key === 'secret' ? this : super.set(key, value);
      }
    }
    const cache = new Choosy({ maxSize: 9, sizeCalculation: () => 1 });
    const watched = watch(cache);
    cache.set('secret', 1).set('open', 1);
    expect(watched.events()).toEqual(['put "open"']);
  });

  test('the expiry of its only entry is no delete and no clear', () => {
    freezeClock();
    const cache = new LRUCache({ max: 3, ttl: 100 }).set('a', 1);
    const watched = watch(cache);
    vi.advanceTimersByTime(200);
    cache.get('a');
    cache.set('b', 1).delete('b');
    expect(watched.events()).toEqual(['expiry "a"', 'miss "a"', 'put "b"', 'delete "b"']);
  });

  test.each([undefined, 'new'])(
    'an aborted fetch that later ends with %s stops being pending',
    async (result) => {
      let finish: (value: unknown) => void;
      const fetchMethod = () => new Promise((resolve) => (finish = resolve));
      const cache = new LRUCache({
        max: 3,
        allowStaleOnFetchAbort: true,
        ignoreFetchAbort: true,
        fetchMethod,
      });
      const watched = watch(cache.set('a', 'old'));
      const controller = new AbortController();
      const fetched = cache.fetch('a', { forceRefresh: true, signal: controller.signal });
      controller.abort();
      expect(await fetched).toBe('old');
      await settle();
      finish(result);
      await settle();
      watched.expectEntries([['a', result ?? 'old']]);
      expect(watched.state().entries[0].flags).toBe(0);
    },
  );

  test('a subclass is watched, until it looks up another key than it was given', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    class Lowered extends LRUCache {
      get(key) {
        return super.get(key.toLowerCase());
      }
    }
    const cache = observe(new Lowered({ max: 3 }), { name: 'lowered' }).set('a', 1);
    const watched = watch(cache);
    expect([cache.get('a'), cache.get('A'), cache.get('A')]).toEqual([1, 1, 1]);
    expect(watched.events()).toEqual(['hit "a"', 'gone']);
    expect(warn).toHaveBeenCalledOnce();
  });
});
