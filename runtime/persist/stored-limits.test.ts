import { afterEach, expect, test, vi } from 'vitest';
import { createTemporaryStore } from './fixtures/temporary-store.js';

afterEach(() => vi.useRealTimers());

const getKeys = (f) => f.cacheExport().map(({ args }) => args[0]);
const weighed = { weigh: (n) => n, maxWeight: 10 };

test('a refresh that is rejected leaves the stored record, while it runs too', async () => {
  const { start, files } = createTemporaryStore();
  const results = [Promise.resolve('good')];
  const f = start(async () => results.pop() ?? Promise.reject(new Error('down')));
  await f(1);
  const before = files();
  const refresh = f.cacheRefresh(1);
  expect(files()).toEqual(before);
  await expect(refresh).rejects.toThrow('down');
  expect([await f.cacheFlush(), await start(async () => 'again')(1)]).toEqual([true, 'good']);
});

test('what is evicted by weight, over maxWeight or rejected by cacheIf has no record', async () => {
  const { start, files } = createTemporaryStore();
  const f = start(async (n) => n, { ...weighed, cacheIf: (n) => n !== 0 });
  for (const n of [6, 3, 4, 11, 0]) await f(n);
  expect([getKeys(f), files().length]).toEqual([[4, 3], 2]);
  expect(start(async () => 0, weighed).cacheInfo()).toMatchObject({ size: 2, weight: 7 });
});

test("a load keeps the newest records that today's options allow", () => {
  const { start, files, faults } = createTemporaryStore();
  const first = start((n) => n);
  for (const n of [5, 4, null, 'text', 3]) first(n);
  const second = start((n) => n, { ...weighed, cacheIf: (n) => n !== null });
  expect([getKeys(second), files().length]).toEqual([[3, 4], 2]);
  expect(faults).toEqual([expect.stringContaining('threw for a stored result')]);
});

test("each entry's own ttl outlasts a restart", () => {
  vi.useFakeTimers({ now: 1000, toFake: ['Date'] });
  const { start } = createTemporaryStore();
  const options = { ttl: (ms) => ms };
  const first = start((ms) => ms, options);
  for (const ms of [10, 50, Infinity]) first(ms);
  vi.setSystemTime(1020);
  const second = start((ms) => ms, options);
  expect(getKeys(second)).toEqual([Infinity, 50]);
  vi.setSystemTime(1050);
  expect(getKeys(second)).toEqual([Infinity]);
});

test('a URL is stored, as a key and as a value', () => {
  const { start, faults } = createTemporaryStore();
  start((url) => url)(new URL('https://example.com/?page=1'));
  expect([start(() => null)(new URL('https://example.com/?page=1')).href, faults]).toEqual([
    'https://example.com/?page=1',
    [],
  ]);
});
