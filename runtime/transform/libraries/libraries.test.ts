import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import * as adapters from '../../adapters/index.js';
import { MAX_BURST_CALLS } from '../../adapters/memoizers/index.js';
import * as lens from '../../index.js';
import { findings, serializeTrace, summarize } from '../../trace/index.js';
import { runSource, runTransformed, transformSource } from '../fixtures/run-transformed.js';
import { librariesPass } from './index.js';

const installed = createRequire(import.meta.url);
const OWN = { 'lru-lens': lens, 'lru-lens/adapters': adapters };
const passes = [librariesPass];
let files = 0;

/** The metadata of the caches that a file makes, as a trace file has it. */
function findCaches(source, { ending: extension = 'js', modules = {}, ...options } = {}) {
  const path = `src/file${++files}.${extension}`;
  const run = runTransformed(source, { path, passes, modules: { ...OWN, ...modules }, ...options });
  const trace = run.stop();
  expect(run.warnings).toEqual([]);
  expect(run.code.split('\n')).toHaveLength(source.split('\n').length);
  return { ...run, trace, caches: getCaches(trace).filter(({ place }) => place?.file === path) };
}

function getCaches(trace) {
  const caches = [];
  for (const line of serializeTrace(trace).trim().split('\n')) {
    JSON.parse(line, (_, value) => (value?.place ? caches.push(value) && value : value));
  }
  return caches;
}

const getNames = (source, options) => findCaches(source, options).caches.map(({ name }) => name);
const through = (source, options) => runSource(transformSource(source, { passes, ...options }).code, options);

test.each([
  "import once from 'memoize-one'; const expected = once((a) => a);",
  "import { memoize as keep } from 'lodash'; const expected = keep((a) => a);",
  "import * as R from 'reselect'; export const expected = R.createSelector((s) => s, (s) => [s],);",
  "import _ from 'lodash'; const expected = _['memoize']((a) => a);",
  "const { wrap: w } = require('optimism'); let expected; expected = w((a) => a);",
  "var m; m = require('lodash/memoize.js'); exports.expected = m((a) => a);",
  "const o = { expected: require('lodash').memoize((a) => a) };",
  "var _r = require('reselect'); function expected(){return(0,_r.createSelector)((s) => s, (s) => [s])}expected()",
  "const __importDefault = (m) => ({ default: m }); const a = __importDefault(require('memoizee')); var expected = (0, a.default)((a) => a);",
  "const n = (m) => ({ default: m }), a = n(require('fast-memoize')), expected = a.default((a) => a);",
  "import m from 'memoize-one'; class A { expected = m((a) => a); } new A();",
  "import m from 'memoize-one'; const useMemo = (make) => make(); const expected = useMemo(() => m((a) => a), []);",
  "import m from 'memoize-one'; const memoizeAll = (fn) => m(fn); const expected = memoizeAll((a) => a);",
  "import m from 'memoize-one'; const use = ({ m }) => m(function expected() {}); use({ m });",
  "const one = require('memoize-one'); const expected = (one.default ?? one)((a) => a);",
  "const one = require('memoize-one'), m = one.__esModule ? one.default : one, expected = m((a) => a);",
  "import _ from 'lodash'; const expected = _?.memoize((a) => a);",
  "import _ from 'lodash'; const expected = _.memoize?.((a) => a) ?? 0;",
  "import { LRUCache } from 'lru-cache'; const expected = new LRUCache({ max: 2 });",
  "import { LRUCache } from 'lru-cache'; class Own extends LRUCache {} const expected = new Own({ max: 2 });",
  "import { LRUCache } from 'lru-cache'; export class expected extends LRUCache {} Reflect.construct(expected, [{ max: 2 }]);",
  "import { LruCache } from 'lru-lens'; const expected = new LruCache;",
  "import { LruCache } from 'lru-lens'; const other = new LruCache({ name: 'expected' });",
  "import { observe } from 'lru-lens/adapters'; const expected = observe(new Map());",
  "import { observeMemoizer } from 'lru-lens/adapters'; const m = observeMemoizer((f) => (a) => f(a)); const expected = m((a) => a);",
])('it finds and names: %s', (source) => {
  expect(getNames(source)).toEqual(['expected']);
});

test.each([
  "import m from 'memoize-one'; const alias = m; function make() { const expected = alias((a) => a); } make();",
  "import * as R from 'reselect'; (() => { const { lruMemoize: k } = R; (() => { const expected = k((a) => a); })(); })();",
  "function make() { const expected = require('optimism').wrap((a) => a); } make();",
  "import { LRUCache as B } from 'lru-cache'; class A extends B {} (() => { const expected = new A({ max: 2 }); })();",
])("it finds and names inside a dependency's function: %s", (source) => {
  expect(getNames(source, { dependency: 'some-package' })).toEqual(['expected']);
});

