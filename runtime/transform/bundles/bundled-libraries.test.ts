import { runInThisContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { describe, expect, onTestFinished, test } from 'vitest';
import * as runtime from '../../devtools/injected.js';
import { recordTrace, summarize } from '../../trace/index.js';
import { getTraceContent } from '../../trace/trace.js';
import { parseSourceMap, RUNTIME_NAME, transformScript } from './index.js';

globalThis[RUNTIME_NAME] = runtime;
let scriptCount = 0;

/** Bundles and minifies `source`, runs it instrumented, and returns its result and the caches that it used. */
function runBundle(source, { hasMap }) {
  const [map, script] = buildSync({
    stdin: { contents: source, resolveDir: process.cwd(), sourcefile: 'src/app.js' },
    bundle: true,
    minify: true,
    sourcemap: 'external',
    define: { 'process.env.NODE_ENV': '"production"' },
    outfile: 'app.js',
    write: false,
  }).outputFiles;
  const url = 'http://127.0.0.1/app.js';
  const sourceMap = hasMap ? parseSourceMap(map.text, url) : undefined;
  const { output, skipped } = transformScript({
    code: script.text,
    url,
    id: `s${scriptCount++}_`,
    sourceMap,
  });
  expect(skipped.filter(({ line }) => line === undefined)).toEqual([]);
  const recording = recordTrace();
  onTestFinished(() => recording.stop());
  runInThisContext(output.code);
  const trace = recording.stop();
  const descriptors = [...getTraceContent(trace).timeline.caches.values()];
  const caches = summarize(trace)
    .filter(({ hits, misses }) => hits + misses > 0)
    .map((summary) => ({ ...descriptors.findLast(({ name }) => name === summary.name), ...summary }));
  return { result: globalThis.result, caches };
}

const MEMOIZERS = [
  ['memoize-one', 'import create from "memoize-one"'],
  ['memoize-one', 'import create from "memoize-one-6"'],
  ['lodash', 'import create from "lodash/memoize"'],
  ['lodash', 'import create from "lodash-es/memoize.js"'],
  ['lodash', 'import create from "lodash.memoize"'],
  ['lodash', 'import _ from "lodash"', '_.memoize(square)'],
  ['es-toolkit', 'import { memoize as create } from "es-toolkit"'],
  ['es-toolkit', 'import { memoize as create } from "es-toolkit/compat"'],
  ['memoizee', 'import create from "memoizee"'],
  ['micro-memoize', 'import { memoize as create } from "micro-memoize"'],
  ['memoizerific', 'import create from "memoizerific"', 'create(3)(square)'],
  ['fast-memoize', 'import create from "fast-memoize"'],
  ['@formatjs/fast-memoize', 'import { memoize as create } from "@formatjs/fast-memoize"'],
  ['memoize', 'import create from "memoize"'],
  ['optimism', 'import { wrap as create } from "optimism"'],
  ['reselect', 'import { lruMemoize as create } from "reselect"'],
  ['reselect', 'import { weakMapMemoize as create } from "reselect"'],
  ['reselect', 'import { createSelector } from "reselect"', 'createSelector([(n) => n], square)'],
  ['reselect', 'import { createSelector } from "reselect-4"', 'createSelector([(n) => n], square)'],
  ['reselect', 'import { createSelector } from "@reduxjs/toolkit"', 'createSelector([(n) => n], square)'],
  [
    're-reselect',
    'import { createCachedSelector } from "re-reselect"',
    'createCachedSelector((n) => n, square)((n) => n)',
  ],
];

const CACHES = [
  ['lru-cache', 'import { LRUCache } from "lru-cache"', 'new LRUCache({ max: 2 })'],
  ['lru-cache', 'import LRU from "lru-cache-6"', 'new LRU({ max: 2 })'],
  ['lru-cache', 'import LRU from "lru-cache-7"', 'new LRU({ max: 2 })'],
  ['quick-lru', 'import QuickLRU from "quick-lru"', 'new QuickLRU({ maxSize: 2 })'],
  ['tiny-lru', 'import { lru } from "tiny-lru"', 'lru(2)'],
  ['toad-cache', 'import { LruMap } from "toad-cache"', 'new LruMap(2)'],
  ['lru.min', 'import { createLRU } from "lru.min"', 'createLRU({ max: 2 })'],
  ['mnemonist', 'const LRUCache = require("mnemonist/lru-cache")', 'new LRUCache(2)'],
  ['mnemonist', 'const LRUMap = require("mnemonist/lru-map-with-delete")', 'new LRUMap(2)'],
];

describe.each([true, false])('a minified bundle, with a source map: %s', (hasMap) => {
  test.each(MEMOIZERS)('shows one cache of %s for %s', (library, statement, creation = 'create(square)') => {
    const { result, caches } = runBundle(
      `${statement};
      function square(side) { return side * side; }
      const getArea = ${creation};
      globalThis.result = [getArea(2), getArea(2), getArea(2), getArea(3)];`,
      { hasMap },
    );
    expect(result).toEqual([4, 4, 4, 9]);
    // A table in a helper of the library is a cache of its own, unless the source map shows whose it is.
    const shown = caches.filter((cache) => (hasMap ? !cache.dependency : cache.library !== 'hand-written'));
    const origin = hasMap
      ? { name: 'getArea', place: { file: 'src/app.js', line: 3 } }
      : { place: { file: 'app.js' } };
    expect(shown).toMatchObject([{ library, hits: 2, misses: 2, ...origin }]);
  });

  test.each(CACHES)('shows one cache of %s for %s', (library, statement, creation) => {
    const { result, caches } = runBundle(
      `${statement};
      const users = ${creation};
      users.set('a', 1);
      globalThis.result = [users.get('a'), users.get('a'), users.get('b')];`,
      { hasMap },
    );
    expect(result).toEqual([1, 1, undefined]);
    expect(caches).toMatchObject([{ library, hits: 2, misses: 1 }]);
    if (hasMap) expect(caches[0]).toMatchObject({ name: 'users', place: { file: 'src/app.js', line: 2 } });
  });
});
