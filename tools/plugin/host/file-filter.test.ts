import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { parseOptions } from '../options.js';
import { createFileFilter } from './file-filter.js';
import { INSTRUMENT } from './own-files.js';

const ROOT = resolve('/home/test/shop');
const choose = (path, options = {}) => createFileFilter(parseOptions(options), ROOT)(join(ROOT, path));

test.each([
  ['src/a.tsx', undefined],
  ['../ui/b.mjs', undefined],
  ['node_modules/@scope/name/dist/a.cjs', '@scope/name'],
  ['../node_modules/.pnpm/a@1.0.0/node_modules/a/node_modules/b/index.js', 'b'],
  ['node_modules/next/dist/compiled/react-dom/cjs/react-dom-client.development.js', 'react-dom'],
])('%s is watched, as part of %s', (path, dependency) => {
  expect(choose(path)).toEqual({ path, dependency });
});

test.each([
  'src/App.vue',
  'src/App.svelte',
  'src/types.d.ts',
  'data.json',
  'node_modules/.vite/deps/react.js',
  'node_modules/lru-lens/dist/lib/runtime/index.js',
  'node_modules/webpack/hot/dev-server.js',
])('%s is left alone', (path) => {
  expect(choose(path)).toBeUndefined();
});

test('a linked clone of this package is left alone', () => {
  expect(createFileFilter(parseOptions(), ROOT)(INSTRUMENT.path)).toBeUndefined();
});

test.each([
  [{ include: 'src' }, [true, true, false, false]],
  [{ include: './src/**/*.ts' }, [true, true, false, false]],
  [{ include: join(ROOT, 'src'), exclude: /\/old\//g }, [true, false, false, false]],
  [{ exclude: '**/node_modules/**' }, [true, true, false, false]],
  [{ exclude: ['node_modules/x', 'src/old/'] }, [true, false, false, true]],
  [{ exclude: [/test/, '**/test/**'] }, [true, true, true, true]],
])('the options %o choose files from the root', (options, expected) => {
  const paths = ['src/a.ts', 'src/old/b.ts', 'node_modules/x/c.js', '../node_modules/y/d.js'];
  expect(paths.map((path) => choose(path, options) !== undefined)).toEqual(expected);
});

test.each([
  [{ exclued: 'a' }, 'lruLens has no option "exclued"; its options are include, exclude, panel, enabled'],
  [
    { include: [() => true] },
    'include must be a glob, a regular expression or an array of them; got function',
  ],
  [{ panel: 'yes' }, 'panel must be true or false; got "yes"'],
  [{ enabled: 1 }, 'enabled must be true or false; got number'],
  ['src', 'its argument must be an object such as { exclude }; got "src"'],
])('the options %o are rejected', (options, message) => {
  expect(() => parseOptions(options)).toThrow(message);
});
