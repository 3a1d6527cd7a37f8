import { expect, onTestFinished, test, vi } from 'vitest';
import { createTemporaryStore } from '../../persist/fixtures/temporary-store.js';
import { createCommandDriver } from './fixtures/command-driver.js';

const OLD = { 1: { n: 1 }, 2: { n: 2 } };
const FUNCTIONS = { sync: (n) => ({ n }), async: async (n) => ({ n }) };

test.each(
  [
    ['set', { key: 1, path: [], text: '5n' }, { ...OLD, 1: 5n }],
    ['set', { key: 1, path: ['.n'], text: '5' }, { ...OLD, 1: { n: 5 } }],
    ['add', { keyText: '3', text: '7' }, { 2: OLD[2], 3: 7 }],
    ['delete', { keys: [1] }, { 2: OLD[2] }],
    ['resize', { maxSize: 1 }, { 2: OLD[2] }],
    ['clear', {}, {}],
  ].flatMap((row) => Object.keys(FUNCTIONS).map((kind) => [kind, ...row])),
)('for a %s function, %s %j and its undo reach the store', async (kind, type, fields, edited) => {
  const { start, faults } = createTemporaryStore();
  const createRestartable = async () => {
    const entries = start(FUNCTIONS[kind]).cacheExport();
    return Object.fromEntries(await Promise.all(entries.map(async (e) => [e.args[0], await e.value])));
  };
  const fn = start(FUNCTIONS[kind], { maxSize: 2 });
  for (const n of [1, 2]) await fn(n);
  const { run } = createCommandDriver(fn);
  run(type, fields);
  expect(await createRestartable()).toEqual(edited);
  expect(run('undo').warning).toBeUndefined();
  expect(await createRestartable()).toEqual(OLD);
  expect([faults, await fn.cacheFlush()]).toEqual([[], true]);
});

test('undo gives a record its old expiry back', () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  const { start } = createTemporaryStore();
  const restart = () => start((n) => n, { ttl: 1000 });
  const fn = restart();
  fn(1);
  vi.advanceTimersByTime(600);
  const { run, set } = createCommandDriver(fn);
  set(1, '5');
  run('undo');
  expect(restart().cachePeek(1)).toBe(1);
  vi.advanceTimersByTime(600);
  expect(restart().cachePeek(1)).toBeUndefined();
});
