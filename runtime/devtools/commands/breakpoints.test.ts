import { afterEach, expect, test, vi } from 'vitest';
import { LruCache, memoize } from '../../index.js';
import { PAUSE_NAME } from '../../protocol/pause-script.js';
import { createCommandDriver } from './fixtures/command-driver.js';

afterEach(() => vi.unstubAllGlobals());

function breakOn(owner, breakpoints, whilePaused = () => {}) {
  const reasons = [];
  vi.stubGlobal(PAUSE_NAME, (reason) => {
    reasons.push(reason);
    whilePaused();
  });
  const driver = createCommandDriver(owner);
  driver.run('breakpoints', { breakpoints });
  return { reasons, ...driver };
}

test('it pauses on one key, or on any', () => {
  const add = memoize((a, b) => a + b, { name: 'add' });
  const { reasons, run } = breakOn(add, []);
  run('breakpoints', { breakpoints: [{ on: 'miss', key: run('key', { keyText: '1, 2' }) }, { on: 'put' }] });
  for (const b of [1, 2, 2]) add(1, b);
  expect(reasons).toEqual(['put of add(1, 1)', 'miss of add(1, 2)', 'put of add(1, 2)']);
});

test('an eviction pauses once its operation is complete, and only once', () => {
  const cache = new LruCache({ name: 'c', maxSize: 3 }).set(1, 1).set(2, 2).set(3, 3);
  const seen = [];
  const { reasons } = breakOn(cache, [{ on: 'eviction' }], () =>
    seen.push([[...cache.keys()], cache.info().maxSize]),
  );
  cache.set(4, 4);
  cache.resize(1);
  expect(reasons).toEqual(['eviction of 1 in c', 'eviction of 2 in c']);
  expect(seen).toEqual([
    [[4, 3, 2], 3],
    [[4], 1],
  ]);
});

test('the call that paused returns an edit made meanwhile', () => {
  const square = memoize((n) => n * n, { maxSize: 1 });
  const { set } = breakOn(square, [{ on: 'eviction', key: 2 }], () => set(3, '-1'));
  expect([square(2), square(3)]).toEqual([4, -1]);
});

test("the panel's own commands never pause", () => {
  const count = memoize((n) => (n === 0 ? 0 : count(n - 1) + 1), { maxSize: 1 });
  count(2);
  const { reasons, run } = breakOn(count, [{ on: 'miss' }, { on: 'put' }, { on: 'eviction' }]);
  run('recompute', { key: 2 });
  run('add', { keyText: '9', text: '9' });
  run('resize', { maxSize: 0 });
  expect(reasons).toEqual([]);
  count(0);
  expect(reasons).toHaveLength(1);
});

test('breakpoints end with their session', () => {
  const cache = new LruCache({ name: 'c' });
  const { reasons, runner } = breakOn(cache, [{ on: 'miss' }]);
  cache.get(1);
  runner.dispose();
  cache.get(2);
  expect(reasons).toEqual(['miss of 1 in c']);
});

test.each([
  ['miss', ['miss of 2 in c']],
  ['put', ['put of 2 in c']],
  ['eviction', ['eviction of 1 in c']],
])('a breakpoint on %s pauses for no other event', (on, expected) => {
  const cache = new LruCache({ name: 'c', maxSize: 1 }).set(1, 1);
  const { reasons } = breakOn(cache, [{ on }]);
  cache.get(2);
  cache.set(2, 2);
  cache.get(2);
  cache.delete(2);
  expect(reasons).toEqual(expected);
});
