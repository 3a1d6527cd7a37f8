import { readFileSync } from 'node:fs';
import { compileFunction } from 'node:vm';
import { buildSync } from 'esbuild';
import { Window } from 'happy-dom';
import { describe, expect, test, vi } from 'vitest';
import * as runtime from '../../devtools/injected.js';
import { recordTrace } from '../../trace/index.js';
import { parseSourceMap, RUNTIME_NAME, transformScript } from '../bundles/index.js';
import { transformSource } from '../fixtures/run-transformed.js';
import { PASSES } from '../passes.js';
import { transform } from '../transform.js';
import { listCacheIds, RENDERERS, runReact, summarizeCaches } from './fixtures/run-react.js';

globalThis[RUNTIME_NAME] = runtime;

function createProgram(header, format) {
  return `${header}
    const Child = ${format('memo')}(({ total }) => total);
    export function App({ items, filter }) {
      const total = ${format('useMemo')}(() => items.length, [items, filter.page]);
      const onPick = ${format('useCallback')}(() => total, [total]);
      return <Child total={total} onPick={onPick} />;
    }`;
}

const identity = (name) => name;
const FORMS = [
  [`import { memo, useCallback, useMemo } from 'react';`, identity],
  [
    `import { memo as $memo, useCallback as $useCallback, useMemo as $useMemo } from 'react';`,
    (name) => `$${name}`,
  ],
  [`import React from 'react';`, (name) => `React.${name}`],
  [`import * as R from 'react';`, (name) => `R["${name}"]`],
  [`const { memo, useCallback, useMemo } = require('react');`, identity],
  [`var r = require('react');`, (name) => `(0, r.${name})`],
  [`var r = { default: require('react') };`, (name) => `r.default.${name}`],
  [`var r = require('react'), react_default = () => r;`, (name) => `react_default().${name}`],
  [
    `const r = require('react'), memo = r["memo"], useMemo = r["useMemo"], useCallback = r.useCallback;`,
    identity,
  ],
  [`globalThis.React = require('react');`, (name) => `React.${name}`],
  [`globalThis.React = require('react'); const { memo, useCallback, useMemo } = globalThis.React;`, identity],
];

function expectCounts(caches) {
  expect(Object.keys(caches).sort()).toEqual(['App.onPick', 'App.total', 'Child']);
  expect(caches['App.total']).toMatchObject({
    hits: 1,
    misses: 2,
    metadata: { parameters: ['items', 'filter.page'] },
  });
  expect(caches['App.onPick']).toMatchObject({ hits: 2, misses: 1 });
  expect(caches.Child).toMatchObject({ hits: 2, misses: 1 });
}

function renderPages(run) {
  const items = [1];
  for (const page of [1, 1, 2]) run.render(run.exports.App, { items, filter: { page } });
  return run.readCaches();
}

describe.each(['React 18', 'React 19'])('%s under StrictMode', (renderer) => {
  test.each(FORMS)('%s', (header, format) => {
    vi.stubGlobal('React', undefined);
    expectCounts(renderPages(runReact(createProgram(header, format), { renderer, isStrict: true })));
  });

  test('hooks from a module that re-exports them', () => {
    const modules = {};
    const run = runReact(`export * from 'react';`, { renderer, isStrict: true, modules });
    modules['./hooks'] = run.exports;
    const exports = run.load(
      createProgram(`import { memo, useCallback, useMemo } from './hooks';`, identity),
    );
    expectCounts(renderPages({ ...run, exports }));
  });
});

test('preact/hooks and preact/compat', () => {
  const header = `import { useCallback, useMemo } from 'preact/hooks'; import { memo } from 'preact/compat';`;
  expectCounts(renderPages(runReact(createProgram(header, identity), { renderer: 'Preact' })));
});

let scriptCount = 0;

/** Bundles the program with its renderer, and runs it as Instrument and reload does. */
function runBundle(renderer, { minify, hasMap }) {
  const { alias, mode } = RENDERERS[renderer];
  const contents = `${createProgram(FORMS[0][0], identity)}
    import { StrictMode } from 'react';
    import { flushSync } from 'react-dom';
    import { createRoot } from 'react-dom/client';
    const [root, list] = [createRoot(document.body.appendChild(document.createElement('p'))), [1]];
    for (const page of [1, 1, 2])
      flushSync(() => root.render(<StrictMode><App items={list} filter={{ page }} /></StrictMode>));`;
  const [map, script] = buildSync({
    stdin: { contents, resolveDir: process.cwd(), sourcefile: 'src/app.jsx', loader: 'jsx' },
    bundle: true,
    minify,
    alias,
    jsx: 'automatic',
    tsconfigRaw: {},
    sourcemap: 'external',
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    outfile: 'app.js',
    write: false,
  }).outputFiles;
  const url = 'http://127.0.0.1/app.js';
  const sourceMap = hasMap ? parseSourceMap(map.text, url) : undefined;
  const { output } = transformScript({ code: script.text, url, id: `r${scriptCount++}_`, sourceMap });
  expect(output.code.match(/reportComparison/g)?.length).toBe(renderer === 'Preact' ? undefined : 1);
  const [earlierIds, recording, window] = [listCacheIds(), recordTrace(), new Window()];
  compileFunction(output.code, ['window', 'document'])(window, window.document);
  expect(window.document.body.textContent).toBe('1');
  const caches = Object.entries(summarizeCaches(recording.stop(), earlierIds));
  return Object.fromEntries(caches.filter(([, { metadata }]) => metadata.react));
}

