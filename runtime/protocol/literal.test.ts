import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  LiteralError,
  MAX_LITERAL_DEPTH,
  MAX_LITERAL_LENGTH,
  parseArguments,
  parseLiteral,
} from './literal.js';

test.each([
  ['12n', 12n],
  ['-0x10n', -16n],
  ['undefined', undefined],
  ['NaN', Number.NaN],
  ['-Infinity', -Infinity],
  ['-0', -0],
  ['+.5', 0.5],
  ['5.', 5],
  ['1e-3', 0.001],
  ['0xfe', 254],
  ['0b11', 3],
  ['1_000', 1000],
  [String.raw`'it\'s \x41\u0042\u{1F600}\0\q'`, "it's AB😀\0q"],
  ['"one \\\nline"', 'one line'],
  ['[1, [2n,], ] // done', [1, [2n]]],
  ['{ a: 1, /* b */ "c d": null, größe: true, 7: false, }', { a: 1, 'c d': null, größe: true, 7: false }],
])('reads %s', (text, value) => {
  expect(parseLiteral(text)).toStrictEqual(value);
});

test.each([
  ['', 'Expected a value, but the text ends (column 1)'],
  ['{a: 1', 'Expected "," or "}", but the text ends (column 6)'],
  ['{a 1}', 'Expected ":", but found "1" (column 4)'],
  ['[1,,2]', 'Expected a value, but found "," (column 4)'],
  [
    '[\n  1,\n  hello\n]',
    '"hello" is not a literal. Put text in quotes; code is never run (line 3, column 3)',
  ],
  ['alert(1)', '"alert" is not a literal. Put text in quotes; code is never run (column 1)'],
  ['1 + 1', 'Expected the end of the value, but found "+" (column 3)'],
  ['`a`', 'Expected a value, but found "`" (column 1)'],
  ['007', '"007" is not a number (column 1)'],
  ['1.5n', '"1.5n" is not a number (column 1)'],
  ['12px', '"12px" is not a number (column 1)'],
  ['1__0', '"1__0" is not a number (column 1)'],
  ['["a', 'This string has no closing quote (column 2)'],
  ['"a\\', 'This string has no closing quote (column 1)'],
  ['"\\u12"', 'This escape is not valid (column 2)'],
  ['"\\u{110000}"', 'This escape is not valid (column 2)'],
  ['1 /* ', 'This comment has no end (column 3)'],
])('explains %j', (text, message) => {
  expect(() => parseLiteral(text)).toThrow(message);
});

test('__proto__ is an ordinary key', () => {
  const value = parseLiteral('{ __proto__: { admin: true } }');
  expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
  expect(Object.keys(value)).toEqual(['__proto__']);
  expect(value.admin).toBeUndefined();
});

test('text is read up to its limits, and rejected beyond them', () => {
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
  expect(JSON.stringify(parseLiteral(nested(MAX_LITERAL_DEPTH)))).toBe(nested(MAX_LITERAL_DEPTH));
  expect(() => parseLiteral(nested(MAX_LITERAL_DEPTH + 1))).toThrow('nested more than 100 deep');
  expect(parseLiteral(`"${'a'.repeat(MAX_LITERAL_LENGTH - 2)}"`)).toHaveLength(MAX_LITERAL_LENGTH - 2);
  expect(() => parseLiteral('1'.repeat(MAX_LITERAL_LENGTH + 1))).toThrow('longer than 200,000 characters');
});

test('an argument list may be empty', () => {
  expect(parseArguments(' ')).toEqual([]);
  expect(parseArguments('1, "a", [2n],')).toEqual([1, 'a', [2n]]);
  expect(() => parseArguments('1 2')).toThrow('Expected ",", but found "2" (column 3)');
});

test('all JSON reads as JSON.parse reads it', async () => {
  await fc.assert(
    fc.property(fc.json({ stringUnit: 'binary' }), (text) => {
      expect(JSON.stringify(parseLiteral(text))).toBe(JSON.stringify(JSON.parse(text)));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('any text is rejected with a position, or parses to its JavaScript value', async () => {
  const token = fc.constantFrom(...'[]{}:,"\'\\ \n.-+_01789nexabu', '0x', '//', '/*', '*/', 'null', 'NaN');
  let accepted = 0;
  await fc.assert(
    fc.property(fc.array(token, { maxLength: 6 }), (tokens) => {
      const text = tokens.join('');
      let value: unknown;
      try {
        value = parseLiteral(text);
      } catch (error) {
        expect(error).toBeInstanceOf(LiteralError);
        expect(error.position).toBeLessThanOrEqual(text.length);
        return;
      }
      accepted++;
      expect(value).toStrictEqual(new Function(`'use strict'; return (${text}\n)`)());
    }),
    { seed: 2, numRuns: 8000 },
  );
  expect(accepted).toBeGreaterThan(200);
});
