import { expect, test } from 'vitest';
import { collectUntil } from './fixtures/collect.js';
import { LruCache } from './lru-cache.js';
import { registeredCaches } from './registry.js';

const getNames = () => [...registeredCaches].map((ref) => ref.deref()?.metadata.name);

test('a loop that makes caches neither fills the registry nor keeps its places', async () => {
  for (let index = 0; index < 5000; index++) new LruCache({ name: 'churn' });
  const kept = new LruCache({ name: 'kept' });
  expect(getNames()).toEqual([...Array(100).fill('churn'), 'kept']);
  expect(await collectUntil(() => registeredCaches.size === 1)).toBe(true);
  expect(kept.size).toBe(0);
});

test('the registry is bounded, and caches past the bound still work', () => {
  const caches = Array.from({ length: 2500 }, (_, index) => new LruCache({ name: `c${index}` }));
  expect(registeredCaches.size).toBe(2000);
  expect(caches[2499].set(1, 2).get(1)).toBe(2);
});
