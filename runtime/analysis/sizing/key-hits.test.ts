import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  hasSharedTraces,
  readExpectedHits,
  readSharedTraceText,
} from '../../trace/fixtures/shared-traces.js';
import { lruHits, optimalHits, parseAccessLog } from '../../trace/index.js';

describe.skipIf(!hasSharedTraces)('the real traces in ../shared/traces', () => {
  test.each(['web07', 'web12', 'gli', 'cpp'])('%s gives every expected count', async (name) => {
    const expected = readExpectedHits()[name];
    const keys = await parseAccessLog(readSharedTraceText(name));
    expect([keys.length, new Set(keys).size]).toEqual([expected.requests, expected.distinct]);
    expect(lruHits(keys, Object.keys(expected.lru).map(Number))).toEqual(Object.values(expected.lru));
    expect(optimalHits(keys, Object.keys(expected.optimal).map(Number))).toEqual(
      Object.values(expected.optimal),
    );
  });
});

function naiveHits(keys, size, chooseVictim) {
  const stored = [];
  let hits = 0;
  keys.forEach((key, index) => {
    if (stored.includes(key)) {
      hits++;
      stored.splice(stored.indexOf(key), 1);
    } else if (stored.length >= size) {
      stored.splice(chooseVictim(stored, index), 1);
    }
    if (size > 0) stored.push(key);
  });
  return hits;
}

test('both rules equal a naive cache at every size', async () => {
  const sizes = [0, 1, 2, 3, 5, 8, 13, 21, 39, 40, 41, Infinity];
  const logs = fc.array(fc.nat(39), { maxLength: 1500, size: 'max' });
  await fc.assert(
    fc.property(logs, (keys) => {
      const maxDistance = (stored, index) => {
        const next = stored.map((key) => keys.indexOf(key, index) >>> 0);
        return next.indexOf(Math.max(...next));
      };
      expect(lruHits(keys, sizes)).toEqual(sizes.map((size) => naiveHits(keys, size, () => 0)));
      expect(optimalHits(keys, sizes)).toEqual(sizes.map((size) => naiveHits(keys, size, maxDistance)));
    }),
    { seed: 4, numRuns: 40 },
  );
});

test('keys compare as in a Map, and may come from any iterable', () => {
  expect(lruHits(['7', '007', 7, NaN, NaN, {}, {}].values(), [10])).toEqual([1]);
  expect(optimalHits([], [0, 1])).toEqual([0, 0]);
});

test.each([2.5, -1, NaN, '10'])('a size of %s is a clear error', (size) => {
  expect(() => lruHits([], [size])).toThrow(/must be an integer ≥ 0 or Infinity; got/);
  expect(() => optimalHits([], [size])).toThrow(RangeError);
});

test('a missing await and a lone size are clear errors', () => {
  expect(() => lruHits(parseAccessLog('a'), [1])).toThrow(/needs an await/);
  expect(() => lruHits(['a'], 1)).toThrow(/sizes must be an array/);
});