describe.each(['React 19 production', 'React 18', 'Preact'])('a minified bundle of %s', (renderer) => {
  test('has the original names and lines with a source map', () => {
    const caches = runBundle(renderer, { minify: true, hasMap: true });
    expectCounts(caches);
    expect(caches['App.total'].metadata.place).toMatchObject({ file: 'src/app.jsx', line: 4 });
  });

  test('has the same counts without one', () => {
    const caches = Object.values(runBundle(renderer, { minify: true, hasMap: false }));
    expect(caches.map(({ metadata, hits, misses }) => [metadata.react.api, hits, misses])).toEqual([
      ['useMemo', 1, 2],
      ['useCallback', 2, 1],
      ['memo', 2, 1],
    ]);
  });
});

function readSpecs(source, options = {}) {
  const { code } = transformSource(
    `import React, { memo, forwardRef, useMemo, useCallback } from 'react';\n${source}`,
    {
      path: 'src/Panel/index.tsx',
      ...options,
    },
  );
  const specs = /createReactSites\((.*?\])\);/.exec(code)?.[1];
  return specs ? JSON.parse(specs) : [];
}

test.each([
  ['function useRows() { return useMemo(() => [], []); }', ['useRows.useMemo']],
  ['const A = () => [useMemo(f, []), useMemo(g, [])];', ['A.useMemo', 'A.useMemo_2']],
  ['const A = () => { const { x, y }: Point = useMemo<Point>(f, []); };', ['A.{ x, y }']],
  ['const A = () => <b onClick={useCallback(f, [])} />;', ['A.onClick']],
  ['const useApi = () => ({ open: useCallback(f, []) });', ['useApi.open']],
  ['export default function () { const x = useMemo(f, []) as X; }', ['Panel.x']],
  ['export const Row = memo(forwardRef((p, r) => { const x = useMemo(f, []); }));', ['Row', 'Row.x']],
  ['function Row() {} export const MemoRow = memo(Row);', ['Row']],
  ['export const A = memo(function Inner() {});', ['Inner']],
  ['export default memo(() => null);', ['Panel']],
  ['const pure = (Component) => memo(Component);', [undefined]],
  ['import { fastMemo } from "x"; function Row() {} export default fastMemo(Row);', ['Row']],
])('the sites of %s are named %j', (source, names) => {
  expect(readSpecs(source).map(({ name }) => name)).toEqual(names);
});

test('dependencies are listed as they are written, up to a spread', () => {
  const [spec] = readSpecs('const A = () => useMemo(f, [a?.b!, JSON.stringify(\n  c), ...rest, d]);');
  expect(spec.parameters).toEqual(['a?.b', 'JSON.stringify( c)']);
});

test('a memo helper in a dependency has a cache for each component', () => {
  const modules = {};
  const run = runReact(
    `import * as React from 'react'; export const pure = (component) => React.memo(component);`,
    {
      renderer: 'React 19 production',
      dependency: 'helpers',
      modules,
    },
  );
  modules.helpers = run.exports;
  const { App } = run.load(
    `import { pure } from 'helpers';
    const [First, Second] = [pure(function Left() { return null; }), pure(function Right() { return null; })];
    export const App = ({ page }) => <><First /><Second page={page} /></>;`,
    { dependency: undefined },
  );
  for (const page of [1, 2]) run.render(App, { page });
  expect(run.readCaches()).toMatchObject({
    Left: { hits: 1, misses: 1, metadata: { dependency: 'helpers' } },
    Right: { hits: 0, misses: 2 },
  });
});

test('other functions of these names keep their results, and are no caches', () => {
  const run = runReact(`
    const tools = { memo: (fn) => fn, useMemo: (fn, options) => [fn(), options] };
    const double = (n) => n * 2;
    export const results = [tools.memo(double) === double, (() => tools.useMemo(() => 1, { deep: true }))()];`);
  expect(run.exports.results).toEqual([true, [1, { deep: true }]]);
  expect(run.readCaches()).toEqual({});
});

test.each([
  ['react-dom/cjs/react-dom-client.development.js', ['enterComponent', 'exitRender']],
  ['react-dom/cjs/react-dom-client.production.js', []],
  ['react-dom-18/cjs/react-dom.development.js', ['enterComponent', 'exitRender']],
])('%s is instrumented without a parser', (path, renderHooks) => {
  const code = readFileSync(`node_modules/${path}`, 'utf8');
  const parser = vi.fn();
  const options = { parser, passes: PASSES, bindRuntime: () => '' };
  const { output } = transform(code, { path, dependency: 'react-dom' }, options);
  expect(output.code.match(/(?<=__lens\.)\w+/g)).toEqual([
    ...renderHooks,
    'reportSimpleMemo',
    'reportComparison',
    'registerRenderer',
  ]);
  expect(parser).not.toHaveBeenCalled();
});
