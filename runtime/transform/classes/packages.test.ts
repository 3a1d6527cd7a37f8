// Installed packages that carry a cache of their own. Each test compares the counts with what the package itself does.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { findings, summarize } from '../../trace/index.js';
import { runSource, runTransformed, transformSource } from '../fixtures/run-transformed.js';
import { getDescriptors } from './fixtures/describe-source.js';

const { resolve } = createRequire(import.meta.url);
const readInstalled = (specifier) => readFileSync(resolve(specifier), 'utf8');
const getUsedCaches = (trace) => summarize(trace).filter(({ hits, misses }) => hits + misses > 0);

test.each([
  [500, 600],
  [700, 600],
])(
  'tailwind-merge with a cacheSize of %i and %i class lists has its true hit rate',
  (cacheSize, listCount) => {
    const run = runTransformed(readInstalled('tailwind-merge'), { dependency: 'tailwind-merge' });
    let parseCount = 0;
    const merge = run.exports.extendTailwindMerge({
      cacheSize,
      experimentalParseClassName({ className, parseClassName }) {
        parseCount++;
        return parseClassName(className);
      },
    });
    for (let index = 0; index < listCount * 5; index++) merge(`w-[${index % listCount}px]`);
    const trace = run.stop();
    expect(getUsedCaches(trace)).toMatchObject([
      { name: 'cache', hits: listCount * 5 - parseCount, misses: parseCount },
    ]);
    expect(findings(trace).map(({ kind }) => kind)).not.toContain('eviction-order');
  },
);

test('OpenLayers’ cache, which is tested with containsKey and trimmed by its owner', () => {
  const modules = {
    '../Disposable.js': runSource(readInstalled('ol/Disposable.js')),
    '../asserts.js': runSource(readInstalled('ol/asserts.js')),
  };
  const { code } = transformSource(readInstalled('ol/structs/LRUCache.js'), { dependency: 'ol' });
  const run = runTransformed(
    `import LRUCache from './structs/LRUCache.js';
    class Renderer { constructor() { this.tileCache_ = new LRUCache(3); } }
    export const { tileCache_: tiles } = new Renderer();`,
    { dependency: 'ol', modules: { './structs/LRUCache.js': runSource(code, { modules }) } },
  );
  const { tiles } = run.exports;
  for (const key of ['a', 'b', 'c', 'a', 'd', 'b', 'a']) {
    if (tiles.containsKey(key)) tiles.get(key);
    else tiles.set(key, { key });
    tiles.expireCache();
  }
  expect(tiles.getKeys()).toEqual(['a', 'b', 'd']);
  const trace = run.stop();
  expect(getUsedCaches(trace)).toMatchObject([{ name: 'tileCache_', hits: 2, misses: 5, evictions: 2 }]);
  expect(findings(trace)).toEqual([]);
});

test('semver’s cache of parsed ranges', () => {
  const run = runTransformed(
    `${readInstalled('semver/internal/lrucache.js')}\nexports.ranges = module.exports.ranges = new LRUCache();`,
    { dependency: 'semver' },
  );
  const { ranges } = run.exports;
  for (let index = 0; index < 1200; index++)
    for (const key of ['hot', index]) ranges.get(key) ?? ranges.set(key, [key]);
  expect(getUsedCaches(run.stop())).toMatchObject([
    { name: 'ranges', hits: 1199, misses: 1201, evictions: 201 },
  ]);
});

describe('the descriptors of installed packages', () => {
  test('a library that an adapter covers has none', () => {
    const code = readInstalled('tiny-lru');
    expect(getDescriptors(code, { dependency: 'a-fork' })).toHaveLength(1);
    expect(getDescriptors(code, { dependency: 'tiny-lru' })).toEqual([]);
  });

  test.each(['preact', 'immer', 'zustand/vanilla', 'ol/events/Target.js', 'ol/structs/PriorityQueue.js'])(
    '%s has none',
    (specifier) => {
      expect(getDescriptors(readInstalled(specifier))).toEqual([]);
    },
  );
});
