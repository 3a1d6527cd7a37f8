import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { summarize } from '../../trace/index.js';
import { runSource, runTransformed, transformSource } from '../fixtures/run-transformed.js';

const require = createRequire(import.meta.url);

test.each([
  ['directly', 're-reselect', 'selectRow'],
  ['through another file', './selectors', 'selectCell'],
])('a selector of re-reselect that is imported %s is one cache with exact counts', (_, specifier, name) => {
  const librarySource = readFileSync(require.resolve('re-reselect'), 'utf8');
  const library = runSource(transformSource(librarySource, { dependency: 're-reselect' }).code);
  const { exports, stop } = runTransformed(
    `import { createCachedSelector } from '${specifier}';
    export const ${name} = createCachedSelector([(s) => s.rows, (s, id) => id], (rows, id) => [rows[id]])((s, id) => id);
    const rows = [1, 2, 3];
    for (let round = 0; round < 3; round++) for (let id = 0; id < 12; id++) ${name}({ rows }, id);`,
    { modules: { [specifier]: library } },
  );
  expect(exports[name].recomputations()).toBe(12);
  const used = summarize(stop()).filter(({ hits, misses }) => hits + misses > 0);
  expect(used).toMatchObject([{ name, library: 're-reselect', hits: 24, misses: 12 }]);
});

test.each([
  [
    'a throttle with the variables of memoize-one',
    `export function wrap(fn) {
      let lastThis, lastArgs, lastResult, timer;
      function wrapped(...args) {
        [lastThis, lastArgs] = [this, args];
        if (!timer) { lastResult = fn.apply(lastThis, lastArgs); timer = setTimeout(() => {}); }
        return lastResult;
      }
      wrapped.clear = () => clearTimeout(timer);
      return wrapped;
    }`,
  ],
  [
    'a selector factory with the properties of reselect',
    `export function wrap(...args) {
      const resultFunc = args.pop();
      return () => Object.assign((state) => resultFunc(state), { resultFunc, recomputations: () => 0 });
    }`,
  ],
  [
    'a lazy wrapper with the options of fast-memoize',
    'export const wrap = (fn, options = {}) => () => [fn.name, options.serializer, options.strategy, options.cache];',
  ],
])('%s is not counted as a memoizer', (_, helperSource) => {
  const source = `import { wrap } from './helpers';
const wrapped = wrap((n) => n);
export const types = [1, 2, 3].map((n) => typeof wrapped(n));`;
  const modules = { './helpers': runSource(helperSource) };
  const { exports, stop, changed } = runTransformed(source, { modules });
  expect([changed, exports.types]).toEqual([true, runSource(source, { modules }).types]);
  expect(summarize(stop()).filter(({ hits, misses }) => hits + misses > 0)).toEqual([]);
});
