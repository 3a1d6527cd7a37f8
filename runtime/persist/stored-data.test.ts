// What a record contains, and who can read it.
import { chmodSync, cpSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { observable } from 'mobx';
import { expect, onTestFinished, test, vi } from 'vitest';
import { TEMPORAL_PAIRS } from '../memoize/fixtures/temporal-pairs.js';
import { watch } from '../memoize/fixtures/watch.js';
import { createTemporaryStore } from './fixtures/temporary-store.js';
import { fileStore } from './node.js';

const failIfCalled = () => expect.unreachable('expected a result from the store');
const readAll = (paths) => paths.map((path) => readFileSync(path, 'utf8')).join('\n');
const getMode = (path) => (statSync(path).mode & 0o777).toString(8);

function copySample(directory) {
  cpSync(new URL('samples/format-1-excess-data', import.meta.url), directory, { recursive: true });
}

test.each([
  ['Uint8Array', (buffer) => new Uint8Array(buffer, 8, 5)],
  ['Float64Array', (buffer) => new Float64Array(buffer, 8, 1)],
  ['BigInt64Array', (buffer) => new BigInt64Array(buffer, 0, 1)],
  ['DataView', (buffer) => new DataView(buffer, 8, 5)],
  ['Buffer', (buffer) => Buffer.from(buffer, 8, 5)],
  ['empty view', (buffer) => new Uint8Array(buffer, 8, 0)],
])('a %s is stored without the rest of its buffer', (_, createView) => {
  for (const BufferType of [ArrayBuffer, SharedArrayBuffer]) {
    const { start, files, faults } = createTemporaryStore();
    const view = createView(new Uint8Array(new BufferType(100_000)).fill(7).buffer);
    const nested = { views: new Map([[1, [view]]]) };
    const keyed = { name: 'keyed', key: (value) => value };
    start(() => nested)(nested);
    start(() => view, keyed)(view);
    expect([faults, files().length, readAll(files()).length < 1000]).toEqual([[], 2, true]);
    const loadedViews = [start(failIfCalled)(nested).views.get(1)[0], start(failIfCalled, keyed)(view)];
    expect(loadedViews.map((loaded) => isDeepStrictEqual(loaded, view))).toEqual([true, true]);
  }
});

test.each([
  ['one argument', (id) => id, [7, 'secret', { token: 'secret' }], [7, undefined, undefined]],
  ['an object argument', (query) => query, [{ id: 7 }, 'secret'], [{ id: 7 }, undefined]],
  ['a list of arguments', (a, _, b) => ['user', a, b], ['x', 'secret', 7], ['x', undefined, 7]],
  ['a property', (user) => user.id, [{ id: 7, password: 'secret' }], [undefined]],
  ['a longer number', (id) => id, [123456, 3456], [123456, undefined]],
  ['a template string', (id) => `user:${id}`, [7, 'user'], [undefined, undefined]],
])('if the key is %s, no other argument is stored', (_, key, args, expectedArgs) => {
  const { start, files } = createTemporaryStore();
  start(() => 'stored', { key })(...args);
  const restarted = start(failIfCalled, { key });
  expect(readAll(files())).not.toContain('secret');
  expect([restarted(...args), restarted.cacheExport()[0].args]).toEqual(['stored', expectedArgs]);
});

test('a weight that depends on an omitted argument survives a restart', () => {
  const { start, faults } = createTemporaryStore();
  const options = { key: (file) => file.path, weigh: (_, [file]) => file.size, maxWeight: 100 };
  start(() => 'stored', options)({ path: 'a', size: 40 });
  expect([start(failIfCalled, options).cacheInfo().weight, faults]).toEqual([40, []]);
  expect(start(failIfCalled, { ...options, weigh: (value) => value.length }).cacheInfo().weight).toBe(6);
});

test('the panel cannot recompute an entry whose arguments were omitted', () => {
  const { start } = createTemporaryStore();
  const open = () => start((id, user) => `${id} ${user}`, { key: (id) => id });
  open()(1, 'Ada');
  const restarted = open();
  restarted(2, 'Bob');
  const { target } = watch(restarted);
  const [computed, loaded] = target.list();
  expect(target.recompute(computed.key)).toBe('2 Bob');
  expect(() => target.recompute(loaded.key)).toThrow('arguments');
});

test('a load removes the excess bytes and arguments that version 0.1 stored', () => {
  const { start, directory, files, faults } = createTemporaryStore();
  copySample(directory);
  const secrets = ['Bearer made-up', btoa('made-up-passwor')];
  const findSecrets = () => secrets.filter((secret) => readAll(files()).includes(secret));
  expect(findSecrets()).toEqual(secrets);
  for (let restart = 0; restart < 2; restart++) {
    const { text } = start(failIfCalled, { name: 'view', version: 1 })(new TextEncoder().encode('hello'));
    expect(new TextDecoder().decode(text.buffer)).toBe('he');
    expect(start(failIfCalled, { name: 'user', version: 1, key: (id) => id })(7)).toBe('user 7');
    expect([findSecrets(), faults]).toEqual([[], []]);
  }
});

test.skipIf(process.platform === 'win32')('only the owner can read new and existing records', () => {
  const { start, directory, files } = createTemporaryStore();
  const umask = process.umask(0o022);
  onTestFinished(() => void process.umask(umask));
  chmodSync(directory, 0o755);
  const store = fileStore(join(directory, 'parent/store'));
  start(String, { store })(1);
  const [record] = files();
  const paths = [
    record,
    dirname(record),
    join(directory, 'parent/store'),
    join(directory, 'parent'),
    directory,
  ];
  expect(paths.map(getMode)).toEqual(['600', '700', '700', '700', '755']);
  chmodSync(record, 0o644);
  chmodSync(dirname(record), 0o755);
  start(String, { store });
  expect(paths.map(getMode)).toEqual(['600', '700', '700', '700', '755']);
});

test.each(TEMPORAL_PAIRS)('Temporal.%s is stored as a key and as a result: %j and %j', (type, ...sources) => {
  const { start, faults } = createTemporaryStore();
  const createValues = () => sources.map((source) => Temporal[type].from(source));
  const first = start((value) => ({ value }));
  for (const value of createValues()) first(value);
  const restarted = start(failIfCalled);
  const describe = (value) => [value.constructor, `${value}`, value.milliseconds, value.minutes];
  expect(createValues().map((value) => describe(restarted(value).value))).toEqual(
    createValues().map(describe),
  );
  expect(faults).toEqual([]);
});

test('an observable Map is not stored as a plain Map', () => {
  const { start, files, faults } = createTemporaryStore();
  start(() => observable.map({ a: 1 }))();
  expect([files(), faults]).toEqual([[], [expect.stringContaining('cannot be serialized')]]);
});

test('loading, writing, failing and clearing preserve the legacy RegExp statics', () => {
  const { start } = createTemporaryStore();
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const options = { name: 'a name', maxSize: 1, version: undefined, onError: undefined };
  const identity = (value) => value;
  start(identity, options)(1);
  /(b)c/.test('abcd');
  const f = start(identity, options);
  f({ 'a "key"': '<text>\n', bytes: Buffer.from('ab') });
  f.cachePut({ callback: identity }, 2);
  f.cacheClear();
  expect([RegExp.$1, RegExp.lastMatch, RegExp.input]).toEqual(['b', 'bc', 'abcd']);
});
