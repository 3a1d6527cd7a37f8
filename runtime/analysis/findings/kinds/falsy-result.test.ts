import { describe, expect, test } from 'vitest';
import { LruCache } from '../../../index.js';
import { analyzeProgram } from '../fixtures/programs.js';
import { recordFindings } from '../fixtures/record-findings.js';

describe('a result that is treated as a miss', () => {
  test('is found where it equals the sentinel, and another sentinel fixes it', () => {
    const coins = (sentinel) =>
      analyzeProgram(`const memo = new Array(30).fill(${sentinel});
        function f(n) { if (n <= 0) return n ? -1 : 0; if (memo[n] !== ${sentinel}) return memo[n];
          const best = Math.max(f(n - 2), f(n - 4)); return (memo[n] = best < 0 ? -1 : best + 1); }
        export const run = () => f(17);`);
    expect(coins(-1).found).toMatchObject([
      { kind: 'falsy-result', message: expect.stringContaining('a cached -1') },
    ]);
    expect(coins(-2)).toMatchObject({ found: [], summary: [{ misses: 9 }] });
  });

  test('is only suspected where a minimum starts at 0, and that advice cures it', () => {
    const coins = (initial) =>
      analyzeProgram(`const memo = {};
        function f(n) { if (n <= 0) return 0; if (memo[n]) return memo[n];
          let best = ${initial}; for (const coin of [1, 3]) best = Math.min(best, 1 + f(n - coin)); return (memo[n] = best); }
        export const run = () => f(9);`);
    expect(coins(0).found).toMatchObject([
      { kind: 'falsy-result', suspected: true, fix: expect.stringContaining('a minimum starts at Infinity') },
    ]);
    expect(coins('Infinity')).toMatchObject({ found: [], result: 3 });
  });

  test('is found in a memoizer that takes undefined for no entry, and null fixes it', () => {
    const search = (none) =>
      analyzeProgram(`import memoize from 'fast-memoize';
        const f = memoize((n) => (n <= 0 ? ${none} : (f(n - 1) ?? f(n - 2))));
        export const run = () => f(8);`);
    expect(search('undefined').found).toMatchObject([
      { kind: 'falsy-result', fix: expect.stringContaining('fast-memoize') },
    ]);
    expect(search('null').found).toEqual([]);
  });

  test('is found in an LruCache that is read by truthiness, and has() fixes it', () => {
    const ways = (isCached) => () => {
      const cache = new LruCache();
      const f = (n) => {
        if (n <= 0) return n ? 0 : 1;
        if (isCached(cache, n)) return cache.get(n);
        return cache.set(n, f(n - 2) + f(n - 4)).peek(n);
      };
      f(15);
    };
    expect(recordFindings(ways((cache, n) => cache.get(n)))).toMatchObject([
      { kind: 'falsy-result', fix: expect.stringContaining('cache.has(key)') },
    ]);
    expect(recordFindings(ways((cache, n) => cache.has(n)))).toEqual([]);
  });

  test('is not seen in a memoizer that keeps one entry', () => {
    const source = `import once from 'memoize-one'; const isBig = once((n) => n > 9);
      export const run = () => [1, 2, 1, 2, 1, 2, 2].map((n) => isBig(n));`;
    expect(analyzeProgram(source).found).toEqual([]);
  });
});
