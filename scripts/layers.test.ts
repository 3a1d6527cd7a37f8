import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { expect, test } from 'vitest';
import { findCycle, findImportError } from './layers.js';
import { ROOT } from './paths.js';

const NOT_SOURCE = /\.(test|spec)\.|\/(fixtures|samples|node_modules)\//;
const IMPORT = /^(?:import|export)\b(?:[^;'`]*?\bfrom)? '([^']+)'|\bimport\('(\.[^']+)'\)/gm;

const sources = ['bench', 'scripts', 'demo', 'tools', 'extension', 'runtime']
  .filter((top) => existsSync(join(ROOT, top)))
  .flatMap((top) => readdirSync(join(ROOT, top), { recursive: true }).map((file) => join(top, file)))
  .map((file) => file.replaceAll(sep, '/'))
  .filter((file) => /\.tsx?$/.test(file) && !NOT_SOURCE.test(file))
  .map((file) => ({ file, text: readFileSync(join(ROOT, file), 'utf8') }));

const imports = sources.flatMap(({ file, text }) =>
  [...text.matchAll(IMPORT)].map((match) => ({ file, specifier: match[1] ?? match[2] })),
);

test('every import points down the layout', () => {
  const errors = imports.flatMap(({ file, specifier }) => {
    const error = findImportError(file, specifier);
    return error ? [`${file} imports ${specifier}: ${error}`] : [];
  });
  expect(imports.length).toBeGreaterThan(1000);
  expect(errors).toEqual([]);
});

test("the panel's directories form no cycle", () => {
  const graph = new Map();
  for (const { file, specifier } of imports) {
    if (!file.startsWith('extension/panel/') || !specifier.startsWith('.')) continue;
    const from = posix.dirname(file);
    const to = posix.dirname(posix.join(from, specifier));
    if (from !== to) graph.set(from, (graph.get(from) ?? new Set()).add(to));
  }
  expect(findCycle(graph)).toBeUndefined();
});

test('only extension/chrome and the browser tests use chrome.*', () => {
  const users = sources.filter(({ text }) => /\bchrome\.(runtime|tabs|devtools|storage)\b/.test(text));
  expect(users.length).toBeGreaterThan(0);
  expect(users.map(({ file }) => file).filter((file) => !/^extension\/(chrome|e2e)\//.test(file))).toEqual(
    [],
  );
});

test.each([
  ['runtime/cache/a.ts', '../memoize/b.js', /not below/],
  ['runtime/persist/a.ts', '../adapters/b.js', /not below/],
  ['runtime/trace/a.ts', 'preact/hooks', /no user interface/],
  ['extension/panel/ui/a.ts', '../features/history/b.js', /not below/],
  ['extension/panel/views/calls/a.ts', '../events/b.js', /never imports another/],
  ['extension/panel/model/a.ts', '../../../runtime/replay/timeline.js', /index\.ts/],
  ['elsewhere/a.ts', '../runtime/index.js', /not in the layout/],
])('%s may not import %s', (file, specifier, error) => {
  expect(findImportError(file, specifier)).toMatch(error);
});

test('a cycle is found and named', () => {
  const graph = new Map(Object.entries({ a: new Set('b'), b: new Set('c'), c: new Set('b') }));
  expect(findCycle(graph)).toEqual(['b', 'c', 'b']);
});
