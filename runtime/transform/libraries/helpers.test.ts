import { describe, expect, test } from 'vitest';
import * as lens from '../../index.js';
import { getTraceTimeline } from '../../trace/fixtures/trace-timeline.js';
import { runSource, runTransformed, transformSource } from '../fixtures/run-transformed.js';

const IMPORTS = "import { createSelector } from 'reselect'; import { memoize } from 'lru-lens';";
const HELPERS = {
  'passes its arguments on': 'function define(...args) { const fn = createSelector(...args); return fn; }',
  'wraps the result function':
    'const define = (input, compute) => createSelector(input, (value) => compute(value));',
  'calls another helper': `function inner(...args) { return createSelector(...args); }
    function define(input, compute) { const made = inner(input, (value) => compute(value)); return made; }`,
  'creates the selector at its first call': `function define(...args) {
    let fn; return (state) => { fn ??= createSelector(...args); return fn(state); }; }`,
  'uses memoize':
    'function define(_, compute) { const fn = memoize((state) => compute(state.items)); return fn; }',
};
const USES = `const selectItems = (state) => state.items;
  const selectTotal = define(selectItems, (items) => items.length);
  const selectFirst = define(selectItems, (items) => items[0]);
  for (const select of [selectTotal, selectFirst]) select({ items: [1] });`;
const modules = { 'lru-lens': lens };

let fileCount = 0;

/** Returns `name:line` for each cache that is located in `source`. */
function listCaches(source, options = {}) {
  const path = `app${++fileCount}.js`;
  const { caches } = getTraceTimeline(runTransformed(source, { path, modules, ...options }).stop());
  return [...caches.values()].flatMap(({ name, place }) =>
    place?.file === path ? `${name}:${place.line}` : [],
  );
}

const loadHelper = (source, dependency = undefined) =>
  runSource(transformSource(`${IMPORTS} ${source}`, { path: 'helper.js', dependency }).code, { modules });

describe.each(Object.entries(HELPERS))(
  'a helper that %s gives each cache the name of its variable',
  (_, helper) => {
    const expected = ['selectTotal:2', 'selectFirst:3'];

    test('in the same file', () => {
      expect(listCaches(`${IMPORTS} ${helper.replaceAll('\n', '')} ${USES}`)).toEqual(expected);
    });

    test('from another file', () => {
      const options = { modules: { './helper': loadHelper(`${helper}; export { define };`) } };
      expect(listCaches(`import { define } from './helper'; ${USES}`, options)).toEqual(expected);
    });
  },
);

test('a factory with no function argument is named by its caller', () => {
  const factory =
    'export const makeSelectField = (field) => createSelector((state) => state[field], String);';
  const source = `import { makeSelectField } from './helper';
    export class Row { title = makeSelectField('title'); }
    new Row();`;
  expect(listCaches(source, { modules: { './helper': loadHelper(factory) } })).toEqual(['title:2']);
});

test('the selectors of a dependency are named through its own helper', () => {
  const helper = loadHelper(
    `${HELPERS['creates the selector at its first call']}; export { define as createSelectorMemoized };`,
    'grid',
  );
  const source = `import { createSelectorMemoized } from './helper';
    export const gridRowsSelector = createSelectorMemoized((state) => state.rows, (rows) => rows.length);
    gridRowsSelector({ rows: [] });`;
  expect(listCaches(source, { dependency: 'grid', modules: { './helper': helper } })).toEqual([
    'gridRowsSelector:2',
  ]);
});

test('a result function that two lazy selectors share names neither after the other', () => {
  const source = `${IMPORTS} ${HELPERS['creates the selector at its first call']}
    const count = (items) => items.length;
    const selectA = define((state) => state.a, count), selectB = define((state) => state.b, count);
    selectA({ a: [] }), selectB({ b: [] });`;
  expect(listCaches(source)).toEqual(['fn:2', 'fn:2']);
});

test('the parameter names are those of the argument that the helper memoizes', () => {
  const source = `${IMPORTS} const countRows = (rows) => rows.length;
    const define = (...args) => createSelector(...args), cached = (fn, key) => memoize(fn, { key });
    const rowCount = define((state) => state.rows, countRows), square = cached((n) => n * n, (id) => id);`;
  const caches = [...getTraceTimeline(runTransformed(source, { modules }).stop()).caches.values()].slice(-2);
  expect(caches).toMatchObject([
    { name: 'rowCount', parameters: ['rows'] },
    { name: 'square', parameters: ['n'] },
  ]);
});

test('a helper that keeps a selector for each store lists it once', () => {
  const source = `${IMPORTS} function define(...args) { const cache = new WeakMap(); return (state) => {
      let fn = cache.get(state.store);
      if (!fn) { fn = createSelector(...args); cache.set(state.store, fn); }
      return fn(state); }; }
    const selectTotal = define((state) => state.items, (items) => items.length);
    selectTotal({ store: {}, items: [] });`;
  expect(listCaches(source)).toEqual(['selectTotal:5']);
});

test('a function that only calls a memoized one is no helper', () => {
  const { code } = transformSource('const solve = (n) => memoizedFib(n); solve(10);');
  expect(code).toContain('; solve(10);');
});
