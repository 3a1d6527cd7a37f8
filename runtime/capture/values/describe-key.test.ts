import * as fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { targets } from '../../cache/registry.js';
import { memoize } from '../../index.js';
import { formatKeyLabel, getKeyIdentity, getKeyParts } from '../../protocol/key-id.js';
import { digestText } from '../../protocol/text-digest.js';
import { getTarget } from '../get-target.js';
import { toKeyId } from '../raw-values.js';
import { describeKey } from './describe-key.js';

const CACHE = { name: 'c', kind: 'cache' };

function getCallIds(key) {
  const target = getTarget(targets.get(memoize(() => 0, { name: 'f', key })));
  return (...args) => describeKey(target.createCallKey(args), target.metadata);
}

test('a primitive has the id that the event stream gives it', () => {
  for (const key of [1.5, -0, Number.NaN, -Infinity, '', 'a"\n', 'x'.repeat(120), 'x'.repeat(121)]) {
    expect(describeKey(key, CACHE)).toBe(toKeyId(key, CACHE));
  }
});

test('a call reads as it was written', () => {
  const id = getCallIds('identity');
  const getLabel = (...args) => formatKeyLabel({ name: 'f', kind: 'function' }, id(...args));
  expect([getLabel(), getLabel(-0), getLabel(1, 'a', [2n])]).toEqual(['f()', 'f(-0)', 'f(1, "a", [2n])']);
  expect(getLabel(...Array(1000).fill(0))).toMatch(/0, … 969 more\)$/);
});

test('a long key keeps its end, where a query has its variables', () => {
  const query = `query Product($id: ID!) { product(id: $id) { ${'name price '.repeat(40)}} }`;
  const getLabel = (key) => formatKeyLabel(CACHE, describeKey(key, CACHE));
  expect(getLabel(`${query}{"id":6123}`)).toMatch(/^"query Product.*"…".*6123}" \(499 characters\)$/);
  expect(getLabel({ query, variables: { id: 6123 } })).toMatch(/, variables: {id: 6123}}$/);
  expect(getLabel({ url: `https://shop.example.com/${'catalog/'.repeat(20)}6123` })).toMatch(/6123"}$/);
  expect(getLabel(`a${'😀'.repeat(200)}b`)).not.toContain('\\ud');
});

test('calls have one id exactly when their arguments are the same', async () => {
  const createLongString = 'k'.repeat(10_000);
  const pool = [
    0,
    -0,
    1,
    '1',
    1n,
    Number.NaN,
    'NaN',
    null,
    undefined,
    '',
    '\x1f',
    '1\x1f1',
    {},
    {},
    [1],
    () => {},
  ];
  pool.push(
    Symbol('s'),
    Symbol('s'),
    Symbol.for('s'),
    `${createLongString}a`,
    `${createLongString}b`,
    10n ** 200n,
    10n ** 200n + 10n ** 99n,
  );
  const args = fc.array(fc.constantFrom(...pool), { maxLength: 2 });
  const id = getCallIds('identity');
  const seen = new Map();
  await fc.assert(
    fc.property(args, (list) => {
      const name = list.map((arg) => pool.findIndex((other) => Object.is(other, arg))).join();
      expect(seen.get(id(...list)) ?? name).toBe(name);
      seen.set(id(...list), name);
    }),
    { seed: 4, numRuns: 3000 },
  );
  expect(new Set(seen.values()).size).toBe(seen.size);
});

test('an object keeps its id when it is changed', () => {
  const key = { page: 1 };
  const id = describeKey(key, CACHE);
  key.page = 2;
  expect(describeKey(key, CACHE)).toBe(id);
});

test.each([100, 1500, 50_000])(
  'an old table of %i keys inside a new argument is read again only to confirm equality',
  (size) => {
    const table = Object.fromEntries(Array.from({ length: size }, (_, id) => [`id${id}`, id]));
    const ownKeys = vi.spyOn(Reflect, 'ownKeys');
    onTestFinished(() => ownKeys.mockRestore());
    const describePage = (page) => describeKey({ state: { table }, page }, CACHE);
    const countReads = () => ownKeys.mock.calls.filter(([object]) => object === table).length;
    const ids = [1, 2].map(describePage);
    expect(countReads()).toBe(1);
    ids.push(describePage(1));
    expect(countReads()).toBe(size < 50_000 ? 2 : 1);
    const digests = new Set(ids.map((id) => getKeyParts(id)[0].tag.split('~')[1]));
    expect(digests.size).toBe(size < 50_000 ? 2 : 1);
  },
);

test('equal objects share a digest, and one that cannot be read in full has none', () => {
  const getDigest = (key) => getKeyParts(describeKey(key, CACHE))[0].tag.split('~')[1];
  expect(getDigest({ a: 1, b: [new Date(0)] })).toBe(getDigest({ b: [new Date(0)], a: 1 }));
  const different = [{ a: 1 }, { a: '1' }, [1], Uint8Array.of(1), new Set([1]), new Map([[1, 1]]), /a/, {}];
  expect(new Set([...different.map(getDigest), undefined]).size).toBe(different.length + 1);
  const unreadable = [
    new Array(1e6),
    Object.defineProperty({}, 'a', { get: () => 1 }),
    () => 1,
    new WeakMap(),
  ];
  expect(unreadable.map(getDigest)).toEqual([undefined, undefined, undefined, undefined]);
});

test('calls that share an entry share an identity, and keep their own labels', () => {
  const custom = getCallIds((user) => user.id);
  expect(getKeyIdentity(custom({ id: 1, at: 1 }))).toBe(getKeyIdentity(custom({ id: 1, at: 2 })));
  expect(getKeyIdentity(custom({ id: 1 }))).not.toBe(getKeyIdentity(custom({ id: '1' })));
  expect(getKeyParts(custom({ id: 1, at: 2 }))[0].label).toBe('{id: 1, at: 2}');

  const structural = getCallIds('structural');
  const createLongString = (last) => [...Array(5000).keys(), last];
  expect(getKeyIdentity(structural({ a: 1, b: 2 }))).toBe(getKeyIdentity(structural({ b: 2, a: 1 })));
  expect(getKeyIdentity(structural(createLongString(1)))).not.toBe(
    getKeyIdentity(structural(createLongString(2))),
  );
});

test('each third of a hash distinguishes near-identical texts', () => {
  const hashes = Array.from({ length: 5000 }, (_, index) => digestText(`${'k'.repeat(130)}${index}`));
  for (const start of [0, 7, 14]) {
    expect(new Set(hashes.map((hash) => hash.slice(start, start + 7))).size).toBe(5000);
  }
});
