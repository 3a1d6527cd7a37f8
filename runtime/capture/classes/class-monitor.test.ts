import { describe, expect, test, vi } from 'vitest';
import { observe, unobserve } from '../../adapters/index.js';
import { MAX_BURST_CALLS } from '../../adapters/recording/rate-limiter.js';
import { collectUntil } from '../../cache/fixtures/collect.js';
import { runSource } from '../../transform/fixtures/run-transformed.js';
import { findClassMonitor } from './class-site.js';
import { DEFAULT_OPTIONS, generateSource } from './fixtures/generate-cache.js';
import { loadClass, MODES, watchClass } from './fixtures/watch-class.js';

const generate = (options = {}) => generateSource({ ...DEFAULT_OPTIONS, ...options });
const listKeys = (watched) => watched.getState().entries.map(({ key }) => key);

/** A Map LRU. Each part replaces one of its statements. */
const createMapLru = ({
  members = '',
  lookup = '',
  cell = 'value',
  result = 'cell',
  evict = '',
  key = '',
} = {}) => `
  class LruCache {
    constructor(max) { this.max = max; this.map = new Map(); }
    get(key) {
      ${key} const cell = this.map.get(key);
      if (!this.map.has(key)) return -1;
      this.map.delete(key); ${lookup} this.map.set(key, cell);
      return ${result};
    }
    put(key, value) {
      ${key} this.map.delete(key); this.map.set(key, ${cell});
      if (this.map.size > this.max) { const [oldest] = this.map.keys(); this.map.delete(oldest); ${evict} }
    }
    ${members}
  }
  exports.create = (max) => new LruCache(max);`;

