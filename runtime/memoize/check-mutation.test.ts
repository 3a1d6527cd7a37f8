import { afterEach, beforeEach, expect, type MockInstance, test, vi } from 'vitest';
import { memoize } from '../index.js';
import { watch } from './fixtures/watch.js';

let warn: MockInstance;
beforeEach(() => {
  warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
});
afterEach(() => warn.mockRestore());

function memoizeChecked(fn, options) {
  const f = memoize(fn, { name: 'f', checkMutation: true, ...options });
  const { events, target } = watch(f);
  const notices = () => events.filter(({ kind }) => kind === 'notice');
  return { f, target, notices, topics: () => notices().map(({ value }) => value.topic) };
}

test('a function that changes an argument is reported each time, and warned of once', () => {
  const { f, notices } = memoizeChecked((_, list) => list.sort()[0], { key: 'structural' });
  expect([f(0, [2, 1]), f(0, [3, 1])]).toEqual([1, 1]);
  const message = 'argument 2 was mutated by the function';
  expect(notices()).toMatchObject([{ args: [0, [2, 1]], value: { topic: 'mutated-argument', message } }, {}]);
  expect(warn.mock.calls).toEqual([[`f: ${message}`]]);
});

test.each([
  ['a nested array', () => ({ rows: [[1]] }), (result) => result.rows[0].push(2)],
  ['a Map', () => new Map(), (result) => result.set(1, 1)],
  ['a typed array', () => new Uint8Array(2), (result) => result.fill(1)],
  [
    'a class instance',
    () =>
      new (class {
        n = 1;
      })(),
    (result) => result.n++,
  ],
])('a caller that changes %s is reported at the next hit', (_, make, change) => {
  const { f, topics } = memoizeChecked(make);
  change(f());
  f();
  f();
  expect(topics()).toEqual(['mutated-result']);
  expect(warn).toHaveBeenCalledExactlyOnceWith(
    expect.stringContaining('a cached result was mutated by a caller'),
  );
});

test('both are found across an await', async () => {
  const { f, topics } = memoizeChecked(async (list) => [await 1, list.pop()]);
  const list = [1];
  (await f(list)).pop();
  await f(list);
  expect(topics()).toEqual(['mutated-argument', 'mutated-result']);
});

test('pure code, puts and edits from the panel are not reported, and no getter runs', async () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const { f, target, topics } = memoizeChecked((...args) => ({ count: args.length }));
  const guarded = Object.defineProperty({}, 'x', { enumerable: true, get: () => expect.unreachable() });
  f(guarded, proxy);
  f(guarded, proxy);
  const result = f(1);
  result.count = 5;
  target.write(1, result);
  f(1);
  result.count = 6;
  f.cachePut(result, 1);
  f(1);
  expect([topics(), warn.mock.calls]).toEqual([[], []]);
});

test('nothing is checked unless it is asked for', () => {
  const { f, topics } = memoizeChecked((list) => list.reverse(), { checkMutation: false });
  f([1, 2]);
  expect(topics()).toEqual([]);
});
