import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { computeEntryName, readEntry } from './cache-entries.js';
import { TransformCache } from './transform-cache.js';

let root = '';
beforeEach(() => {
  root = fs.mkdtempSync(join(tmpdir(), 'lru-lens-cache-'));
  vi.stubEnv('LRU_LENS_CACHE_DIR', root);
});
afterEach(() => {
  vi.unstubAllEnvs();
  fs.rmSync(root, { recursive: true });
});

test('an entry is private, and is a miss once it is truncated or has a changed byte', () => {
  const cache = TransformCache.open('salt');
  const name = computeEntryName(cache.location, ['a.js'], 'code');
  const entry = { transformed: 'é \ud800 output' };
  cache.writeEntry(name, entry);
  expect(readEntry(cache.location, name)).toEqual(entry);
  const path = join(cache.location.directory, name);
  expect([cache.location.directory, path].map((file) => fs.statSync(file).mode & 0o077)).toEqual([0, 0]);

  const content = fs.readFileSync(path);
  for (let index = 0; index < content.length; index++) {
    for (const damaged of [content.subarray(0, index), content.with(index, content[index] ^ 1)]) {
      fs.writeFileSync(path, damaged);
      expect(readEntry(cache.location, name)).toBeUndefined();
    }
  }
  cache.writeEntry(name, entry);
  expect(readEntry(cache.location, name)).toEqual(entry);
});

test('the name changes with the salt, the inputs and the source', () => {
  const getName = (salt, input, source) => computeEntryName({ salt }, [input], source);
  expect(new Set([getName(1, 1, '1'), getName(2, 1, '1'), getName(1, 2, '1'), getName(1, 1, '2')]).size).toBe(
    4,
  );
});

test('the directory stays within its limit, and loses only its own oldest files', () => {
  const { location } = TransformCache.open('salt');
  const cache = new TransformCache(location, 16 * 4096);
  fs.writeFileSync(join(location.directory, 'notes.txt'), '');
  const names = Array.from({ length: 50 }, (_, index) => computeEntryName(location, [], String(index)));
  for (const [index, name] of names.entries()) {
    cache.writeEntry(name, {});
    fs.utimesSync(join(location.directory, name), index, index);
    expect(fs.readdirSync(location.directory).length - 1).toBeLessThanOrEqual(16);
  }
  expect(fs.readdirSync(location.directory)).toEqual(
    expect.arrayContaining(['notes.txt', ...names.slice(-12)]),
  );
});

test('a directory that is deleted meanwhile causes no error', () => {
  const cache = TransformCache.open('salt');
  const name = computeEntryName(cache.location, [], '');
  fs.rmSync(cache.location.directory, { recursive: true });
  cache.writeEntry(name, {});
  expect(readEntry(cache.location, name)).toBeUndefined();
});

test('there is no cache if it is disabled, shared with other users, or cannot be created', () => {
  fs.mkdirSync(join(root, 'transforms'));
  fs.chmodSync(join(root, 'transforms'), 0o777);
  fs.writeFileSync(join(root, 'file'), '');
  for (const name of ['XDG_CACHE_HOME', 'LOCALAPPDATA']) vi.stubEnv(name, undefined);
  vi.stubEnv('HOME', join(root, 'absent'));
  for (const directory of ['', root, join(root, 'file'), undefined]) {
    vi.stubEnv('LRU_LENS_CACHE_DIR', directory);
    expect(TransformCache.open('salt')).toBeUndefined();
  }
  expect(fs.readdirSync(root)).toEqual(['file', 'transforms']);
});

test("a bundler's dependency is transformed again only if its source or a library's version changed", async () => {
  const path = join(root, 'node_modules/slugs/index.js');
  const manifest = join(root, 'node_modules/memoize-one/package.json');
  const code = `import once from 'memoize-one'; export const f = once((n) => n);${' '.repeat(5000)}`;
  const startProcess = async (version, source) => {
    fs.mkdirSync(join(manifest, '..'), { recursive: true });
    vi.resetModules();
    vi.doMock('node:fs', () => ({
      ...fs,
      readFileSync: (file, ...rest) =>
        file === manifest ? JSON.stringify({ name: 'memoize-one', version }) : fs.readFileSync(file, ...rest),
    }));
    fs.writeFileSync(manifest, '{}');
    const { transformFileCached } = await import('./cached-transform.js');
    const file = { path: 'node_modules/slugs/index.js', dependency: 'slugs' };
    const { output } = transformFileCached(source, path, file, { getSpecifier: () => 'runtime' });
    return { code: output.code, isCached: Object.getPrototypeOf(output.map) === Object.prototype };
  };
  const first = await startProcess('6.0.0', code);
  expect(first.isCached).toBe(false);
  expect(await startProcess('6.0.0', code)).toEqual({ code: first.code, isCached: true });
  expect((await startProcess('6.0.0', `${code};`)).isCached).toBe(false);
  expect((await startProcess('99.0.0', code)).isCached).toBe(false);
});
