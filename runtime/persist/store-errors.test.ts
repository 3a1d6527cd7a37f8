import * as fs from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { watch } from '../memoize/fixtures/watch.js';
import { createTemporaryStore } from './fixtures/temporary-store.js';
import { fileStore } from './node.js';
import { decodeRecord } from './record.js';

vi.mock('node:fs', { spy: true });
vi.mock('node:fs/promises', { spy: true });

const getEntries = (f) => Object.fromEntries(f.cacheExport().map(({ args, value }) => [args, value]));

function failOnce(operation, code) {
  vi.mocked(operation).mockImplementationOnce(() => {
    throw Object.assign(new Error(code), { code });
  });
}

test.each([
  ['a function', () => 1, 'it contains a function'],
  ['a class instance', new (class Point {})(), 'an instance of Point'],
  ['a symbol', Symbol('s'), 'a symbol'],
  ['an Error', new Error('e'), 'an instance of Error'],
  ['a promise inside', { later: Promise.resolve() }, 'an instance of Promise'],
  ['an array with an extra property', /b/.exec('ab'), 'serialization does not preserve'],
])('%s is returned, reported and not stored, and the older record is removed', async (_, value, cause) => {
  const { start, faults } = createTemporaryStore();
  const f = start((n) => (n === 2 ? value : n));
  const { events } = watch(f);
  f(1);
  f.cachePut('older', 2);
  expect([f.cacheRefresh(2) === value, f(2) === value, await f.cacheFlush()]).toEqual([true, true, false]);
  expect(faults).toEqual([expect.stringContaining('cannot be serialized')]);
  expect(events.find(({ kind }) => kind === 'notice')).toMatchObject({
    args: [2],
    value: { topic: 'store', message: expect.stringContaining(cause) },
  });
  expect(getEntries(start(f.wrapped))).toEqual({ 1: 1 });
  f.cacheDelete(2);
  expect(await f.cacheFlush()).toBe(true);
});

test('an argument that compares by identity is not stored', () => {
  const { start, faults, files } = createTemporaryStore();
  expect(start(() => 1)([new (class {})()])).toBe(1);
  expect([faults, files()]).toEqual([[expect.stringContaining('compares by identity')], []]);
});

test.each([
  ['write', fs.writeFileSync],
  ['rename', fs.renameSync],
])('a full disk at the %s loses only that record, until a flush retries it', async (_, operation) => {
  const { start, faults, files } = createTemporaryStore();
  const f = start((n) => n);
  f(1);
  failOnce(operation, 'ENOSPC');
  expect([f(2), f(3)]).toEqual([2, 3]);
  failOnce(operation, 'ENOSPC');
  expect(await f.cacheFlush()).toBe(false);
  expect([getEntries(start(f.wrapped)), files().length]).toEqual([{ 1: 1, 3: 3 }, 2]);
  expect([await f.cacheFlush(), getEntries(start(f.wrapped))]).toEqual([true, { 1: 1, 2: 2, 3: 3 }]);
  expect(faults).toEqual([expect.stringContaining('could not be written: ENOSPC')]);
});

test('an unsaved entry that has left the cache is not written by a flush', async () => {
  const { start } = createTemporaryStore();
  const f = start((n) => n, { maxSize: 1 });
  failOnce(fs.writeFileSync, 'ENOSPC');
  expect([f(1), f(2), await f.cacheFlush(), getEntries(start(String))]).toEqual([1, 2, true, { 2: 2 }]);
});

test('a rename over a file that is open elsewhere is retried, and never loses the record', async () => {
  const { start, faults, files } = createTemporaryStore();
  const f = start(String);
  failOnce(fs.renameSync, 'EPERM');
  f.cachePut('first', 1);
  expect([getEntries(start(String)), faults]).toEqual([{ 1: 'first' }, []]);
  for (let attempt = 0; attempt < 6; attempt++) failOnce(fs.renameSync, 'EPERM');
  f.cachePut('second', 1);
  expect([getEntries(start(String)), files().length]).toEqual([{ 1: 'first' }, 1]);
  expect(faults).toEqual([expect.stringContaining('could not be written: EPERM')]);
  expect([await f.cacheFlush(), getEntries(start(String))]).toEqual([true, { 1: 'second' }]);
});

test.each([
  ['EINVAL', 'directory', true],
  ['EIO', 'directory', process.platform === 'win32'],
  ['EINVAL', 'file', false],
])('after %s from the fsync of a %s, a flush gives %s', async (code, kind, isConfirmed) => {
  const f = createTemporaryStore().start(String);
  onTestFinished(() => vi.mocked(open).mockReset());
  vi.mocked(open).mockImplementation(async (path) => ({
    close: async () => {},
    async sync() {
      if (path.endsWith('.json') === (kind === 'file')) throw Object.assign(new Error(code), { code });
    },
  }));
  f(1);
  expect(await f.cacheFlush()).toBe(isConfirmed);
});