describe.each(MODES)('through %s', (mode) => {
  const watchSource = (source, capacity) => watchClass(() => loadClass(source, mode)(capacity));

  test('a stored undefined is a hit, and an expired entry is an expiry and a miss', () => {
    using watched = watchSource(
      createMapLru({
        cell: '{ value, expiresAt: this.now + 5 }',
        result: 'cell.value',
        members: 'now = 0;',
        lookup: 'if (cell.expiresAt < this.now) return -1;',
      }),
      2,
    );
    const { cache } = watched;
    cache.put(1, undefined);
    cache.get(1);
    cache.now = 10;
    cache.get(1);
    expect(watched.getState()).toMatchObject({ hits: 1, misses: 1, evictions: 0, entries: [] });
  });

  test.each([
    ['has, then get or put', (cache, key) => (cache.has(key) ? cache.get(key) : cache.put(key, key))],
    ['has, put, then get', (cache, key) => [cache.has(key) || cache.put(key, key), cache.get(key)]],
  ])('%s is one access, recorded or only counted', (_, access) => {
    for (const isCounted of [false, true]) {
      using watched = watchSource(generate(), 2);
      watched.cache.has('only tested');
      if (isCounted) findClassMonitor(watched.getTarget()).fallBackToCounts();
      for (const key of [1, 2, 1, 3, 1, 2]) access(watched.cache, key);
      expect(watched.getTarget().info()).toMatchObject({ hits: 2, misses: 4 });
    }
  });

  test('a cache that only its store reorders is no LRU', () => {
    using watched = watchSource(
      generate({ algorithm: 'map', bug: 'get-does-not-promote', className: 'Store' }),
      2,
    );
    for (const key of [1, 2, 1]) watched.cache.put(key, key);
    watched.cache.get(2);
    expect([listKeys(watched), watched.getTarget().metadata.policy]).toEqual([[1, 2], 'other']);
  });

  test('a recursive compute method counts each access once', () => {
    const members = `getOrSet(key, compute) { if (this.map.has(key)) return this.get(key); const value = compute(key); this.put(key, value); return value; }`;
    using watched = watchSource(createMapLru({ members }), 100);
    const fib = (n) => watched.cache.getOrSet(n, () => (n < 2 ? n : fib(n - 1) + fib(n - 2)));
    expect(fib(10)).toBe(55);
    expect(watched.getState()).toMatchObject({ hits: 8, misses: 11 });
    expect(listKeys(watched)).toEqual([...watched.cache.map.keys()].reverse());
  });

  test('a lookup that an eviction callback makes is counted', () => {
    using watched = watchSource(createMapLru({ evict: 'this.onEvict();' }), 3);
    const { cache } = watched;
    cache.onEvict = () => [cache.get(2), cache.get(1)];
    for (const key of [1, 2, 3, 4]) cache.put(key, key);
    expect(watched.getState()).toMatchObject({ hits: 1, misses: 1, evictions: 1 });
    expect(listKeys(watched)).toEqual([2, 4, 3]);
  });

  test('a change from outside its methods is no eviction and no defect', () => {
    using watched = watchSource(createMapLru(), 3);
    const { cache } = watched;
    for (const key of [1, 2, 3]) cache.put(key, key);
    cache.map.delete(1);
    cache.max = 5;
    cache.put(4, 4);
    expect(watched.getState()).toMatchObject({ evictions: 0, maxSize: 5 });
    expect(listKeys(watched)).toEqual([4, 3, 2]);
  });

  test('no getter or Proxy trap runs', () => {
    const source = generate().replace(
      'const added = {',
      'const added = { get spy() { throw new Error("getter"); },',
    );
    const trap = vi.fn();
    const createProxy = () => new Proxy({}, new Proxy({}, { get: trap }));
    using watched = watchSource(source, 2);
    const { cache } = watched;
    Object.defineProperty(cache, 'accessor', { get: trap, enumerable: true });
    cache.logger = createProxy();
    const keys = [createProxy(), createProxy(), createProxy()];
    for (const key of keys) cache.put(key, createProxy());
    for (const key of keys) cache.get(key);
    expect(watched.getState()).toMatchObject({ hits: 2, misses: 1, evictions: 1 });
    expect(trap).not.toHaveBeenCalled();
  });

  test.each(['map', 'list', 'lfu'])(
    'neither an evicted value nor a dropped %s cache stays alive',
    async (algorithm) => {
      const references = [];
      const track = (object) => references.push(new WeakRef(object)) && object;
      using watched = watchClass(() => loadClass(generate({ algorithm }), mode));
      let cache = track(watched.cache(2));
      cache.put(track({}), track({}));
      for (const key of [1, 2, 3]) cache.put(key, key);
      expect(await collectUntil(() => references.slice(1).every((reference) => !reference.deref()))).toBe(
        true,
      );
      cache = undefined;
      expect(await collectUntil(() => !references[0].deref())).toBe(true);
    },
  );

  test('any corruption of the links is reported, and nothing hangs or throws', () => {
    const corruptions = {
      cycle: (nodes) => (nodes[3].next = nodes[1]),
      'wrong-link': (nodes) => (nodes[2].prev = 'text'),
      unlinked: (nodes) =>
        Object.assign(nodes[1], { next: nodes[3] }) && Object.assign(nodes[3], { prev: nodes[1] }),
      unindexed: (nodes, cache) => cache.index.delete(nodes[2].key),
    };
    for (const [kind, corrupt] of Object.entries(corruptions)) {
      using watched = watchSource(generate(), 5);
      const { cache } = watched;
      for (const key of [4, 3, 2, 1, 0]) cache.put(key, key);
      corrupt(
        [0, 1, 2, 3, 4].map((key) => cache.index.get(key)),
        cache,
      );
      cache.get('absent');
      const kinds = watched.getState().structure.defects.map((defect) => defect.kind);
      // Where only one direction is wrong, the other is the list.
      expect(kinds).toContain(kind === 'cycle' ? 'wrong-link' : kind);
      cache.clear();
      expect(watched.getState().structure).toBeUndefined();
    }
  });

  test.each(['map', 'list', 'set', 'sieve'])(
    'checking a %s cache takes the same work at any size',
    (algorithm) => {
      const countReads = (capacity) => {
        using watched = watchSource(
          generate({ algorithm, className: 'Store' }).replaceAll(
            '[...this.order].at(0)',
            'this.order.values().next().value',
          ),
          capacity,
        );
        const { cache } = watched;
        for (let key = 0; key < 4000; key++) cache.put(key, key);
        const { get } = Map.prototype;
        let readCount = 0;
        // Each step of a walk looks its key up in the shadow cache.
        Map.prototype.get = function (key) {
          readCount++;
          return get.call(this, key);
        };
        try {
          for (let key = 4000; key < 6000; key++) {
            cache.put(key, key);
            if (key % 2) cache.get(key);
          }
        } finally {
          Map.prototype.get = get;
        }
        expect(watched.getState()).toMatchObject({ hits: 1000, evictions: 6000 - capacity });
        return readCount;
      };
      expect(countReads(4000) / countReads(100)).toBeLessThan(1.5);
    },
  );

  test.each([
    'missing-back-link',
    'evicts-from-index-only',
    'evicts-from-list-only',
    'promotes-without-unlinking',
  ])('with no routine walk due, the operation with the bug %s still reports it', (bug) => {
    using watched = watchSource(generate({ bug }), 500);
    const { cache } = watched;
    for (let key = 0; key < 500; key++) cache.put(key, key);
    expect(watched.getState().structure).toBeUndefined();
    const isStoreBug = bug.startsWith('evicts');
    if (isStoreBug) cache.put(500, 500);
    else cache.get(250);
    expect(watched.getState().structure.method).toBe(isStoreBug ? 'store' : 'lookup');
  });

  test('a defect names the node, its link and its target', () => {
    using watched = watchSource(generate({ bug: 'missing-back-link' }), 3);
    for (let key = 0; key < 3; key++) watched.cache.put(key, key);
    expect(watched.getState().structure).toBeUndefined();
    watched.cache.get(1);
    expect(watched.getState().structure).toEqual({
      method: 'lookup',
      defects: [{ kind: 'wrong-link', node: { key: 0 }, link: 'newer', target: { key: 1 } }],
    });
  });
});

