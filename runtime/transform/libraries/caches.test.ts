import { expect, test } from 'vitest';
import { summarize } from '../../trace/index.js';
import { runSource, runTransformed } from '../fixtures/run-transformed.js';

const USE = `
  export const results = ['a', 'b', 'a', 'c', 'd', 'e', 'f', 'a', 'f'].map((key) => {
    const found = pages.get(key);
    if (found === undefined) pages.set(key, key.toUpperCase());
    return found;
  });`;

test.each([
  ['lru-cache', "import { LRUCache } from 'lru-cache'", 'new LRUCache({ max: 2 })'],
  ['quick-lru', "import Quick from 'quick-lru'", 'new (Quick.default ?? Quick)({ maxSize: 2 })'],
  ['tiny-lru', "import { lru } from 'tiny-lru'", 'lru(2)'],
  ['lru.min', "import * as min from 'lru.min'", 'min?.createLRU({ max: 2 })'],
  ['toad-cache', "import { Lru } from 'toad-cache'", 'new Lru(2)'],
  ['toad-cache', "const { FifoMap } = require('toad-cache')", 'new FifoMap(2)'],
  ['mnemonist', "import { LRUMapWithDelete } from 'mnemonist'", 'new LRUMapWithDelete(2)'],
  ['mnemonist', "const Cache = require('mnemonist/lru-cache')", 'new Cache(2)'],
])('%s is found, counted exactly and left working: %s', (library, imported, creation) => {
  const name = `pages${imported.length}${creation.length}`;
  const source = `${imported}; const pages = ${creation}; ${USE}`.replaceAll('pages', name);
  const { results } = runSource(source);
  const { exports, stop } = runTransformed(source);
  const hits = results.filter(Boolean).length;
  expect(exports.results).toEqual(results);
  expect(summarize(stop()).filter((cache) => cache.name === name)).toMatchObject([
    { library, hits, misses: results.length - hits },
  ]);
});
