import { expect, test } from 'vitest';
import { LruCache, memoize } from '../../../index.js';
import { EVICTION, MISS, PUT, RESIZE } from '../../../protocol/event-codes.js';
import { createScriptedTimeline, recordTimeline } from '../../calls/fixtures/histories.js';
import { listEvidence, repeat } from '../fixtures/record-findings.js';

test('an unbounded cache is healthy when it hits, is filled by one recursion, or is only loaded', () => {
  const sum = memoize((n) => (n ? n + sum(n - 1) : 0), { maxSize: Infinity });
  expect(listEvidence(recordTimeline([sum], () => sum(1500)))).toEqual([]);
  const f = memoize((n) => n, { maxSize: Infinity });
  expect(listEvidence(recordTimeline([f], () => repeat(6000, (index) => f(index >> 1))))).toEqual([]);
  const table = new LruCache({ maxSize: Infinity });
  expect(listEvidence(recordTimeline([table], () => repeat(3000, (key) => table.set(key, key))))).toEqual([]);
});

test('a cache that evicts by a limit of its own is not growing, though it has no maxSize', () => {
  const fill = repeat(1500, (key) => [
    { code: MISS, key },
    { code: PUT, key },
  ]).flat();
  const unbounded = { code: RESIZE, amount: Infinity };
  expect(listEvidence(createScriptedTimeline([unbounded, ...fill]))).toMatchObject([{ type: 'growth' }]);
  expect(listEvidence(createScriptedTimeline([unbounded, ...fill, { code: EVICTION, key: 0 }]))).toEqual([]);
});