test('a removal that fails is reported after the eviction completes, and a flush retries it', async () => {
  const seen = [];
  const { start, files } = createTemporaryStore();
  const f = start((n) => n, { maxSize: 1, onError: () => seen.push(getEntries(f)) });
  f(1);
  failOnce(fs.unlinkSync, 'EROFS');
  expect([f(2), await f.cacheFlush(), seen]).toEqual([2, true, [{ 2: 2 }]]);
  failOnce(fs.unlinkSync, 'EROFS');
  failOnce(fs.unlinkSync, 'EROFS');
  expect([f.cacheDelete(2), await f.cacheFlush()]).toEqual([true, false]);
  expect([await f.cacheFlush(), files()]).toEqual([true, []]);
});

test('a clear that could not list the records is finished by a flush', async () => {
  const { start, files } = createTemporaryStore();
  const f = start(String);
  start(String)(1);
  failOnce(fs.readdirSync, 'EMFILE');
  f.cacheClear();
  expect([files().length, await f.cacheFlush(), files()]).toEqual([1, true, []]);
});

test('a record that cannot be read is reported and left', () => {
  const { start, faults } = createTemporaryStore();
  start(() => 'stored')(1);
  failOnce(fs.readFileSync, 'EACCES');
  expect([getEntries(start(String)), faults]).toEqual([
    {},
    [expect.stringContaining('could not be read: EACCES')],
  ]);
  expect(start(String)(1)).toBe('stored');
});

test('a directory that is a file leaves a cache that works in memory', () => {
  const { start, faults, directory } = createTemporaryStore();
  fs.writeFileSync(join(directory, 'file'), 'mine');
  const f = start((n) => n, { store: fileStore(join(directory, 'file')) });
  expect([f(1), f(1), f.cacheInfo().hits]).toEqual([1, 1, 1]);
  expect(faults).toEqual([expect.stringContaining('ENOTDIR'), expect.stringContaining('ENOTDIR')]);
});

test.each([
  ['truncated', (text) => text.slice(0, 40)],
  ['empty', () => ''],
  ['other JSON', () => 'null'],
  ['changed in one digit', (text) => text.replace(',1000]', ',1001]')],
])('a record that is %s is reported once and recomputed, and the others are untouched', (_, corrupt) => {
  const { start, faults, files } = createTemporaryStore();
  const first = start((n) => n * 1000);
  first(1);
  const [path] = files();
  first(2);
  fs.writeFileSync(path, corrupt(fs.readFileSync(path, 'utf8')));
  expect(getEntries(start(first.wrapped))).toEqual({ 2: 2000 });
  expect([start(first.wrapped)(1), faults]).toEqual([1000, [expect.stringContaining('is corrupt')]]);
});

test('no change to a record yields another result', async () => {
  const { start, files } = createTemporaryStore();
  start((n) => ({ n, big: 5n }), { ttl: 1e6 })(12);
  const text = fs.readFileSync(files()[0], 'utf8');
  const { savedAt: _, ...original } = decodeRecord(text).entry;
  const property = fc.property(
    fc.nat(text.length),
    fc.nat(2),
    fc.string({ maxLength: 2 }),
    (offset, deleteCount, inserted) => {
      const decoded = decodeRecord(text.slice(0, offset) + inserted + text.slice(offset + deleteCount));
      if (decoded.status === 'valid') expect(decoded.entry).toMatchObject(original);
      else expect(['corrupt', 'newer']).toContain(decoded.status);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('a record that an editor saved with a byte-order mark, indents and CRLF is valid', () => {
  const { start, files, faults } = createTemporaryStore();
  start(() => 'stored')(1);
  const indented = JSON.stringify(JSON.parse(fs.readFileSync(files()[0], 'utf8')), null, 2);
  fs.writeFileSync(files()[0], `\ufeff${indented.replaceAll('\n', '\r\n')}`);
  expect([start(String)(1), faults]).toEqual(['stored', []]);
});

test('a record of a newer format, and a file that is no record, are left as they are', async () => {
  const { start, faults, files } = createTemporaryStore();
  start((n) => n)(1);
  const [path] = files();
  fs.writeFileSync(path, '{"format":2}');
  fs.writeFileSync(join(path, '../notes.json'), 'mine');
  const f = start((n) => n, { maxSize: 1 });
  expect([f(1), f(2), f.cacheDelete(1), f.cacheClear(), await f.cacheFlush()]).toEqual([
    1,
    2,
    false,
    undefined,
    true,
  ]);
  expect(files().map((file) => fs.readFileSync(file, 'utf8'))).toEqual(['{"format":2}', 'mine']);
  expect(faults).toEqual([expect.stringContaining('newer format')]);
});

test('with no onError an error is a warning, and an onError that throws breaks no call', () => {
  const logs = ['warn', 'error'].map((level) => vi.spyOn(console, level).mockImplementation(() => {}));
  onTestFinished(() => logs.map((log) => log.mockRestore()));
  const { start } = createTemporaryStore();
  const quiet = start(() => String, { onError: undefined });
  for (let n = 0; n < 20; n++) quiet(n);
  expect(start(() => String, { onError: () => expect.unreachable() })(1)).toBe(String);
  expect(logs.map((log) => log.mock.calls.length)).toEqual([5, 1]);
});
