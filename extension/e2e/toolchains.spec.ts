import { runTool } from '../../scripts/run-tool.js';
import { INSTALL_TIMEOUT_MS, InstalledPackage } from './harness/installed-package.js';
import { expect, test } from './harness/test.js';

/** It is TypeScript that needs no types of its own, and uses every entry of the runtime. */
const USE_ALL = `
  import { LruCache, memoize } from 'lru-lens';
  import { observe } from 'lru-lens/adapters';
  import { watchWorkers } from 'lru-lens/devtools';
  import { localStorageStore } from 'lru-lens/persist';
  import { fileStore } from 'lru-lens/persist/node';
  import { findings, parseTrace, recordTrace, serializeTrace, summarize } from 'lru-lens/trace';

  export async function useAll() {
    watchWorkers();
    const recording = recordTrace();
    const stored = () => memoize(Math.sign, { name: 'sign', store: fileStore('stored') });
    const sign = stored();
    sign(-2);
    await sign.cacheFlush();
    new LruCache({ name: 'users' }).get('ada');
    observe(new Map([[1, 2]]), { name: 'map' }).get(1);
    const trace = await parseTrace(serializeTrace(recording.stop()));
    const names = summarize(trace).map(({ name }) => name);
    return [names.join(), findings(trace).length, stored().cachePeek(-2), typeof localStorageStore].join(' ');
  }`;
const USED = 'sign,users,map 0 -1 function';

const toCommonJs = (source) =>
  source
    .replaceAll(/import (\{.*?\}) from ('.*?');/g, 'const $1 = require($2);')
    .replace('export async function useAll', 'exports.useAll = async function');

const USE_PLUGINS = `
  import esbuild from 'lru-lens/esbuild';
  import withLruLens from 'lru-lens/next';
  import vite from 'lru-lens/vite';
  import webpack from 'lru-lens/webpack';
  export const plugins = [vite({ exclude: [/a/, 'b'] }), webpack(), esbuild(), withLruLens({ basePath: '' }).basePath];
  // @ts-expect-error The options are typed.
  vite({ panel: 'yes' });`;

test.describe.configure({ timeout: INSTALL_TIMEOUT_MS });

test.describe('from the tarball', () => {
  let app: InstalledPackage;
  test.beforeAll(() => {
    test.setTimeout(INSTALL_TIMEOUT_MS);
    app = new InstalledPackage('tarball');
  });
  test.afterAll(() => app?.remove());

  test('`require` and `import` see the same caches, whichever comes first', () => {
    app.write({
      'required.cjs': `module.exports = new (require('lru-lens').LruCache)({ name: 'required' });`,
      'imported.mjs': `import { LruCache } from 'lru-lens'; export default new LruCache({ name: 'imported' });`,
      'first.mjs': `
        import required from './required.cjs';
        import imported from './imported.mjs';
        import { recordTrace } from 'lru-lens/trace';
        console.log(recordTrace().stop().caches.length + ' ' + (required.constructor === imported.constructor));`,
      'second.cjs': `import('./imported.mjs').then(({ default: imported }) => {
        const required = require('./required.cjs');
        const { recordTrace } = require('lru-lens/trace');
        console.log(recordTrace().stop().caches.length + ' ' + (required.constructor === imported.constructor));
      });`,
    });
    expect([app.runNode('first.mjs'), app.runNode('second.cjs')]).toEqual(['2 true', '2 true']);
  });

  test('every entry works where an ES module cannot be required', () => {
    app.write({ 'use-all.cjs': `${toCommonJs(USE_ALL)}; exports.useAll().then(console.log);` });
    expect(app.runNode('--no-experimental-require-module', 'use-all.cjs')).toBe(USED);
  });

  test('the node16 and bundler resolutions find the types, for `import` and for `require`', () => {
    for (const [module, moduleResolution] of [
      ['node16', 'node16'],
      ['preserve', 'bundler'],
    ]) {
      const compilerOptions = {
        strict: true,
        noEmit: true,
        module,
        moduleResolution,
        target: 'es2022',
        types: [],
      };
      app.write({
        'typed.mts': USE_ALL + USE_PLUGINS,
        'typed.cts': USE_ALL + USE_PLUGINS,
        'tsconfig.json': JSON.stringify({ compilerOptions, files: ['typed.mts', 'typed.cts'] }),
      });
      runTool('typescript/bin/tsc', ['--project', app.directory]);
    }
  });
});

test.describe('with tools that this project does not use', () => {
  test.skip(!process.env.CI, 'Each is installed for the test, so only .ci/run does it.');

  for (const version of [29, 30]) {
    test(`Jest ${version} loads every entry with no configuration: in Node, in jsdom and with ts-jest`, () => {
      const jest = ['jest', 'jest-environment-jsdom'].map((name) => `${name}@${version}`);
      const app = new InstalledPackage('tarball', {
        packages: [...jest, `@types/jest@${version}`, 'ts-jest@29', 'typescript@5'],
      });
      const check = `test('all', async () => expect(await useAll()).toBe('${USED}'));`;
      const compilerOptions = {
        strict: true,
        module: 'commonjs',
        moduleResolution: 'node10',
        target: 'es2022',
        esModuleInterop: true,
      };
      try {
        app.write({
          'package.json': '{ "private": true }',
          'use-all.js': toCommonJs(USE_ALL),
          'all.test.js': `const { useAll } = require('./use-all.js'); ${check}`,
          'typed.test.ts': USE_ALL + check,
          'plugins.ts': USE_PLUGINS,
          'tsconfig.json': JSON.stringify({ compilerOptions }),
        });
        const countPassedTests = (...args) =>
          JSON.parse(app.runNode('node_modules/jest/bin/jest.js', '--json', ...args)).numPassedTests;
        expect(countPassedTests('all.test.js')).toBe(1);
        expect(countPassedTests('all.test.js', '--env=jsdom')).toBe(1);
        expect(countPassedTests('typed.test.ts', '--preset=ts-jest')).toBe(1);
        expect(app.runNode('node_modules/typescript/bin/tsc', '--noEmit')).toBe('');
      } finally {
        app.remove();
      }
    });
  }

  const createClientCommand = (name, ...args) => ['npx', '--yes', '--prefer-offline', name, ...args];
  for (const [title, from, installer] of [
    ['npm 12 installs the tarball', 'tarball', createClientCommand('npm@12', 'install', '--no-audit')],
    ['pnpm 12 installs the tarball', 'tarball', createClientCommand('pnpm@12', 'add')],
    [
      'npm 12 installs from git with --allow-git',
      'git',
      createClientCommand('npm@12', 'install', '--no-audit', '--allow-git=all'),
    ],
  ]) {
    test(title, () => {
      const app = new InstalledPackage(from, { installer });
      try {
        app.write({
          'use-all.js': `${USE_ALL}; console.log(await useAll(), (await import('lru-lens/vite')).default()[0].name);`,
        });
        expect(app.runNode('use-all.js')).toBe(`${USED} lru-lens`);
      } finally {
        app.remove();
      }
    });
  }
});