test('a shadowed name is left alone, and so is a function that only sounds like a memoizer', () => {
  const source = `import keep from 'memoize-one';
    function f(keep) { return keep((a) => a); } f((g) => g);
    const memoize = (g) => g, plain = (a) => a;
    const helper = { memoize(g) { return this === helper && g; } };
    export const same = memoize(plain) === plain && helper.memoize(plain) === plain;`;
  const { caches, exports } = findCaches(source);
  expect(caches).toEqual([]);
  expect(exports.same).toBe(true);
});

test.each([
  [
    "export * from 'reselect';",
    "import { createSelector as c } from './lib'; const expected = c((s) => s, (s) => [s]);",
  ],
  [
    "export { default } from 'memoize-one';",
    "import memoize from './lib'; const expected = memoize((a) => a);",
  ],
  ["export { memoize as keep } from 'lodash'", "import { keep } from './lib'; keep(function expected() {});"],
  [
    "import { createSelector } from '@reduxjs/toolkit'; export const createAppSelector = createSelector.withTypes();",
    "import { createAppSelector } from './lib'; const expected = createAppSelector([(s) => s], (s) => [s]);",
  ],
  [
    "import './other'; export { default as keep } from 'memoize-one';",
    "import { keep } from './lib';\nconst expected = keep((a) => a);",
  ],
  [
    "export { memoize } from 'lru-lens';",
    "import { memoize } from './lib'; const expected = memoize((a) => a);",
  ],
])('it follows a re-export: %s', (library, source) => {
  const path = `lib${++files}.js`;
  const { trace } = findCaches(source, {
    modules: { './lib': through(library, { path, modules: { ...OWN, './other': {} } }) },
  });
  const created = getCaches(trace).filter(({ place }) => [path, `src/file${files}.js`].includes(place.file));
  expect(created.map(({ name }) => name)).toEqual(['expected']);
});

test('our own memoize shows its variable, place and parameters, and keeps its own name', () => {
  const source = `import { memoize } from 'lru-lens';
export const canBreak = memoize((s: string, from = 0) => s);`;
  const { caches, exports } = findCaches(source, { ending: 'ts' });
  expect(caches).toMatchObject([
    { name: 'canBreak', place: { line: 2, column: 25 }, parameters: ['s', 'from'] },
  ]);
  expect(exports.canBreak.cacheParameters().name).toMatch(/^file\d+\.ts:\d+$/);
});

test('a @memoized member has its place', () => {
  const source = `import { memoized } from 'lru-lens';
    class Shape {
      @memoized area() { return 1; }
      @memoized({ maxSize: 2 }) get side() { return 1; }
    }
    new Shape().area(); new Shape().side;`;
  expect(findCaches(source, { ending: 'ts' }).caches).toMatchObject([
    { name: 'Shape.area', place: { line: 3 } },
    { name: 'Shape.side', place: { line: 4 } },
  ]);
});

test('an optional chain still skips its call and its arguments, or throws, as it did', () => {
  const source = `let lib, runs = 0
    if (runs) lib = require('lodash')
    lib?.memoize((runs++, Math.abs))
    exports.results = [lib?.memoize((runs++, Math.abs)), lib?.memoize?.((runs++, Math.abs)), runs];
    const empty = require('reselect');
    try { empty?.createSelector(); } catch (error) { exports.results.push(error.name); }`;
  const { exports, changed } = findCaches(source, { modules: { reselect: {} } });
  expect([changed, ...exports.results]).toEqual([true, undefined, undefined, 0, 'TypeError']);
});

