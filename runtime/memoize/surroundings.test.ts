// The library among the tools that applications really use.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { computed, reactive, readonly } from '@vue/reactivity';
import { enableMapSet, immerable, produce } from 'immer';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { cacheOf, LruCache, memoize, memoized } from '../index.js';
import { recordTrace } from '../trace/index.js';
import { bundle, runNode } from './fixtures/run-node.js';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const structural = (fn) => memoize(fn, { key: 'structural' });

describe('a structural key', () => {
  test('follows a URL that changes', () => {
    const page = structural((url) => url.searchParams.get('page'));
    const url = new URL('https://example.com/?page=1');
    page(url);
    url.searchParams.set('page', '2');
    expect([page(url), page(new URL('https://example.com/?page=1')), page.cacheInfo().hits]).toEqual([
      '2',
      '1',
      1,
    ]);
  });

  test('follows a Map and a Set in an Immer draft, and outlives the draft', () => {
    enableMapSet();
    const total = structural(({ prices, tags }) => prices.get('a').net + tags.size);
    const state = { prices: new Map([['a', { net: 10 }]]), tags: new Set() };
    const totals = [];
    const next = produce(state, (draft) => {
      totals.push(total(draft));
      draft.prices.get('a').net = 20;
      totals.push(total(draft));
      draft.tags.add('new');
      totals.push(total(draft));
    });
    expect([...totals, total(state), total(next), total.cacheInfo().hits]).toEqual([10, 20, 21, 10, 21, 2]);
    expect(total.cacheExport()[0].args).toEqual([next]);
  });

  test("reads through Vue's proxies", () => {
    const size = structural(({ byId }) => byId.size);
    const state = reactive({ byId: new Map() });
    size(state);
    state.byId.set(1, [1]);
    expect([size(state), size({ byId: new Map([[1, [1]]]) }), size.cacheInfo().hits]).toEqual([1, 1, 1]);
  });

  test.each(['useFakeTimers', 'setSystemTime'])('takes a Date for a Date after %s', (patch) => {
    const time = structural((date) => +date);
    time(new Date(5));
    vi[patch](patch === 'setSystemTime' ? 0 : undefined);
    expect([time(new Date(5)), time(new Date(6)), time.cacheInfo().hits]).toEqual([5, 6, 1]);
  });

  test('has the devtools report, once, where it compares by identity', () => {
    class Point {}
    const f = structural(() => 1);
    const recording = recordTrace(f);
    f({ at: [1, new Date(0)], tag: Symbol('tag') });
    for (const point of [new Point(), new Point()]) f(1, { at: [point] });
    const notices = [...recording.stop().events].filter(({ message }) => message);
    expect(notices.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^Compared by identity: an instance of Point in argument 2/),
    ]);
  });

  test("hits and is stored for data from outside Jest's realm, and under its fake timers", ({
    onTestFinished,
  }) => {
    const root = mkdtempSync(join(tmpdir(), 'lru-lens-'));
    onTestFinished(() => rmSync(root, { recursive: true }));
    const source = `
      import { memoize } from 'lru-lens';
      import { fileStore } from 'lru-lens/persist/node';
      const data = () => ({ ids: [1], at: new Date(5), seen: new Map([[1, new Set([/a/])]]), bytes: Uint8Array.of(1) });
      test.each([
        ['clone', () => structuredClone(data())],
        ['json', () => new Response('{"ids":[{"a":1}]}').json()],
        ['fake', () => (jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate'] }), data())],
      ])('%s', async (name, make) => {
        const open = () => memoize((value) => value, { name, store: fileStore(${JSON.stringify(root)}), onError: (error) => errors.push(error) });
        const errors = [];
        const first = open();
        await first.cacheReady;
        first(await make());
        first(await make());
        const flushed = await first.cacheFlush();
        fileStore(${JSON.stringify(root)}).disconnect();
        const second = open();
        await second.cacheReady;
        second(await make());
        expect([errors, flushed, first.cacheInfo().hits, second.cacheInfo().hits]).toEqual([[], true, 1, 1]);
      });`;
    writeFileSync(join(root, 'keys.test.js'), bundle(source, {}, 'cjs'));
    const jest = createRequire(import.meta.url).resolve('jest/bin/jest');
    const config = JSON.stringify({ rootDir: root, transform: {} });
    const { stderr } = spawnSync(process.execPath, [jest, '-i', '--config', config], { encoding: 'utf8' });
    expect(stderr).toMatch(/Tests: +3 passed, 3 total/);
  }, 60_000);
});

