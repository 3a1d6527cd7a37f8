import { runInNewContext } from 'node:vm';
import * as fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { compareValues } from './compare.js';
import { computeContentDigest } from './digest.js';
import { createHostileValues } from './fixtures/hostile-values.js';
import { formatLiteral } from './literal-text.js';
import { inspectValue } from './members.js';
import { previewValue } from './preview.js';

class Point {
  x = 1;
}
class Node {
  next = null;
}
class NotFound extends Error {}
const shared = { a: 1 };
const cycle = { name: 'loop', self: {} };
cycle.self = cycle;

test.each([
  ['12n', 12n],
  ['100000000000…000000000000n (201 digits)', 10n ** 200n],
  ['…n (over 5,000 digits)', 1n << 1_000_000n],
  ['-0', -0],
  ['undefined', undefined],
  ['Symbol(id)', Symbol('id')],
  ['"<img onerror=x>\\n"', '<img onerror=x>\n'],
  ['ƒ max()', Math.max],
  ['class Point', Point],
  ['Point {x: 1}', new Point()],
  ['Node {next: null}', new Node()],
  ['{a: 1, "b c": [2n], [Symbol(s)]: null}', { a: 1, 'b c': [2n], [Symbol('s')]: null }],
  ['{name: "loop", self: [Circular]}', cycle],
  ['[{a: 1}, {a: 1}]', [shared, shared]],
  ['[[[Array(1)]]]', [[[[1]]]]],
  ['[empty, empty]', new Array(2)],
  ['Map(1) {"a" => {a: 1}}', new Map([['a', shared]])],
  ['Map(1) {1 => 2}', runInNewContext('new Map([[1, 2]])')],
  ['{a: [1]}', runInNewContext('({ a: [1] })')],
  ['Set(2) {1, "1"}', new Set([1, '1'])],
  ['Date(1970-01-01T00:00:00.000Z)', new Date(0)],
  ['Date(invalid)', new Date(Number.NaN)],
  ['/a\\/b/gi', /a\/b/gi],
  ['Uint8Array(2) [1, 2]', Uint8Array.of(1, 2)],
  ['ArrayBuffer(8)', new ArrayBuffer(8)],
  ['TypeError: two lines', new TypeError('two\nlines')],
  ['NotFound: user 7', new NotFound('user 7')],
  ['AbortError: stopped', new DOMException('stopped', 'AbortError')],
  ['URLSearchParams {"q=tea&page=2"}', new URLSearchParams({ q: 'tea', page: '2' })],
  ['Locale {"de-CH"}', new Intl.Locale('de-ch')],
  ['Blob {1,200 bytes}', new Blob(['x'.repeat(1200)])],
  ['File {"a.png", 3 bytes}', new File(['abc'], 'a.png')],
  ['URL {"https://example.com/"}', new URL('https://example.com')],
  ['String {"a"}', Object('a')],
  ['Promise', Promise.resolve(1)],
  ['WeakMap', new WeakMap()],
])('shows %s', (text, value) => {
  expect(previewValue(value)).toBe(text);
});

test('a built-in is recognised after an impostor with the same prototype', () => {
  expect(previewValue(Object.create(Set.prototype))).toBe('Set {…}');
  expect(previewValue(new Set([1]))).toBe('Set(1) {1}');
});

test('nothing that reads a value runs its code, or throws', () => {
  const { values, ran } = createHostileValues();
  const copies = createHostileValues();
  for (const [name, value] of Object.entries(values)) {
    for (const root of [value, [value]]) {
      inspectValue(root, 0);
      formatLiteral(root);
      computeContentDigest(root);
    }
    compareValues(value, copies.values[name]);
  }
  expect(
    Object.fromEntries(Object.entries(values).map(([name, value]) => [name, previewValue(value)])),
  ).toMatchObject({
    getter: '{id: 1, secret: (getter)}',
    array: '[(getter), 2]',
    map: 'Map(1) {1 => 2}',
    regExp: '/a/g',
    error: 'Error',
    revoked: expect.stringMatching(/^Proxy#\d+ \(revoked\)$/),
    throwing: expect.stringMatching(/^Proxy#\d+ {…}$/),
  });
  expect([...ran, ...copies.ran]).toEqual([]);
});

test('a 70 MB string is marked as cut, and its preview does not keep it alive', () => {
  const previews = [];
  const used = () => {
    gc();
    return process.memoryUsage().heapUsed;
  };
  const before = used();
  (() => {
    const text = 'x'.repeat(70e6);
    for (const value of [text, [text], new Error(text), Symbol(text)]) previews.push(previewValue(value));
  })();
  expect(used() - before).toBeLessThan(10e6);
  expect(previews[0]).toBe(`"${'x'.repeat(120)}"… (70,000,000 characters)`);
});

test('only the first members of a large value are read', () => {
  const array = new Array(1e6).fill(7);
  const wide = Object.fromEntries(Array.from({ length: 5000 }, (_, index) => [`k${index}`, index]));
  const [getDescriptor, getKeys] = [vi.spyOn(Object, 'getOwnPropertyDescriptor'), vi.spyOn(Object, 'keys')];
  onTestFinished(() => void vi.restoreAllMocks());
  const previews = [array, wide, wide].map((value) => previewValue(value));
  const countCalls = (spy, object) => spy.mock.calls.filter(([argument]) => argument === object).length;
  expect(countCalls(getDescriptor, array)).toBeLessThan(50);
  expect(countCalls(getKeys, wide)).toBe(1);
  expect(previews[0]).toMatch(/^Array\(1000000\) \[7, .*, …\]$/);
  expect(previews[2]).toBe(previews[1]);
});

test('any preview is short, and holds no control character', async () => {
  const string = fc.string({ unit: 'binary-ascii', size: 'large' });
  const rich = { withBigInt: true, withDate: true, withMap: true, withSet: true, withTypedArray: true };
  await fc.assert(
    fc.property(
      fc.anything({ ...rich, key: string, values: [string, fc.double()], maxDepth: 4 }),
      (value) => {
        const text = previewValue([value]);
        expect(text.length).toBeLessThan(300);
        expect([...text].filter((character) => character < ' ')).toEqual([]);
      },
    ),
    { seed: 3, numRuns: 300 },
  );
});
