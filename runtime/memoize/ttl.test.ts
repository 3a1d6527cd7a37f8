import { afterEach, expect, test, vi } from 'vitest';
import { memoize } from '../index.js';
import { bundle, runNode } from './fixtures/run-node.js';
import { watch } from './fixtures/watch.js';

afterEach(() => vi.useRealTimers());

function counting(options) {
  vi.useFakeTimers({ now: 1000 });
  let runs = 0;
  const f = memoize(() => ++runs, options);
  return { f, ...watch(f) };
}

test('each entry has its own time, which a hit does not extend', () => {
  const { f, events } = counting({ ttl: 100 });
  f('a');
  vi.setSystemTime(1060);
  expect([f('a'), f('b')]).toEqual([1, 2]);
  vi.setSystemTime(1100);
  expect([f('a'), f('b')]).toEqual([3, 2]);
  expect(events.filter(({ kind }) => kind === 'put').map(({ amount }) => amount)).toEqual([1100, 1160, 1200]);
  expect(vi.getTimerCount()).toBe(0);
});

test('an expiry is distinguished from an eviction', () => {
  const { f, kinds } = counting({ ttl: 100, maxSize: 1 });
  f('a');
  f('b');
  vi.setSystemTime(1100);
  f('c');
  expect(kinds().filter((kind) => kind.startsWith('e'))).toEqual(['eviction', 'expiry']);
  expect(f.cacheInfo().evictions).toBe(1);
});

test('a ttl longer than any timer holds', () => {
  const { f } = counting({ ttl: 2 ** 40 });
  f();
  vi.advanceTimersByTime(2 ** 40 - 1);
  expect(f()).toBe(1);
  vi.advanceTimersByTime(1);
  expect(f()).toBe(2);
});

test('no method gives an expired entry, and a pinned one never expires', () => {
  const { f } = counting({ ttl: 100, initial: [[[0], 'base']] });
  for (const n of [1, 2, 3]) f(n);
  vi.setSystemTime(1100);
  expect([f.cachePeek(1), f.cacheDelete(2), f.cacheExport(), f(0)]).toEqual([undefined, false, [], 'base']);
});

test('it holds in a busy loop, and keeps no process alive', () => {
  const { status, stdout } = runNode(
    bundle(`
      import { memoize } from 'lru-lens';
      memoize(() => 1, { ttl: 1e9 })();
      let runs = 0;
      const f = memoize(() => ++runs, { ttl: 5 });
      while (f() < 3);
      console.log(runs);
    `),
  );
  expect([status, stdout]).toEqual([0, '3\n']);
});
