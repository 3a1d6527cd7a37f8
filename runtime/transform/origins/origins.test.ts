import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { collectUntil } from '../../cache/fixtures/collect.js';
import { transformScript } from '../bundles/index.js';
import { readInlineSourceMap } from '../bundles/source-maps.js';
import { transformSource } from '../fixtures/run-transformed.js';
import { runReact } from '../react/fixtures/run-react.js';
import { originsPass } from './index.js';

const IMPORTS = "import { memo, useMemo, useState } from 'react';";
const mark = (source, options = {}) =>
  transformSource(source, { path: 'app.jsx', passes: [originsPass], ...options });

/** Returns the origins that transformed `code` declares. */
function readOrigins(code) {
  const specs = /createOriginMarker\((\{.*?\}\})\)/.exec(code)?.[1] ?? '{}';
  return Object.values(JSON.parse(specs)).map(({ origin }) => origin);
}

test('a marked program observes the same values, names, getters and traps', () => {
  const source = `${IMPORTS}
    export const log = [];
    const spy = (name, target) => new Proxy(target, new Proxy({}, { get: (_, trap) => (...args) => (log.push(name + ' ' + trap), Reflect[trap](...args)) }));
    const Child = memo((props) => { log.push(Object.values(props).map((value) => typeof value === 'function' ? value.name : typeof value)); return null; });
    export function App({ onDone = () => {}, count }) {
      const store = spy('store', { size: 1 }), plain = { get size() { log.push('getter'); return 1; } }
      const early = renderRow()
      const first = () => store.size, second = () => plain.size + first()
      const recurse = () => recurse
      const usesLater = () => later;
      const later = { handlers: { onKey: () => count, 'on-tap': function () {} } };
      function renderRow() { return <Child read={() => later} />; }
      switch (count) { case 0: const only = 1; case 1: log.push(typeof <Child read={() => only} />); }
      log.push(Object.values(later.handlers).map(({ name }) => name), onDone.name);
      return <>{early}<Child {...{ first, second, recurse, usesLater }} inline={() => store.size} either={count ? () => 1 : () => 2} icon=<b /> made={spy('made', {})} /><Child>{() => plain.size}</Child></>;
    }`;
  const [plain, marked] = [false, true].map((isInstrumented) => {
    const run = runReact(source, { isInstrumented, renderer: 'React 19 production' });
    for (const count of [0, 1, 1, 1]) run.render(run.exports.App, { count });
    return run.exports.log;
  });
  expect(readOrigins(mark(source).code).length).toBeGreaterThan(12);
  expect(marked).toEqual(plain);
});

test('a value that outlives its render keeps no input alive', async () => {
  const run = runReact(
    `${IMPORTS}
    export const kept = [], references = [];
    export function App() {
      const large = [1, 2, 3];
      const summary = { size: large.length };
      kept.push(summary);
      references.push(new WeakRef(large));
      return useMemo(() => null, [summary]);
    }`,
    { renderer: 'React 19 production' },
  );
  for (let index = 0; index < 6; index++) run.render(run.exports.App);
  const [oldest] = run.exports.references;
  expect(await collectUntil(() => oldest.deref() === undefined)).toBe(true);
});

test('the text that Fast Refresh compares survives an edit elsewhere', () => {
  const hooks = 'const [list] = useState([1]); const { data = [] } = useQuery();';
  const [before, after] = ['', 'const added = {};'].map(
    (edit) => /const \[list.*useQuery/.exec(mark(`${IMPORTS} function App() { ${edit} ${hooks} }`).code)[0],
  );
  expect(before).toContain('useState([1])');
  expect(after).toBe(before);
});

const COMPONENT = 'export const App = () => <List style={{}} />;';

test.each([
  ['a dependency', IMPORTS + COMPONENT, { dependency: 'grid' }],
  ['a project without React', COMPONENT, {}],
  ['a project with Solid too', COMPONENT, { versions: { react: '19.0.0', 'solid-js': '2.0.0' } }],
  [
    'a project with the React Compiler',
    IMPORTS + COMPONENT,
    { versions: { 'babel-plugin-react-compiler': '1.0.0' } },
  ],
  [
    'output of the React Compiler',
    `${IMPORTS} function App() { const $ = _c(1); let t0; t0 = <List style={{}} />; return t0; }`,
    {},
  ],
  ['a file with a macro', `${IMPORTS} import { Trans } from '@lingui/react/macro'; ${COMPONENT}`, {}],
  ['a server action', `${IMPORTS} const App = () => <Form action={async () => { 'use server'; }} />;`, {}],
  ['an element of the DOM', `${IMPORTS} const App = () => <div style={{}}><List /></div>;`, {}],
  [
    'a function that is no component',
    `${IMPORTS} function Vector() { const parts = []; } const render = () => <List style={{}} />;`,
    {},
  ],
])('%s is left unchanged', (_, source, options) => {
  expect(mark(source, options)).toMatchObject({ changed: false, warnings: [] });
});

test('a file that does not import React is marked if the project has it', () => {
  expect(readOrigins(mark(COMPONENT, { versions: { react: '19.0.0' } }).code)).toMatchObject([
    { name: 'style' },
  ]);
});

test('a minified bundle gives the original names and lines, and none of its own text', () => {
  const source = `${IMPORTS}
    export function Page({ pageSize }) {
      const [query] = useState('');
      const filter = { query, pageSize };
      return <List filter={filter} same={filter} onPick={() => pageSize} />;
    }`;
  const { code } = transformSync(source, {
    loader: 'jsx',
    jsx: 'automatic',
    minify: true,
    format: 'esm',
    sourcemap: 'inline',
    sourcefile: 'page.jsx',
  });
  const url = 'http://localhost/app.js';
  const { output } = transformScript({ code, url, id: 'a', sourceMap: readInlineSourceMap(code, url) });
  expect(readOrigins(output.code)).toMatchObject([
    {
      component: 'Page',
      name: 'filter',
      code: '{ … }',
      inputs: ['query', 'pageSize'],
      place: { file: 'page.jsx', line: 4 },
    },
    { name: 'onPick', role: 'prop', inputs: ['pageSize'], place: { line: 5 } },
  ]);
});
