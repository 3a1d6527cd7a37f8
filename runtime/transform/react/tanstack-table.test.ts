import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { findings, parseTrace, serializeTrace } from '../../trace/index.js';
import { transformSource } from '../fixtures/run-transformed.js';
import { runReact } from './fixtures/run-react.js';

const CORE = '@tanstack/table-core';
const readPackageFile = (path) => readFileSync(`node_modules/${path}`, 'utf8');

const UNSTABLE_COLUMNS = "const columns = [{ accessorKey: 'name' }];";
const UNSTABLE_DATA = 'people.filter((person) => person.isActive)';
const SOURCE = `import { useMemo } from 'react';
  import { getCoreRowModel, getSortedRowModel, useReactTable } from '@tanstack/react-table';
  const people = ['b', 'aa', 'c', 'aaa'].map((name) => ({ name, isActive: name !== 'c' }));
  export function App({ text }) {
    ${UNSTABLE_COLUMNS}
    const table = useReactTable({ data: ${UNSTABLE_DATA}, columns, autoResetPageIndex: false,
      initialState: { sorting: [{ id: 'name' }] }, getCoreRowModel: getCoreRowModel(), getSortedRowModel: getSortedRowModel() });
    return table.getRowModel().rows.map((row) => row.getValue('name')).join();
  }`;

/** Renders the `App` of `source` once, and again for each of five keystrokes. */
function typeText(source, options) {
  const run = runReact('', options);
  const core = run.load(readPackageFile(`${CORE}/build/lib/index.mjs`), {
    path: 'core.js',
    dependency: CORE,
  });
  const adapter = run.load(readPackageFile('react-table-8/build/lib/index.mjs'), {
    path: 'adapter.js',
    dependency: '@tanstack/react-table',
    modules: { [CORE]: core },
  });
  const { App } = run.load(source, { modules: { '@tanstack/react-table': adapter } });
  for (let length = 0; length <= 5; length++) run.render(App, { text: 'a'.repeat(length) });
  const trace = run.stop();
  return { trace, found: findings(trace), caches: run.readCaches(), text: run.container.textContent };
}

const getAdvisedCode = ({ fix }) => /const \w+ = .*;/.exec(fix)[0];

describe.each([false, true])('StrictMode: %s', (isStrict) => {
  test('unstable data and columns are reported at their lines, and the advised code cures both', () => {
    const { found, text } = typeText(SOURCE, { isStrict });
    expect(text).toBe('aa,aaa,b');
    const [columns, data] = found.toSorted((a, b) => a.place.line - b.place.line);
    expect(found).toHaveLength(2);
    expect(columns).toMatchObject({ place: { file: 'app.jsx', line: 5 }, cache: 'table.getAllColumns' });
    expect(data).toMatchObject({ place: { file: 'app.jsx', line: 6 }, cache: 'table.getCoreRowModel' });
    expect(data.message).toMatch(
      /the property data is a new array.*Time lost: [\d.<].*table\.getSortedRowModel/,
    );

    const fixedSource = SOURCE.replace(UNSTABLE_DATA, 'data')
      .replace(UNSTABLE_COLUMNS, getAdvisedCode(data))
      .replace('export function', `${getAdvisedCode(columns)} export function`);
    const fixed = typeText(fixedSource, { isStrict });
    expect(fixed).toMatchObject({ found: [], text });
    for (const name of ['getAllColumns', 'getCoreRowModel', 'getSortedRowModel'])
      expect(fixed.caches[`table.${name}`].misses, name).toBe(1);
  });
});

test('data and columns that really change are not reported', () => {
  const source = SOURCE.replace(UNSTABLE_DATA, 'people.map(({ name }) => ({ name: name + text }))').replace(
    UNSTABLE_COLUMNS,
    "const columns = [{ accessorKey: 'name', header: text }];",
  );
  const { found, caches } = typeText(source);
  expect(found).toEqual([]);
  // Each sort reads the rows once more, to choose its comparison function.
  expect(caches['table.getCoreRowModel']).toMatchObject({ hits: 6, misses: 6, mounts: 1, size: 1 });
});

test('a saved trace has the same findings', async () => {
  const { trace, found } = typeText(SOURCE);
  expect(findings(await parseTrace(serializeTrace(trace)))).toEqual(found);
});

test('the CommonJS build is instrumented too', () => {
  const code = readPackageFile(`${CORE}/build/lib/utils/getCoreRowModel.js`);
  expect(transformSource(code, { path: 'core.cjs', dependency: CORE }).code).toMatch(
    /"name":"table\.getCoreRowModel".*"parameters":\["table\.options\.data"\]/,
  );
});