describe('behind a Proxy', () => {
  test.each([
    ["Vue's reactive", (cache) => reactive({ cache }).cache],
    ["Vue's readonly", readonly],
    ['a bare one', (cache) => new Proxy(cache, {})],
  ])('an LruCache is the same cache: %s', (_, wrap) => {
    const raw = new LruCache({ maxSize: 2 });
    const cache = wrap(raw);
    const [value, listener] = [{}, vi.fn()];
    cache.set('a', value).set('b', 2).subscribe(listener);
    expect(cache.get('a')).toBe(value);
    cache.resize(1);
    expect([cache.size, [...cache], cache.hitCount('a'), cache.has('b')]).toEqual([
      1,
      [['a', value]],
      1,
      false,
    ]);
    expect([raw.info(), listener.mock.calls.length]).toEqual([cache.info(), 3]);
  });

  class Square {
    [immerable] = true;
    side = 2;
    area() {
      return this.side ** 2;
    }
  }
  const area = Object.getOwnPropertyDescriptor(Square.prototype, 'area');
  Object.defineProperty(Square.prototype, 'area', memoized(Square.prototype, 'area', area));

  test.each([reactive, (raw) => new Proxy(raw, {})])(
    'a @memoized member shares its cache with the instance',
    (wrap) => {
      const raw = new Square();
      const proxy = wrap(raw);
      expect([raw.area(), proxy.area(), cacheOf(raw, 'area').cacheInfo().hits]).toEqual([4, 4, 1]);
      proxy.side = 3;
      cacheOf(proxy, 'area').cacheClear();
      expect([raw.area(), proxy.area()]).toEqual([9, 9]);
    },
  );

  test('a member that is called on a Proxy runs on it', () => {
    const raw = new Square();
    cacheOf(raw, 'area');
    const proxy = reactive(raw);
    const area = computed(() => proxy.area());
    expect(area.value).toBe(4);
    cacheOf(raw, 'area').cacheClear();
    proxy.side = 3;
    expect(area.value).toBe(9);
  });

  test("Immer's copy of an instance has a cache of its own", () => {
    const small = new Square();
    small.area();
    const large = produce(small, (draft) => {
      draft.side = 5;
      expect(draft.area()).toBe(25);
    });
    expect([large.area(), small.area()]).toEqual([25, 4]);
  });
});

test.each([['FinalizationRegistry'], ['FinalizationRegistry', 'WeakRef']])(
  'every entry works without %s %s',
  (...missing) => {
    const program = bundle(`
    import 'lru-lens/devtools';
    export * from 'lru-lens/persist';
    export * from 'lru-lens/persist/node';
    import { LruCache, memoize } from 'lru-lens';
    import { observe } from 'lru-lens/adapters';
    import { recordTrace, summarize } from 'lru-lens/trace';
    const recording = recordTrace();
    const [f, cache, map] = [memoize(() => 1, { name: 'f', key: 'weak' }), new LruCache(), new Map()];
    observe(map, { name: 'map' });
    const long = 'k'.repeat(3000);
    for (const each of [cache, map]) each.set(long, 1).get(long);
    f(map), f(map);
    console.log(summarize(recording.stop()).map(({ hits }) => hits).join());`);
    const { stdout, stderr } = runNode(
      missing.map((name) => `delete globalThis.${name};\n`).join('') + program,
    );
    expect(stdout + stderr).toBe('1,1,1\n');
  },
);

test("creating and using caches leaves the caller's legacy RegExp properties unchanged", () => {
  /(\d+)-(\w+)/.test('12-ab');
  new LruCache().set('key', 1, { ttl: 5 }).get('key');
  for (const key of ['identity', 'structural', 'weak'])
    memoize(() => 1, { key, checkMutation: true })(new Date(0), new Map(), 1n << 64n);
  expect([RegExp.$1, RegExp.$2, RegExp.lastMatch]).toEqual(['12', 'ab', '12-ab']);
});
