import { expect, onTestFinished, test, vi } from 'vitest';
import { LruCache, memoize } from '../../index.js';
import { createCommandDriver } from './fixtures/command-driver.js';

const SINGLE_VALUE_KINDS = { budget: 1000, restart: true, entries: true };

function createCache(...values) {
  const cache = new LruCache({ name: 'c', maxSize: Infinity });
  for (const [key, value] of values.entries()) cache.set(key, value);
  const driven = createCommandDriver(cache);
  onTestFinished(() => driven.runner.dispose());
  return { cache, ...driven };
}

test('a Blob and a File count with their bytes', () => {
  const { run } = createCache(
    new Blob([new ArrayBuffer(50_000)]),
    new File([new ArrayBuffer(7000)], 'a.png'),
  );
  expect(Math.round(run('memory', SINGLE_VALUE_KINDS).bytes / 1000)).toBe(57);
});

test('a shared buffer counts once, for the newest entry that holds it', () => {
  const buffer = new ArrayBuffer(100_000);
  const { run } = createCache(
    new Uint8Array(buffer),
    { view: new DataView(buffer) },
    'é'.repeat(5000),
    '€'.repeat(5000),
  );
  const { entries, bytes, done } = run('memory', SINGLE_VALUE_KINDS);
  expect(entries.map(([key, size]) => [key, Math.round(size / 1000)])).toEqual([
    [3, 10],
    [2, 5],
    [1, 100],
    [0, 0],
  ]);
  expect([done, bytes]).toEqual([true, entries.reduce((sum, [, size]) => sum + size, 0)]);
});

test('it runs no getter, and ends on cycles, deep chains, huge sparse arrays and revoked proxies', () => {
  // With a stopped clock, the budget cannot run out on a busy machine.
  using _clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  const get = vi.fn();
  const cyclic = Object.defineProperty({}, 'lazy', { get });
  cyclic.self = [cyclic, Object.defineProperty([], 0, { get })];
  let chain = null;
  for (let depth = 0; depth < 20_000; depth++) chain = { chain };
  const { proxy, revoke } = Proxy.revocable({}, {});
  const { run } = createCache(cyclic, chain, Object.assign([], { [2 ** 31]: 1 }), [proxy, () => 1]);
  revoke();
  expect(run('memory', SINGLE_VALUE_KINDS)).toMatchObject({ done: true, measured: 4, unread: 2 });
  expect(get).not.toHaveBeenCalled();
});

test('in slices, even inside one value, it gives what it gives at once', () => {
  const createRows = (seed) => Array.from({ length: 300 }, (_, id) => ({ id, name: `${seed}-${id}` }));
  const { cache, run } = createCache(
    createRows('a'),
    new Map(createRows('b').entries()),
    new Set(createRows('c')),
  );
  const complete = run('memory', SINGLE_VALUE_KINDS);
  const slices = [run('memory', { ...SINGLE_VALUE_KINDS, budget: 0 })];
  cache.clear();
  while (!slices.at(-1).done)
    slices.push(run('memory', { ...SINGLE_VALUE_KINDS, budget: 0, restart: false }));
  expect(slices.length).toBeGreaterThan(20);
  expect({ ...slices.at(-1), entries: slices.flatMap((slice) => slice.entries) }).toEqual(complete);
  expect(run('memory', { ...SINGLE_VALUE_KINDS, restart: false })).toMatchObject({ done: true, bytes: 0 });
});

test('a value is copied in full: a string as it is, and plain data as JSON', () => {
  const data = { list: [1, { text: 'x'.repeat(500) }, []], none: null };
  const { run } = createCache('a "long"\n'.repeat(100), data);
  const copy = (key, path = []) => run('copy', { key, of: 'value', path });
  expect(copy(0)).toEqual({ text: 'a "long"\n'.repeat(100), complete: true });
  expect(copy(1)).toEqual({ text: JSON.stringify(data, null, 2), complete: true });
  expect(copy(1, ['.list', '.0']).text).toBe('1');
});

test('a copy reports when it is incomplete', () => {
  const get = vi.fn();
  const cyclic = Object.defineProperty({ map: new Map([[1n, new Date(0)]]) }, 'lazy', {
    get,
    enumerable: true,
  });
  cyclic.self = cyclic;
  const { run } = createCache(cyclic, 'x'.repeat(5_000_001));
  const [first, second] = [0, 1].map((key) => run('copy', { key, of: 'value', path: [] }));
  expect(first.text.replace(/\s/g, '')).toMatch(/newMap\(\[\[1n,newDate\("1970.*"self":\[Circular]/);
  expect([first.complete, second.complete, second.text.length]).toEqual([false, false, 5_000_000]);
  expect(get).not.toHaveBeenCalled();
});

test('a global takes the first free name, and a structural key is handed over as a copy', () => {
  onTestFinished(
    () => ['temp1', 'temp2', 'temp3'].map((name) => Reflect.deleteProperty(globalThis, name)) && undefined,
  );
  globalThis.temp1 = 'taken';
  const find = memoize((query, page) => ({ query, page }), { key: 'structural' });
  const value = find({ text: 'a' }, 2);
  const { run } = createCommandDriver(find);
  const key = run('key', { keyText: '{text: "a"}, 2' });
  expect(run('global', { key, of: 'value', path: [] })).toEqual({ name: 'temp2' });
  expect(run('global', { key, of: 'key', path: [] })).toEqual({ name: 'temp3' });
  expect([globalThis.temp1, globalThis.temp2 === value, globalThis.temp3]).toEqual([
    'taken',
    true,
    [{ text: 'a' }, 2],
  ]);
  globalThis.temp3[0].text = 'b';
  expect(run('copy', { key, of: 'key', path: [] }).text).toBe('{\n  "text": "a"\n}, 2');
});
