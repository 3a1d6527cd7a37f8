import { expect, test } from 'vitest';
import { observe } from '../../../adapters/index.js';
import { stateAt } from '../../../trace/index.js';
import { LINKED_LRU, MAP_LRU, plantBug, runClass, runWorkload } from '../fixtures/lru-classes.js';
import { recordFindings, repeat } from '../fixtures/record-findings.js';

const putKeys = (cache) => repeat(8, (key) => cache.put(key, key));

test('an off-by-one test of the size names the first put past the capacity, and >= cures it', () => {
  const { found } = runClass(plantBug(LINKED_LRU, 'size >= this', 'size > this'), 3, putKeys);
  expect(found).toMatchObject([
    {
      kind: 'over-capacity',
      place: { line: 9 },
      message: expect.stringContaining('After put(3) on line 9, it held 4 entries with a capacity of 3.'),
      fix: expect.stringContaining('size >= capacity before adding'),
    },
  ]);
  const fixed = runClass(LINKED_LRU, 3, putKeys);
  expect([fixed.found, stateAt(fixed.trace, fixed.cacheId).size]).toEqual([[], 3]);
});

test('an eviction that misses its key reports how far the cache grew', () => {
  const { found } = runClass(plantBug(MAP_LRU, 'keys().next().value', 'keys().next()'), 3, putKeys);
  expect(found).toMatchObject([
    { kind: 'over-capacity', message: expect.stringContaining('It later grew to 8.') },
  ]);
});

test('lowering the capacity of a class that trims one entry a put is no finding', () => {
  const { found } = runClass(MAP_LRU, 6, (cache) => {
    putKeys(cache);
    cache.capacity = 2;
    repeat(4, (key) => cache.put(key + 20, key));
  });
  expect(found).toEqual([]);
});

test('an observed Map may evict just after its put, and is only suspected if it trims in batches', () => {
  const findKinds = (trimAbove, trimTo) =>
    recordFindings(() => {
      const map = observe(new Map(), { name: 'c', maxSize: 4 });
      const put = (key, value) => {
        if (map.set(key, value).size > trimAbove)
          while (map.size > trimTo) map.delete(map.keys().next().value);
      };
      runWorkload({ get: (key) => map.get(key) ?? -1, put });
    }).map(({ kind, suspected }) => [kind, suspected]);
  expect(findKinds(4, 4)).toEqual([]);
  expect(findKinds(5, 5)).toEqual([['over-capacity', undefined]]);
  expect(findKinds(8, 4)).toEqual([['over-capacity', true]]);
});
