import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { getMajorVersion, getPackageName, LIBRARIES } from '../../adapters/memoizers/catalog/index.js';
import { attachProbe } from '../../cache/attach-probe.js';
import { targets } from '../../cache/registry.js';
import { runSource, runTransformed } from '../fixtures/run-transformed.js';

const require = createRequire(import.meta.url);

test('the tested majors of each library are exactly those that are installed for the tests', () => {
  const { devDependencies } = JSON.parse(
    readFileSync(new URL('../../../package.json', import.meta.url), 'utf8'),
  );
  const installed = Object.entries(devDependencies).map(([name, range]) =>
    range.startsWith('npm:') ? range.slice('npm:'.length).split(/(?<=.)@/) : [name, range],
  );
  for (const { imports, testedMajors } of LIBRARIES) {
    expect(new Set(Object.keys(testedMajors))).toEqual(new Set(Object.keys(imports).map(getPackageName)));
    for (const [packageName, majors] of Object.entries(testedMajors)) {
      const versions = installed.filter(([name]) => name === packageName);
      expect([packageName, new Set(majors)]).toEqual([
        packageName,
        new Set(versions.map(([, version]) => getMajorVersion(version))),
      ]);
    }
  }
});

test.each([
  ['lodash', 'memoize', 'create(compute)'],
  ['memoize-one', 'memoizeOne', 'create(compute)'],
  ['micro-memoize', 'memoize', 'create(compute)'],
  ['memoizerific', 'default', 'create(5)(compute)'],
  ['memoize', 'default', 'create(compute)'],
  ['p-memoize', 'default', 'create(compute)'],
  ['p-memoize', 'default', 'create(compute, { cacheKey: String })'],
])('an untested major of %s is counted, and has no edits: %s %s', async (name, exported, creation) => {
  const source = `import { ${exported} as create } from '${name}';
    const compute = (n) => n * 2;
    export const double = ${creation};`;
  const module = require(name);
  const modules = { [name]: module.default ? { ...module, __esModule: true } : module };
  const { double } = runTransformed(source, { modules, versions: { [name]: '99.0.0' } }).exports;
  expect([await double(1), await double(1), await double(2), await double(2), await double(2)]).toEqual([
    2, 2, 4, 4, 4,
  ]);
  const target = targets.get(double);
  expect(target.info()).toMatchObject({ hits: 3, misses: 2 });
  expect([target.write, target.deleteEntry, target.clear]).toEqual([undefined, undefined, undefined]);
});

test('the totals of an untested major of p-memoize never decrease, which would read as a clear', async () => {
  const source = "import { default as create } from 'p-memoize'; export const load = create(async (n) => n);";
  const modules = { 'p-memoize': { ...require('p-memoize'), __esModule: true } };
  const { load } = runTransformed(source, { modules, versions: { 'p-memoize': '99.0.0' } }).exports;
  const publishedHits = [];
  attachProbe(targets.get(load), { record: (...event) => publishedHits.push(event[4].hits) < 0 });
  for (const key of [1, 1, 2, 2, 3]) await Promise.all([load(key), load(key)]);
  expect(publishedHits).toEqual(publishedHits.toSorted((a, b) => a - b));
  expect(publishedHits.at(-1)).toBe(7);
});

test('an untested major of memoize keeps its cache unpatched, and its helpers know the function', () => {
  const source = `import memoize, { memoizeClear, memoizeIsCached } from 'memoize';
    export const cache = new Map();
    export const double = memoize((n) => n * 2, { cache });
    export const results = [double(1), memoizeIsCached(double, 1), memoizeClear(double), double(1), double(1)];`;
  const modules = { memoize: { ...require('memoize'), __esModule: true } };
  const { cache, double, results } = runTransformed(source, {
    modules,
    versions: { memoize: '13.0.0' },
  }).exports;
  expect(results).toEqual(runSource(source, { modules }).results);
  expect(Reflect.ownKeys(cache)).toEqual([]);
  expect(targets.get(double).info()).toMatchObject({ hits: 1, misses: 2 });
});

test.each([
  ['directly', 'lru-cache'],
  ['through another file', './caches'],
])('an untested major of a cache that is imported %s is only counted', (_, specifier) => {
  const source = `import { LRUCache } from '${specifier}';
    export const pages = new LRUCache({ max: 2 });
    for (const key of [1, 2, 1, 3, 2]) if (!pages.has(key)) pages.set(key, key); else pages.get(key);`;
  const modules = { './caches': require('lru-cache') };
  const { pages } = runTransformed(source, { modules, versions: { 'lru-cache': '12.0.0' } }).exports;
  expect(targets.get(pages)).toMatchObject({
    counted: true,
    hits: 1,
    misses: 4,
    metadata: { library: 'lru-cache' },
  });
  expect(Reflect.ownKeys(pages.constructor.unsafeExposeInternals(pages).keyMap)).toEqual([]);
});

test('a tested major is watched in full, whatever else is installed', () => {
  const source = "import { memoize } from 'lodash'; export const double = memoize((n) => n * 2);";
  const { double } = runTransformed(source, { versions: { lodash: '4.0.0', 'lodash-es': '99.0.0' } }).exports;
  expect(targets.get(double).write).toBeTypeOf('function');
});
