import { describe, expect, test } from 'vitest';
import { memoize } from '../../../index.js';
import { analyzeProgram, countMisses, FORMS } from '../fixtures/programs.js';
import { recordFindings, repeat } from '../fixtures/record-findings.js';

describe.each(['memoize', 'lodash', 'table'])('as a %s', (form) => {
  const run = (recursion) => analyzeProgram(FORMS[form](recursion));

  test.each([
    ['counts', 'if (i >= 10) return i === 10 ? 1 : 0;', '+', 89],
    ['fails', 'if (i >= 10) return false;', '||', false],
  ])(
    'a path in the key of a search that %s is named, and leaving it out fixes it',
    (_, base, join, expected) => {
      const body = `f(i + 1, pathSoFar + 'a') ${join} f(i + 2, pathSoFar + 'b')`;
      const broken = run({ parameters: 'i, pathSoFar', base, body, call: "f(0, '')" });
      expect(broken.found).toMatchObject([
        { kind: 'key-too-wide', message: expect.stringContaining('the key includes argument 2') },
      ]);
      const fixed = run({ parameters: 'i', base, body: `f(i + 1) ${join} f(i + 2)`, call: 'f(0)' });
      expect(fixed).toMatchObject({ result: expected, found: [] });
      expect(countMisses(fixed)).toBeLessThan(countMisses(broken) / 5);
    },
  );

  test('a depth in the key is named', () => {
    const body = '1 + f(i + 1, depth + 1)';
    const call = '[0, 100, 200, 300].map((depth) => f(0, depth))';
    const recursion = { parameters: 'i, depth', base: 'if (i >= 30) return 1;', body, call };
    expect(run(recursion).found).toMatchObject([{ kind: 'key-too-wide' }]);
  });

  test.each([
    [
      'a position that only matters at a boundary',
      'if (i === 0) return 1;',
      '[n - 1, n + 1].filter((next) => next >= 0 && next < 88).reduce((sum, next) => sum + f(i - 1, next), 0)',
      '[20, 23, 26, 29, 32, 35, 38, 41, 44, 47, 50, 53].map((n) => f(2, n))',
    ],
    [
      'a budget that never runs out',
      'if (n < 0) return 0; if (i >= 30) return 1;',
      'f(i + 1, n - 1) + f(i + 2, n - 1)',
      'f(0, 100)',
    ],
  ])('%s is not named', (_, base, body, call) => {
    expect(run({ parameters: 'i, n', base, body, call }).found).toEqual([]);
  });
});

test('one list that is mapped again and again has the advice for map', () => {
  const f = memoize((x) => x * 2, { name: 'f' });
  const list = repeat(40, (index) => index % 4);
  expect(recordFindings(() => list.map(f))).toMatchObject([
    { kind: 'key-too-wide', fix: expect.stringContaining('list.map((x) => f(x))') },
  ]);
});
