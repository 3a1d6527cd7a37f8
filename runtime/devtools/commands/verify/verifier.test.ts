import lodashMemoize from 'lodash/memoize.js';
import memoizeOne from 'memoize-one';
import { describe, expect, test, vi } from 'vitest';
import { observeMemoizer } from '../../../adapters/index.js';
import { collectUntil } from '../../../cache/fixtures/collect.js';
import { getRegisteredCaches } from '../../../cache/fixtures/registered-caches.js';
import { registeredCaches, targets } from '../../../cache/registry.js';
import { retainTableFunctions } from '../../../capture/index.js';
import { LruCache, memoize } from '../../../index.js';
import { findings, recordTrace } from '../../../trace/index.js';
import { runTransformed } from '../../../transform/fixtures/run-transformed.js';
import { createCommandDriver } from '../fixtures/command-driver.js';

async function runVerification({ run }, { sample = null, milliseconds = 30_000 } = {}) {
  const report = run('verify', { sample, milliseconds });
  await vi.waitUntil(() => report.state !== 'running', { interval: 2, timeout: 30_000 });
  return run('verified', { cancel: false });
}

const getState = ({ target }) => structuredClone([target.info(), target.list()]);
const getKeys = ({ differences }) => differences.map(({ key }) => key);

function createTable(world) {
  const source = `const { world } = require('world'); const memo = new Map();
    export function f(n) { if (memo.has(n)) return memo.get(n); const r = n ? world.rate + f(n - 1) : 0; memo.set(n, r); return r; }`;
  const { f } = runTransformed(source, { modules: { world: { world } } }).exports;
  f(0);
  const table = [...registeredCaches]
    .map((ref) => ref.deref())
    .findLast((cache) => cache?.metadata.library === 'hand-written');
  targets.set(f, table);
  return f;
}

function recursive(memoizer) {
  return (world) => {
    const f = memoizer((n) => (n ? world.rate + f(n - 1) : 0));
    return f;
  };
}

describe.each([
  ['memoize', recursive(memoize)],
  ['lodash', recursive(observeMemoizer(lodashMemoize))],
  ['a hand-written table', createTable],
])('for %s', (_, make) => {
  test('it lists what differs, deepest first, changes nothing, and leaves a finding that a clear cures', async () => {
    const world = { rate: 1 };
    const f = make(world);
    const page = createCommandDriver(f);
    for (const n of [4, 2, 1]) f(n);
    const recording = recordTrace(f);
    expect(await runVerification(page)).toMatchObject({ state: 'done', checked: 5, differing: 0 });
    world.rate = 10;
    const [before, replayed] = [getState(page), page.replayed()];
    const report = await runVerification(page);
    expect(getKeys(report)).toEqual([1, 2, 3, 4]);
    expect(report).toMatchObject({ disturbed: [], differences: { 0: { stored: '1', now: '10' } } });
    expect([getState(page), page.replayed()]).toEqual([before, replayed]);
    expect(findings(recording.stop())).toMatchObject([
      {
        kind: 'stale',
        message: expect.stringContaining(
          '(1): it is stored as 1, and now gives 10. Of the 5 entries checked, 4 differ',
        ),
      },
    ]);

    const again = recordTrace(f);
    await runVerification(page);
    page.run('clear');
    expect(f(4)).toBe(40);
    expect(await runVerification(page)).toMatchObject({ checked: 5, differing: 0 });
    expect(findings(again.stop())).toEqual([]);
  });
});

test('other caches that the function uses stay as they were, and their callbacks do not run', async () => {
  const onRemove = vi.fn();
  const plain = new LruCache({ maxSize: 2, onEvict: onRemove });
  plain.subscribe(onRemove);
  const small = memoize((n) => n, { maxSize: 2, initial: [[[0], 0]] });
  const foreign = observeMemoizer(lodashMemoize)((n) => n);
  const f = memoize((n) => small(0) + small(n) + foreign(n) + plain.set(n, n).get(n));
  const pages = [f, plain, small, foreign].map(createCommandDriver);
  for (const n of [1, 2, 3, 4, 5]) f(n);
  small.cacheDelete(4);
  foreign.cache.delete(2);
  const before = pages.map((page) => [getState(page), page.replayed()]);
  onRemove.mockClear();
  expect(await runVerification(pages[0])).toMatchObject({ checked: 5, differing: 0, disturbed: [] });
  expect(pages.map((page) => [getState(page), page.replayed()])).toEqual(before);
  expect([onRemove.mock.calls, foreign.cache.has(2)]).toEqual([[], false]);
  for (const n of [7, 8, 9]) small(n);
  expect(small.cacheExport().map(({ args }) => args[0])).toEqual([9, 8]);
});

