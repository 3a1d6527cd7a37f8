import { expect, test } from 'vitest';
import { readRegExpStatics } from './fixtures/read-regexp-statics.js';
import { preserveRegExpStatics } from './regexp-statics.js';

const overwriteStatics = () => /(o)(t)(h)(e)(r)/.exec('another');

test.each([
  [/(\d+)-(\w+)/, 'order 12-ab, paid'],
  [/b/, 'abc'],
  [/(?:)/, ''],
  [/(x)?(b)(y)?/, 'abc'],
  [/(?<=(pre)-)fix(?=-(post))/, 'a pre-fix-post'],
  [/(?<=(?=(abc))a)b/, 'abc'],
  [/(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)/, '_abcdefghijklmn'],
  [/\n(😀+)\n/u, '😀\n😀😀\n😀'],
  [/(a+)b/, `${'a'.repeat(200_000)}b`],
])('the statics of %s are restored', (pattern, subject) => {
  pattern.test(subject);
  const before = readRegExpStatics();
  const match = preserveRegExpStatics(overwriteStatics);
  expect(readRegExpStatics()).toEqual(before);
  expect(match[0]).toBe('other');
});

test('an assigned RegExp.input is restored, also when the callback throws', () => {
  let after: string[] = [];
  /(b)/.test('abc');
  RegExp.input = 'assigned';
  const before = readRegExpStatics();
  try {
    preserveRegExpStatics(() => {
      throw overwriteStatics();
    });
  } catch {
    after = readRegExpStatics();
  }
  expect(after).toEqual(before);
});
