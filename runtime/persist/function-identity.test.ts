// Which function receives which records.
import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { memoize } from '../index.js';
import { createTemporaryStore } from './fixtures/temporary-store.js';
import { fileStore } from './node.js';

/** Returns a new function with exactly this source text. */
const compile = (source) => new Function(`return ${source}`)();
const getEntries = (f) => f.cacheExport().map(({ args, value }) => [...args, value]);

/** `restart` memoizes without a version as a new process, and `open` in the current one on a new store object. */
function createFixture() {
  const fixture = createTemporaryStore();
  const { start, directory, faults } = fixture;
  const onError = (error) => faults.push(error.message);
  return {
    ...fixture,
    restart: (fn, options) => start(fn, { version: undefined, ...options }),
    open: (fn, options) => memoize(fn, { name: 'f', store: fileStore(directory), onError, ...options }),
  };
}

test('without a version, a change to the function or to its key function discards the records', () => {
  const { restart, files, faults } = createFixture();
  restart(compile('(n) => {\n  return n * 2;\n}'))(1);
  expect(getEntries(restart(compile('(n) => {\r\n  return n * 2;\r\n}')))).toEqual([[1, 2]]);
  expect([restart(compile('(n) => n * 3'))(1), files().length]).toEqual([3, 1]);
  const getName = (user) => user.name;
  restart(getName, { key: (user) => user.id })({ id: 1, rank: 2, name: 'Ada' });
  expect(restart(getName, { key: (user) => user.rank })({ id: 2, rank: 1, name: 'Bob' })).toBe('Bob');
  expect(faults).toEqual([]);
});

test('with a version, a change to the function preserves the records', () => {
  const { restart } = createFixture();
  restart((n) => n * 2, { version: 0 })(1);
  expect(restart((n) => n + n + 1, { version: 0 })(1)).toBe(2);
});

test('unversioned records are adopted in their order, and a later code change discards them', () => {
  const { restart, directory, files, faults } = createFixture();
  cpSync(new URL('samples/format-1-excess-data', import.meta.url), directory, { recursive: true });
  const fileCount = files().length;
  for (let run = 0; run < 2; run++) {
    const adopter = restart(compile('(n) => n + n'), { name: 'double' });
    expect([getEntries(adopter).join(' '), files().length]).toEqual(['2,4 1,2 3,6', fileCount]);
  }
  expect([getEntries(restart(compile('(n) => n * 3'), { name: 'double' })), faults]).toEqual([[], []]);
  expect(files().length).toBe(fileCount - 3);
});

test('of an unversioned and a current record of one key, the newer is kept', () => {
  const { restart, start, files } = createFixture();
  const fn = () => 'current';
  const oldProcess = start(() => 'unversioned');
  const newProcess = restart(fn);
  for (const [first, second, key] of [
    [oldProcess, newProcess, 1],
    [newProcess, oldProcess, 2],
  ]) {
    first(key);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    second(key);
  }
  for (let run = 0; run < 2; run++) {
    expect([getEntries(restart(fn)).join(' '), files().length]).toEqual(['2,unversioned 1,current', 2]);
  }
});

test('reads a frozen record with a source version, Temporal values and a weight', () => {
  const { restart, directory, faults } = createFixture();
  cpSync(new URL('samples/format-1-source-version', import.meta.url), directory, { recursive: true });
  const f = restart(compile('(date, weight) => [date, Temporal.Duration.from({ milliseconds: 1000 })]'), {
    key: compile('(date) => date'),
    weigh: (_, [, weight]) => weight,
    maxWeight: 10,
  });
  const [date, duration] = f.cachePeek(Temporal.PlainDate.from('2027-01-09'));
  expect([date.day, duration.milliseconds, f.cacheInfo().weight, faults]).toEqual([9, 1000, 5, []]);
});

test.each([
  ['bound function', (fn) => fn.bind(null)],
  ['Proxy', (fn) => new Proxy(fn, {})],
])('a %s needs a version to use its store, and leaves the records intact', async (_, wrap) => {
  const { restart, start, faults } = createFixture();
  const createMultiplier = (factor) => wrap(compile(`function multiply(n) { return n * ${factor}; }`));
  start(createMultiplier(2))(1);
  const f = restart(createMultiplier(3));
  expect([f(1), f(2), f(1), f.cacheInfo().hits, await f.cacheFlush()]).toEqual([3, 6, 3, 1, false]);
  expect(faults).toEqual([expect.stringContaining('Set the version option')]);
  expect(getEntries(restart(createMultiplier(3), { version: '' }))).toEqual([[1, 2]]);
});

test('a built-in function needs no version', () => {
  const { restart } = createFixture();
  restart(Math.floor)(1.5);
  expect([getEntries(restart(Math.floor)), restart(Math.ceil)(1.5)]).toEqual([[[1.5, 1]], 2]);
});

const createLoader = (tenant) => (id) => `${tenant}:${id}`;

test.each([undefined, 1])('closures with one name and version %s never share results', async (version) => {
  const { open, restart, files, faults } = createFixture();
  const acme = open(createLoader('acme'), { version });
  acme(1);
  const globex = open(createLoader('globex'), { version });
  expect([globex(2), files().length, await acme.cacheFlush()]).toEqual(['globex:2', 1, true]);
  expect(faults).toEqual([expect.stringContaining('Give each function a unique name')]);

  // Different results for one key show that the records are valid for only one of the closures.
  expect([globex(1), acme(1), acme(3), files()]).toEqual(['globex:1', 'acme:1', 'acme:3', []]);
  expect([await acme.cacheFlush(), await globex.cacheFlush()]).toEqual([false, false]);
  expect(restart(createLoader('globex'), { version })(1)).toBe('globex:1');
});

test('a re-created function caches in memory, and only its deletes reach the records', () => {
  const { open, restart } = createFixture();
  const first = open(createLoader('acme'));
  for (const id of [1, 2, 3]) first(id);
  const second = open(createLoader('acme'), { maxSize: 1 });
  expect([second(1), second(2), second(2), second.cacheInfo().hits]).toEqual([
    'acme:1',
    'acme:2',
    'acme:2',
    1,
  ]);
  second.cacheDelete(3);
  expect(getEntries(restart(createLoader('acme'))).join(' ')).toBe('2,acme:2 1,acme:1');
});

test('an edited function replaces the previous one without an error, as in a hot reload', () => {
  const { open, restart, faults } = createFixture();
  const previous = open(compile('(n) => n * 2'));
  previous(1);
  expect([open(compile('(n) => n * 3'))(1), faults]).toEqual([3, []]);
  expect([previous(1), previous(2), faults.length]).toEqual([2, 4, 1]);
  expect(getEntries(restart(compile('(n) => n * 3')))).toEqual([[1, 3]]);
});

test('one function can be memoized twice on one store', () => {
  const { open, faults } = createFixture();
  const load = createLoader('acme');
  open(load)(1);
  expect([getEntries(open(load)), faults]).toEqual([[[1, 'acme:1']], []]);
});

test('after disconnect, a re-created function loads the records and the previous one stops writing', () => {
  const { open, directory, files, faults } = createFixture();
  const previous = open(createLoader('acme'), { maxSize: 1 });
  previous(1);
  fileStore(directory).disconnect();
  expect([getEntries(open(createLoader('acme'))), faults]).toEqual([[[1, 'acme:1']], []]);
  const paths = files();
  expect([previous(2), files(), faults]).toEqual(['acme:2', paths, [expect.stringContaining('disconnect')]]);
});
