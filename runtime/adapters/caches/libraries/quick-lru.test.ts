import QuickLRU from 'quick-lru';
import { expect, test } from 'vitest';
import { watch } from '../../fixtures/watch.js';

test('getOrInsertComputed is one access, reported before those that its callback makes', () => {
  const cache = new QuickLRU({ maxSize: 8 });
  const watched = watch(cache);
  const count = (n) => cache.getOrInsertComputed(n, () => (n === 0 ? 0 : count(n - 1) + 1));
  expect([count(1), count(1)]).toEqual([1, 1]);
  expect(watched.events()).toEqual(['miss 1', 'miss 0', 'put 0', 'put 1', 'hit 1 IN_PLACE']);
});

test('evict is reported as evictions', () => {
  const cache = new QuickLRU({ maxSize: 8 }).set(1, 1).set(2, 2).set(3, 3);
  const watched = watch(cache);
  cache.evict(2);
  expect(watched.events()).toEqual(['eviction 1', 'eviction 2']);
});
