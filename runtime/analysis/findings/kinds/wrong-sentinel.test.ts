import { expect, test } from 'vitest';
import { analyzeProgram } from '../fixtures/programs.js';

const analyze = (table, lookup, main = 'f(9)') =>
  analyzeProgram(`const UNKNOWN = -1; let memo = ${table};
    function f(n) { if (n < 2) return 1; if (${lookup}) return memo[n]; return (memo[n] = f(n - 1) + f(n - 2)); }
    export const run = () => ${main};`);

test.each([
  ['Array(10).fill(0)', 'memo[n] !== -1', 'the table is filled with 0', 'Array(10).fill(-1)'],
  ['Array(10).fill(null)', 'memo[n] !== undefined', 'filled with null', 'Array(10)'],
  ['Array(10).fill(false)', 'memo[n] != -1', 'filled with false', 'Array(10).fill(-1)'],
  ['Array(10).fill(-1)', 'memo[n]', 'filled with -1', 'Array(10).fill(0)'],
  ['Array(10).fill(0)', 'memo[n] >= 0', 'filled with 0', 'Array(10).fill(-1)'],
  ['Array(10)', 'memo[n] !== UNKNOWN', 'reads as undefined', 'Array(10).fill(UNKNOWN)'],
  ['[]', 'memo[n] !== -1', 'reads as undefined', 'Array(10).fill(-1)'],
  ['{}', 'memo[n] !== null', 'reads as undefined', 'Array(10).fill(null)'],
  [
    'new Uint8Array(10).fill(-1)',
    'memo[n] !== -1',
    'the Uint8Array is filled with 255',
    'new Int8Array(10).fill(-1)',
  ],
])('%s with the test %s is found, and the matching fill cures it', (table, lookup, expected, fixedTable) => {
  const { found } = analyze(table, lookup);
  expect(found).toEqual([
    expect.objectContaining({ kind: 'wrong-sentinel', message: expect.stringContaining(expected) }),
  ]);
  expect([found[0].suspected, found[0].message.includes(lookup)]).toEqual([undefined, true]);
  expect(analyze(fixedTable, lookup)).toMatchObject({ found: [], result: 55 });
});

test('a reset with another value than the fill is suspected', () => {
  expect(analyze('Array(10).fill(-1)', 'memo[n] !== -1', '(f(9), memo.fill(0), f(9))').found).toMatchObject([
    { kind: 'wrong-sentinel', suspected: true },
  ]);
});

test.each([
  ['that is too short', 'Array(9).fill(-1)', 'f(9)', ['outside-table']],
  ['that was computed ahead', '[1, 1, 2, 3, 5]', 'f(4)', []],
  ['whose base cases are equal', '[0, 0, 0, 0, 0, -1]', 'f(4)', []],
  ['full of base cases, beside one that misses', '[0, 0, 0]', '(f(2), (memo = Array(6).fill(-1)), f(5))', []],
])('a table %s has none', (_, table, main, expected) => {
  expect(analyze(table, 'memo[n] !== -1', main).found.map(({ kind }) => kind)).toEqual(expected);
});
