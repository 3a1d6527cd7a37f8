import { SourceMap } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { transformSync } from 'esbuild';
import { afterEach, expect, test, vi } from 'vitest';
import { INSTRUMENT, LOADER } from './host/own-files.js';
import loader from './loader.js';
import withLruLens from './next.js';

const ROOT = resolve('/site');
const PATH = join(ROOT, 'app/steps.ts');
const SOURCE = `'use client';
interface Unused {
  lines: 3;
}
const memo: number[] = [];
export function steps(n: number): number {
  return (memo[n] ??= n === 0 ? 0 : 1 + steps(n - 1));
}`;
const TS_LOADER = { path: join(ROOT, 'node_modules/ts-loader/index.js') };
const RSPACK_MODULE = { type: 'javascript/auto', request: `${LOADER}!${PATH}` };

/** Runs the loader with no more of a context than Turbopack gives it. */
function load(code, { options = {}, map = undefined, ...more } = {}) {
  const result = { warnings: [] };
  const context = {
    rootContext: ROOT,
    resourcePath: PATH,
    loaders: [],
    getOptions: () => ({ settings: { panel: false }, ...options }),
    emitWarning: ({ message }) => result.warnings.push(message),
    callback: (_, code, map) => Object.assign(result, { code, map }),
  };
  loader.call({ ...context, ...more }, code, map);
  return result;
}

/** The original line of the first `text` in a result. */
function getOriginalLine({ code, map }, text) {
  const lines = code.split('\n');
  const line = lines.findIndex((candidate) => candidate.includes(text));
  return new SourceMap(map).findEntry(line, lines[line].indexOf(text)).originalLine + 1;
}

afterEach(() => vi.unstubAllEnvs());

test('a client module keeps its directive and its lines, and imports the runtime by its path', () => {
  const result = load(SOURCE);
  const [, specifier] = /import \* as \w+ from "(.*?)"/.exec(result.code);
  expect(resolve(dirname(PATH), specifier)).toBe(resolve(INSTRUMENT.path));
  expect(result.code).toMatch(/^'use client';\nimport "\..*connect\.ts";/);
  expect([result.map.sources, getOriginalLine(result, 'n === 0')]).toEqual([[PATH], 7]);
});

test('a CommonJS file requires the runtime', () => {
  const { code } = load(SOURCE.replace('export ', 'exports.steps = '));
  expect(code).toMatch(/var __lens = require\(/);
  expect(code).not.toMatch(/\bimport\b/);
});

test('a warning names its place', () => {
  const { warnings } = load('// lru-lens-watch\nexport const add = (a, b) => a + b;');
  expect(warnings).toEqual([expect.stringMatching(/^app\/steps\.ts:\d:\d+: /)]);
});

test.each([
  ['an asset', { _module: { type: 'asset/source', shouldPreventParsing: () => false } }],
  ['a file under noParse', { _module: { type: 'javascript/auto', shouldPreventParsing: () => true } }],
  ['an asset under Rspack', { _module: { type: 'asset/source' } }],
  ...[/steps\.ts$/, PATH, [/other/, (request) => request.endsWith('steps.ts')]].map((noParse) => [
    `a file under Rspack's noParse: ${noParse}`,
    { _module: RSPACK_MODULE, _compiler: { options: { module: { noParse } } } },
  ]),
  ['text for raw-loader', { loaders: [{ path: join(ROOT, 'node_modules/raw-loader/index.js') }] }],
  ['what ts-loader will check', { loaders: [TS_LOADER] }],
  ['a second turn at one file', { options: { last: true } }],
])('%s passes through', (_, context) => {
  expect(load(SOURCE, context).code).toBe(SOURCE);
});

test.each([
  ['Rspack', { _module: RSPACK_MODULE, _compiler: { options: { module: { noParse: /other/ } } } }],
  ['Turbopack', { _module: {} }],
])("a script is transformed with %s's account of its module", (_, context) => {
  expect(load(SOURCE, context).code).toContain('startModule');
});

test("after ts-loader, places and lines are still the original's", () => {
  const { code, map } = transformSync(SOURCE, { loader: 'ts', sourcemap: true, sourcefile: PATH });
  const result = load(code, { map, loaders: [TS_LOADER], options: { last: true } });
  expect(getOriginalLine(result, 'n === 0')).toBe(7);
  expect(result.code).toMatch(/line"?:\s?6\b/);
});

test("Next.js gets the loader in development, beside the user's own rules, and nothing otherwise", async () => {
  const config = { turbopack: { rules: { '*.svg': { as: '*.js' } } }, webpack: () => ({ plugins: ['own'] }) };
  vi.stubEnv('NODE_ENV', 'production');
  expect(withLruLens(config)).toBe(config);
  vi.stubEnv('NODE_ENV', 'development');
  const { turbopack, webpack } = await withLruLens(() => config, { exclude: /old/ })();
  const [[{ loaders }], own] = Object.values(turbopack.rules);
  const settings = { exclude: [{ source: 'old', flags: '' }] };
  expect([loaders, own]).toMatchObject([[{ loader: LOADER, options: { settings } }], { as: '*.js' }]);
  expect([true, false].map((isServer) => webpack({}, { isServer }).plugins.length)).toEqual([1, 2]);
});
