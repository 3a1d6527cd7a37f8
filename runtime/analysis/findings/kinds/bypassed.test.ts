import { describe, expect, test } from 'vitest';
import { memoize } from '../../../index.js';
import { analyzeProgram } from '../fixtures/programs.js';
import { recordFindings } from '../fixtures/record-findings.js';

describe('inner calls that bypass the cache', () => {
  const FIB = 'function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }';
  const evaluateCode = (code) => recordFindings(() => new Function('memoize', code)(memoize));

  test.each([
    `memoize(${FIB})(25)`,
    `${FIB} memoize(fib)(25)`,
    'const slow = (n) => (n < 2 ? n : slow(n - 1) + slow(n - 2)); memoize(slow)(25)',
    'memoize(function size(tree) { return 1 + Math.max(0, ...tree.map(size)); })([[], [[]]])',
  ])('are found with no plugin: %s', (code) => {
    expect(evaluateCode(code)).toMatchObject([{ kind: 'bypassed', suspected: true }]);
  });

  test.each([
    `${FIB} fib = memoize(fib); fib(25)`,
    `${FIB} fib = memoize(fib); fib(1)`,
    'memoize(function parse(text) { return JSON.parse(text); })("[1, 2]")',
    'memoize(function area(r) { /* area(r) */ return "area(" + r + `) is area(r)`; })(25)',
    'memoize(function e(t) { const e = Math.abs; return e(t); })(25)',
    'memoize(function e(e) { return e(25); })(Math.abs)',
    'const abs = Math.abs; memoize({ abs(n) { return abs(n); } }.abs)(25)',
  ])('are not seen in: %s', (code) => {
    expect(evaluateCode(code)).toEqual([]);
  });

  test.each([
    ['another memoizer', `import memoize from 'lodash/memoize'; const fast = memoize(${FIB});`],
    [
      'a table',
      `${FIB} const memo = {}; function fast(n) { if (n in memo) return memo[n]; return (memo[n] = fib(n - 1) + fib(n - 2)); }`,
    ],
    [
      'a hand-written memoize',
      `function memoize(fn) { const memo = {};
        return function fast(n) { if (n in memo) return memo[n]; return (memo[n] = fn.call(this, n)); }; }
      const fast = memoize(${FIB});`,
    ],
  ])('are found for %s', (_, source) => {
    expect(analyzeProgram(`${source} export const run = () => fast(20);`).found).toMatchObject([
      { kind: 'bypassed', cache: 'fast' },
    ]);
  });
});
