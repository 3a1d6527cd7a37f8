import { expect, test } from 'vitest';
import { memoize } from '../../index.js';
import { createFib, recordTimeline } from '../calls/fixtures/histories.js';
import { buildKeyTable, compareValues, detectExpectedKind, KeyMap, parseExpectedValues } from './index.js';

function recordTable(fn, ...args) {
  const map = new KeyMap(
    recordTimeline([fn], () => fn(...args)),
    1,
  ).update();
  return { map, table: buildKeyTable(map) };
}

const paths = memoize((i, j) => (i === 0 || j === 0 ? 1 : paths(i - 1, j) + paths(i, j - 1)));
const countLetters = memoize((word) => word.length && 1 + countLetters(word.slice(1)));
const FIB = recordTable(createFib(99), 10);
const PATHS = recordTable(paths, 3, 3);
const WORDS = recordTable(countLetters, 'a b');
const VALUES = [0, 1, 1, 2, 3, 5, 8, 13, 21, 34, 55];
const formatLines = (format) => VALUES.map((value, n) => format(n, value)).join('\n');

test.each([
  ['two columns', FIB, formatLines((n, value) => `${n}\t${value}`), 11],
  ['a title and a header', FIB, `Fibonacci\n\nn,fib(n)\n${formatLines((n, value) => `${n},${value}`)}`, 11],
  ['some keys, descending', FIB, '10;55\n7;13\n3;2', 3],
  ['the value first', FIB, 'fib(n)\tn\n55\t10\n13\t7', 2],
  ['an empty first column and notes', FIB, '\tn\tfib\tnote\n\t9\t34\tok\n\t10\t55', 2],
  ['calls as keys', FIB, 'fib(9)\t34\nfib(10)\t55', 2],
  ['two rows', FIB, 'n\t5\t6\t7\nfib(n)\t5\t8\t13', 3],
  ['Markdown', FIB, '| n | fib(n) |\n|---|---:|\n| 9 | 34 |\n| 10 | 55 |', 2],
  ['pandas', FIB, '    n  fib\n0   9   34\n1  10   55', 2],
  ['one column with a header', FIB, `fib\n${VALUES.join('\n')}`, 11],
  ['a list', FIB, VALUES.join(', '), 11],
  ['a JSON list', FIB, JSON.stringify(VALUES), 11],
  ['two key columns', PATHS, 'i\tj\tpaths\n2\t2\t6\n3\t2\t10', 2],
  ['two key columns and no header', PATHS, '1 1 2\n1 2 3\n1 3 4\n2 1 3\n2 2 6\n2 3 10', 6],
  ['indexes from 1 with a corner', PATHS, 'i\\j,1,2,3\n1,2,3,4\n2,3,6,10', 6],
  ['a table', PATHS, '1 1 1 1\n1 2 3 4\n1 3 6 10', 11],
  ['a title and an error cell', PATHS, 'Paths,,,\n,,,\n#N/A,1,1,1\n1,2,3,4', 7],
  ['keys in exponent notation', FIB, '9E+00\t34\n1E+01\t55', 2],
  ['string keys', WORDS, 'word\tlength\na b\t3\nb\t1', 2],
])(
  'a correct sheet with %s is read as values, and has no wrong cell',
  (_, { map, table }, text, correctCount) => {
    expect(detectExpectedKind(text, table)).toBe('values');
    const comparison = compareValues(map, table, parseExpectedValues(text, table), map.timeline.log.end);
    expect([comparison.correctCount, comparison.mismatches.size]).toEqual([correctCount, 0]);
  },
);

test.each([
  [FIB, '0\t0\t7\n1\t1\t7\n2\t1\t7', 'Line 1: expected one column for the key and one for the value; got 3'],
  [FIB, 'n\tfib\n1\t1\nTotal\t1', 'must be an integer; got Total'],
  [FIB, 'n,fib(n)\n1,\n2,', 'Line 2: the column of values is empty'],
  [PATHS, '1 1 2\n1 2 3', 'Line 1: three columns may be a table of values, or keys with their values'],
])('%#: an ambiguous sheet is rejected', ({ table }, text, message) => {
  expect(() => parseExpectedValues(text, table)).toThrow(message);
});

test.each([
  [FIB, '0..20', 'keys'],
  [FIB, 'fib(3), fib(40), fib(', 'keys'],
  [FIB, '3, 5, 8', 'keys'],
  [FIB, '[8, 9, 10, 11, 12, 13]', 'keys'],
  [FIB, '1 2 4 8 16 32 64', 'values'],
  [FIB, 'true, false', 'values'],
  [PATHS, '[[1, 2], [3, 3]]', 'keys'],
  [WORDS, '"a b"\nb', 'keys'],
])('%#: the kind of the text is detected', ({ table }, text, kind) => {
  expect(detectExpectedKind(text, table)).toBe(kind);
});
