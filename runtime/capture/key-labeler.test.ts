import { expect, test } from 'vitest';
import { createCommandDriver } from '../devtools/commands/fixtures/command-driver.js';
import { LruCache, memoize } from '../index.js';
import { formatKeyLabel } from '../protocol/key-id.js';
import { calls, recordTrace, stateAt } from '../trace/index.js';

const getLabels = (items) => Array.from(items, ({ label }) => label);

test.each([
  ['identity', undefined],
  ['custom', (_board, row) => row],
])('with %s keys, each call and entry shows a mutated argument as it was at that call', (_, key) => {
  const solve = memoize((board, row) => board.push(row), { name: 'solve', maxSize: 2, ...(key && { key }) });
  const recording = recordTrace(solve);
  const board = [];
  for (const row of [1, 2, 3]) solve(board, row);
  const trace = recording.stop();
  expect(getLabels(calls(trace, 'solve'))).toEqual(['solve([], 1)', 'solve([1], 2)', 'solve([1, 2], 3)']);
  expect(getLabels(stateAt(trace, 'solve').entries)).toEqual(['solve([1, 2], 3)', 'solve([1], 2)']);
});

test('a hit shows the mutated argument that was served an old result, and counts for the same entry', () => {
  const getTotal = memoize((cart) => cart.count * 10, { name: 'getTotal' });
  const recording = recordTrace(getTotal);
  const cart = { count: 1 };
  getTotal(cart);
  cart.count = 2;
  getTotal(cart);
  const trace = recording.stop();
  expect(getLabels(calls(trace, 'getTotal'))).toEqual(['getTotal({count: 1})', 'getTotal({count: 2})']);
  expect(stateAt(trace, 'getTotal').entries).toMatchObject([{ label: 'getTotal({count: 1})', hits: 1 }]);
});

test('a command finds an entry by an id with current labels', () => {
  const [cache, page] = [new LruCache({ maxSize: 2 }), { number: 1 }];
  const { replayed, set } = createCommandDriver(cache);
  cache.set(page, 'first').delete(page);
  page.number = 2;
  cache.set(page, 'second');
  const [{ key }] = replayed().entries;
  expect(formatKeyLabel({ name: '', kind: 'cache' }, key)).toBe('{number: 2}');
  set(key, '"edited"');
  expect(cache.get(page)).toBe('edited');
});
