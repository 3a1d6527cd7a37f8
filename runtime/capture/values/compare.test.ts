import { isDeepStrictEqual } from 'node:util';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { serializeContent } from '../../memoize/content-text.js';
import { compareValues } from './compare.js';
import { computeContentDigest } from './digest.js';

test('it agrees with isDeepStrictEqual', async () => {
  const leaves = [fc.constantFrom(0, -0, '0', 0n, Number.NaN, null, undefined)];
  const value = fc.anything({ values: leaves, key: fc.constantFrom('a', 'b'), maxDepth: 2, maxKeys: 2 });
  await fc.assert(
    fc.property(value, value, (a, b) => {
      expect(compareValues(a, structuredClone(a))).toBe('same');
      expect(compareValues(a, b)).toBe(isDeepStrictEqual(a, b) ? 'same' : 'different');
    }),
    { seed: 6, numRuns: 1000 },
  );
});

test('built-ins compare by content', () => {
  const versionsByCache = [
    (n) => new Map([[1, [n]]]),
    (n) => new Set([{ n }]),
    (n) => new Date(n),
    (n) => Uint8Array.of(n).buffer,
    (n) => new Error(`${n}`),
  ];
  for (const createValue of versionsByCache) {
    expect([
      compareValues(createValue(1), createValue(1)),
      compareValues(createValue(1), createValue(2)),
    ]).toEqual(['same', 'different']);
  }
});

class Point {
  x = 1;
}

test.each([
  ['Sets in another order', new Set([1, { a: 1 }, { a: 2 }]), new Set([{ a: 2 }, { a: 1 }, 1]), true, true],
  [
    'Maps in another order',
    new Map([
      ['a', 1],
      ['b', 2],
    ]),
    new Map([
      ['b', 2],
      ['a', 1],
    ]),
    true,
    true,
  ],
  ['Sets of other objects', new Set([{ a: 1 }, { a: 2 }]), new Set([{ a: 1 }, { a: 3 }]), false, false],
  ['a hole and undefined', new Array(1), [undefined], false, false],
  ['instances with equal fields', new Point(), new Point(), true, false],
])(
  '%s: observers agree, and a structural key differs only on instances',
  (_, a, b, looksEqual, sharesKey) => {
    expect(compareValues(a, b)).toBe(looksEqual ? 'same' : 'different');
    expect(computeContentDigest(a) === computeContentDigest(b)).toBe(looksEqual);
    expect(serializeContent(a) === serializeContent(b)).toBe(sharesKey);
  },
);

test('cycles and long chains are no trouble', () => {
  const createCycle = (last) => {
    const end = { last };
    let head = end;
    for (let link = 0; link < 50_000; link++) head = { next: head };
    return Object.assign(end, { head }).head;
  };
  expect([
    compareValues(createCycle(1), createCycle(1)),
    compareValues(createCycle(1), createCycle(2)),
  ]).toEqual(['same', 'different']);
});

test('what cannot be read is not called the same', () => {
  const createValue = (n) => ({ n, callback: () => n });
  expect([
    compareValues(createValue(1), createValue(1)),
    compareValues(createValue(1), createValue(2)),
  ]).toEqual(['unknown', 'different']);
});