test.each([
  ['memoize', 'memoize-10', 'memoizeDecorator', true],
  ['memoize', 'memoize', 'memoizeDecorator', false],
  ['p-memoize', 'p-memoize-8', 'pMemoizeDecorator', false],
  ['p-memoize', 'p-memoize', 'pMemoizeDecorator', false],
])(
  "the decorator of %s (%s) gives each instance a cache with its method's name",
  async (name, alias, decorator, isLegacy) => {
    const library = through(readFileSync(installed.resolve(alias), 'utf8'), {
      path: 'index.js',
      dependency: name,
      modules: { 'mimic-function': { __esModule: true, ...installed('mimic-function') } },
    });
    const source = `import { ${decorator} } from '${name}';
    export class Shop {
      runs = 0;
      @${decorator}() async price(item) { return ++this.runs; }
    }`;
    const { code } = transformSync(transformSource(source, { path: 'shop.ts', passes }).code, {
      loader: 'ts',
      target: 'es2022',
      tsconfigRaw: { compilerOptions: { experimentalDecorators: isLegacy } },
    });
    const { exports, stop } = runTransformed(code, { passes: [], modules: { [name]: library } });
    const [one, other] = [new exports.Shop(), new exports.Shop()];
    expect([await one.price(1), await one.price(1), await other.price(1)]).toEqual([1, 1, 1]);
    const trace = stop();
    const isOurs = (cache) => cache.name === 'Shop.price' && cache.library === name;
    expect(summarize(trace).find(isOurs) ?? summarize(trace)).toMatchObject({ hits: 1, misses: 2 });
    const cache = { place: { file: 'shop.ts', line: 4 }, parameters: ['item'], perInstance: true };
    expect(getCaches(trace).filter(isOurs).slice(-2)).toMatchObject([cache, cache]);
  },
);

test('the selectors that Redux Toolkit makes inside itself are its own, and one made for the application is not', () => {
  const file = join(
    dirname(installed.resolve('@reduxjs/toolkit/package.json')),
    'dist/redux-toolkit.modern.mjs',
  );
  const toolkit = through(readFileSync(file, 'utf8'), { path: 'rtk.js', dependency: '@reduxjs/toolkit' });
  const { trace, caches } = findCaches(
    `import { createDraftSafeSelector, createEntityAdapter } from '@reduxjs/toolkit';
    const adapter = createEntityAdapter(), state = adapter.getInitialState();
    const { selectAll } = adapter.getSelectors();
    const selectCount = createDraftSafeSelector(selectAll, (all) => all.length);
    selectCount(state); selectCount({ ...state });`,
    { modules: { '@reduxjs/toolkit': toolkit } },
  );
  expect(caches.map(({ name, dependency }) => [name, dependency])).toEqual([['selectCount', undefined]]);
  expect(getCaches(trace).find(({ name }) => name === 'selectAll').dependency).toBe('@reduxjs/toolkit');
  // reselect ran selectAll once more, to check that it is stable.
  expect(summarize(trace).filter(({ name }) => /^select(All|Count)$/.test(name))).toMatchObject([
    { name: 'selectAll', hits: 1, misses: 1 },
    { name: 'selectCount', hits: 1, misses: 1 },
  ]);
});

test('a selector whose input makes a new array each time is found out', () => {
  const { warn } = console;
  console.warn = () => {};
  onTestFinished(() => Object.assign(console, { warn }));
  const { trace } = findCaches(`import { createSelector } from 'reselect';
    const selectDone = createSelector((s) => s.todos.filter(Boolean), (done) => done.length);
    const selectLength = createSelector((s) => s.todos, (todos) => todos.length);
    const todos = [1, 2];
    for (let tick = 0; tick < 30; tick++) { selectDone({ todos, tick }); selectLength({ todos, tick }); }`);
  const selectorFindings = findings(trace).filter(({ cache }) => /^select(Done|Length)$/.test(cache));
  expect(selectorFindings).toMatchObject([{ kind: 'fresh-argument', cache: 'selectDone' }]);
});

test('a function too hot to watch is only counted, and exactly', () => {
  const { exports, stop } = runTransformed(
    `import memoize from '@emotion/memoize';
    const hot = memoize((n) => n * 2);
    export let sum = 0;
    for (let n = 0; n < ${MAX_BURST_CALLS + 100}; n++) sum += hot(n < ${MAX_BURST_CALLS + 90} ? 1 : n) > 0;`,
  );
  const trace = stop();
  expect(exports.sum).toBe(MAX_BURST_CALLS + 100);
  expect(summarize(trace).find(({ name }) => name === 'hot')).toMatchObject({
    hits: MAX_BURST_CALLS + 89,
    misses: 11,
  });
  expect(trace.events.at(-1).kind).toBe('counts');
});

test('a hand-written table and a library in one expression are both watched', () => {
  const { exports, stop } = runTransformed(
    `import once from 'memoize-one';
    const table = new Map();
    export function maker(n) { if (!table.has(n)) table.set(n, once((a) => a + n)); return table.get(n); }`,
  );
  expect([exports.maker(1)(2), exports.maker(1)(2)]).toEqual([3, 3]);
  const used = summarize(stop()).filter(({ hits }) => hits > 0);
  expect(used.map(({ library }) => library).sort()).toEqual(['hand-written', 'memoize-one']);
});