test('a memoizer that cannot be put back is named, and its counts stay', async () => {
  const last = observeMemoizer(memoizeOne)(function last(n) {
    return n;
  });
  const f = memoize((n) => last(n));
  const [page, other] = [f, last].map(createCommandDriver);
  for (const n of [1, 2]) f(n);
  expect(await runVerification(page)).toMatchObject({ disturbed: ['last'] });
  expect(other.replayed()).toMatchObject({ hits: 0, misses: 2, entries: [{ key: 2 }] });
});

test('an async recursion is checked with its counts as they were', async () => {
  let base = 1;
  const f = memoize(async (n) => (n < 2 ? base : (await f(n - 1)) + (await f(n - 2))));
  const page = createCommandDriver(f);
  await f(8);
  base = 2;
  const before = getState(page);
  const report = await runVerification(page);
  expect([getKeys(report).sort(), report.escaped, getState(page)]).toEqual([[0, 1], false, before]);
});

test('one that waits for a timer is awaited, with a warning; a throw is a difference', async () => {
  let fails = false;
  const f = memoize(async (n) => {
    await new Promise((resolve) => setTimeout(resolve));
    if (fails) throw new Error('gone');
    return n;
  });
  const page = createCommandDriver(f);
  await f(1);
  fails = true;
  expect(await runVerification(page)).toMatchObject({
    state: 'done',
    escaped: true,
    differences: [{ threw: true, now: 'Error: gone' }],
  });
});

test('a sample, the time limit and cancel each leave entries unchecked, and clear no finding', async () => {
  let rate = 1;
  const fn = vi.fn((n) => n * rate);
  const f = memoize(fn, { maxSize: Infinity });
  const page = createCommandDriver(f);
  for (let n = 1; n <= 500; n++) f(n);
  const recording = recordTrace(f);
  rate = 2;
  expect(await runVerification(page)).toMatchObject({ differing: 500, differences: { length: 100 } });
  rate = 1;
  fn.mockClear();
  expect(await runVerification(page, { sample: 10 })).toMatchObject({
    state: 'done',
    entries: 500,
    checked: 10,
  });
  expect(await runVerification(page, { milliseconds: 0 })).toMatchObject({
    state: 'out-of-time',
    checked: 0,
  });
  page.run('verify', { sample: null, milliseconds: 1000 });
  expect(page.run('verified', { cancel: true })).toMatchObject({ state: 'cancelled' });
  await new Promise((resolve) => setTimeout(resolve));
  expect(fn).toHaveBeenCalledTimes(10);
  expect(findings(recording.stop())).toMatchObject([{ kind: 'stale' }]);
});

test('a search that marks what it has visited is inconclusive, and gets no finding', async () => {
  const imports = { a: ['b'], b: ['a'] };
  const started = new Set();
  const load = memoize(async (name) => {
    started.add(name);
    const loaded = [name];
    for (const other of imports[name]) if (!started.has(other)) loaded.push(...(await load(other)));
    return loaded;
  });
  const page = createCommandDriver(load);
  await load('a');
  const recording = recordTrace(load);
  expect((await runVerification(page)).inconclusiveReason).toContain('reads and modifies `started`');
  expect(findings(recording.stop())).toEqual([]);
});

test.each([
  ['delete', { keys: [1, 2] }],
  ['clear', {}],
])('the entries of a table can be recomputed after the undo of a %s', async (type, fields) => {
  const f = createTable({ rate: 1 });
  const page = createCommandDriver(f);
  f(3);
  page.run(type, fields);
  page.run('undo');
  expect(await runVerification(page)).toMatchObject({ checked: 4, unknown: 0, skipped: 0, differing: 0 });
});

test('a local function that was collected is skipped, unless the host retains it', async () => {
  const verifyAfterCollection = async () => {
    const { run } = runTransformed(`export function run() {
      const memo = new Map();
      function f(n, step) { if (memo.has(n)) return memo.get(n); const r = n && step + f(n - 1, step); memo.set(n, r); return r; }
      f(3, 2);
      return memo;
    }`).exports;
    const memo = run();
    targets.set(memo, getRegisteredCaches().at(-1));
    await collectUntil(() => true);
    return runVerification(createCommandDriver(memo));
  };
  expect(await verifyAfterCollection()).toMatchObject({
    checked: 0,
    skipped: 4,
    skipReason: 'The function that stored this entry has been garbage-collected.',
  });
  retainTableFunctions();
  expect(await verifyAfterCollection()).toMatchObject({ checked: 4, skipped: 0, differing: 0 });
});

test('a cache with no function, and a bad sample, are rejected', () => {
  expect(() => createCommandDriver(new LruCache()).run('verify', { sample: null, milliseconds: 1 })).toThrow(
    /recompute|function/,
  );
  expect(() => createCommandDriver(memoize(Math.abs)).run('verify', { sample: 0, milliseconds: 1 })).toThrow(
    'no valid "sample"',
  );
});
