import { expect, test } from 'vitest';
import { parseIntegerKeys } from './expected-keys.js';

test.each([
  [1, '3', '3'],
  [1, 'fib(3)\r\nGrid.paths(4n)', '3 4'],
  [1, '1,2 3;4\t5\n1', '1 2 3 4 5'],
  [1, '[1,2]', '1 2'],
  [1, '[[1], [2]]', '1 2'],
  [1, '\uFEFF["fib(1)", "2"] // two of them\n# and no more', '1 2'],
  [1, '0..2, 5-6, 9 to 8, -2..-1, fib(11…12)', '0 1 2 5 6 8 9 -2 -1 11 12'],
  [1, '3 -1', '3 -1'],
  [2, '1,2\n3 4', '1,2 3,4'],
  [2, '[1,2]', '1,2'],
  [2, '(1, -2), d(3, 4)', '1,-2 3,4'],
  [
    2,
    JSON.stringify(
      [
        [1, 2],
        [3, 4],
      ],
      null,
      2,
    ),
    '1,2 3,4',
  ],
  [2, '["1,2", "3:4"]', '1,2 3,4'],
  [2, '0..1, 5..6', '0,5 0,6 1,5 1,6'],
  [3, 'f(1, 2..3, 4)', '1,2,4 1,3,4'],
])('with %i integers, %j is read', (arity, text, keys) => {
  expect(parseIntegerKeys(text, arity).join(' ')).toBe(keys);
});

test.each([
  [1, '1\n2\nthree', 'Line 3: "three" is not an integer'],
  [1, '1\n2.5', 'Line 2: "2.5" is not an integer'],
  [1, '12abc', 'Line 1: "12abc" is not an integer'],
  [1, '\nfib(1, 2)', "Line 2: this cache's keys have one integer; got 2."],
  [1, 'fib()', "Line 1: this cache's keys have one integer; got 0."],
  [2, '1,2\n3\n4', "Line 2: this cache's keys have two integers; got 1."],
  [2, '[\n[1,2],\n[3,4,5,6]]', "Line 3: this cache's keys have two integers; got 4."],
  [1, '1\nfib(2', 'Line 2: ")" is missing.'],
  [1, '[1)', 'Line 1: ")" has no matching opening bracket.'],
  [1, '99999999999999999999', 'Line 1: an integer is too large'],
  [1, '1\n0..999999999999', 'Line 2: the input expands to more than 100,000 keys.'],
  [2, '0..999, 0..999', 'Line 1: the input expands to more than 100,000 keys.'],
  [1, '['.repeat(99), 'Line 1: the brackets are nested too deeply.'],
])('with %i integers, %j is rejected', (arity, text, message) => {
  expect(() => parseIntegerKeys(text, arity)).toThrow(message);
});

test('text past the limit is rejected without parsing', () => {
  expect(() => parseIntegerKeys('1 '.repeat(1_000_001), 1)).toThrow('over 2 MB');
});