describe('the transform', () => {
  test.each(['map', 'list', 'two-generation'])(
    'counts a %s cache exactly beyond the rate limit',
    (algorithm) => {
      using watched = watchClass(() => loadClass(generate({ algorithm }), 'transform')(4));
      const twin = runSource(generate({ algorithm })).create(4);
      const counts = { hits: 0, misses: 0 };
      for (let step = 0; step < MAX_BURST_CALLS; step++) {
        const key = (step * step) % 17;
        const isHit = twin.has(key);
        counts[isHit ? 'hits' : 'misses']++;
        for (const cache of [twin, watched.cache]) {
          cache.get(key);
          if (!isHit) cache.put(key, [undefined, false, 1][step % 3]);
        }
      }
      expect(watched.getTarget().counted).toBe(true);
      expect(watched.getTarget().info()).toMatchObject(counts);
    },
    60_000,
  );

  test.each([
    [
      'a Proxy',
      'new Proxy(new Map(), { get: (map, name) => name === "size" ? map.size : map[name].bind(map) })',
    ],
    [
      'a Map-like object',
      '((map) => Object.defineProperty(Object.fromEntries(["get", "set", "has", "delete", "keys"].map((name) => [name, map[name].bind(map)])), "size", { get: () => map.size }))(new Map())',
    ],
  ])('only counts a cache whose index is %s', (_, index) => {
    using watched = watchClass(() => loadClass(createMapLru(), 'transform')(2));
    watched.cache.map = runSource(`exports.index = ${index};`).index;
    for (const key of [1, 2, 1, 3, 2]) if (watched.cache.get(key) === -1) watched.cache.put(key, () => key);
    expect([watched.getTarget().counted, watched.getTarget().info()]).toMatchObject([
      true,
      { hits: 1, misses: 4 },
    ]);
  });

  test('shows the key that the index is given', () => {
    using watched = watchClass(() => loadClass(createMapLru({ key: 'key = key.id * 2;' }), 'transform')(2));
    for (const id of [1, 2]) watched.cache.put({ id }, id);
    watched.cache.get({ id: 1 });
    expect([listKeys(watched), watched.getState().hits]).toEqual([[2, 4], 1]);
  });
});

describe('observe', () => {
  test.each(['list', 'array'])(
    'has no order for the entries of a %s until an operation shows its newest end',
    (algorithm) => {
      const cache = runSource(generate({ algorithm, isNewestFirst: false })).create(5);
      for (const key of [1, 2, 3, 4]) cache.put(key, key * 10);
      cache.get(1);
      using watched = watchClass(() => observe(cache));
      expect(
        watched
          .getState()
          .entries.map(({ value }) => value)
          .toSorted(),
      ).toEqual([10, 20, 30, 40]);
      expect(watched.getTarget().metadata.order).toBe('none');
      cache.get(3);
      expect([listKeys(watched), watched.getTarget().metadata.order]).toEqual([[3, 1, 4, 2], 'recency']);
    },
  );

  test('keeps the RegExp statics', () => {
    const cache = runSource(generate()).create(2);
    /(a)/.test('a');
    unobserve(observe(cache));
    expect(RegExp.$1).toBe('a');
  });

  test('takes a subclass of Map, and unobserve restores it', () => {
    class Recent extends Map {
      get(key) {
        const value = super.get(key);
        if (super.delete(key)) super.set(key, value);
        return value;
      }
      set(key, value) {
        super.set(key, value);
        if (this.size > 2) this.delete(this.keys().next().value);
        return this;
      }
    }
    using watched = watchClass(() => observe(new Recent()));
    watched.cache.set(1, 1).set(2, 2).get(1);
    watched.cache.set(3, 3);
    expect(watched.getState()).toMatchObject({
      hits: 1,
      evictions: 1,
      maxSize: 2,
      entries: [{ key: 3 }, { key: 1 }],
    });
    expect(Reflect.ownKeys(unobserve(watched.cache))).toEqual([]);
  });

  test.each(['private', 'factory'])('names the cause if the state is %s', (form) => {
    expect(() => observe(runSource(generate({ form })).create(2))).toThrow('only the build plugin can reach');
  });

  test('names a transformed instance, which the plugin watches', () => {
    using watched = watchClass(() =>
      observe(loadClass(generate({ form: 'private' }), 'transform')(2), { name: 'users' }),
    );
    watched.cache.get(1);
    expect([watched.getTarget().metadata.name, watched.getState().misses]).toEqual(['users', 1]);
  });

  test('stops, with a warning, if the class derives its keys', () => {
    using warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    using watched = watchClass(() => loadClass(createMapLru({ key: 'key = "user:" + key;' }), 'observe')(2));
    watched.cache.put(1, 1);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('put derives another key from its argument')]]);
    expect([watched.getTarget(), watched.cache.get(1)]).toEqual([undefined, 1]);
  });
});
