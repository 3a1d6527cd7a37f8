import { describe, expect, test } from 'vitest';
import { analyzeProgram } from '../../../analysis/findings/fixtures/programs.js';

const FORMS = {
  'an early return': (initial, build) =>
    `if (table.has(n)) return table.get(n); let result = ${initial}; ${build} table.set(n, result);`,
  'fill-if-absent': (initial, build) =>
    `let result = table.get(n); if (result === undefined) { result = ${initial}; ${build} table.set(n, result); }`,
};

const summarize = (statements) =>
  analyzeProgram(`const table = new Map(); function f(n) { ${statements} return result; }
    export const run = () => [f(3), f(3), f(4)];`).summary;

describe.each(Object.entries(FORMS))('with %s', (_, format) => {
  test.each([
    ['[]', 'for (let index = 0; index < n; index++) result.push(index);'],
    ['[]', '[1, 2].forEach((item) => result.push(item * n));'],
    ['{}', 'result[n] = n * 2;'],
    ['new Map()', 'result.set(n, n * 2);'],
    ['0', '[1, 5].forEach((item) => { if (item < n) result++; });'],
  ])('%s is a cached result if the miss builds it: %s', (initial, build) => {
    expect(summarize(format(initial, build))).toMatchObject([{ name: 'f', hits: 1, misses: 2 }]);
  });

  test.each(['', '[].push(result.length);', 'globalThis.subscribe?.((listener) => result.push(listener));'])(
    'a group that is filled later is not a cache: %s',
    (build) => {
      expect(summarize(format('[]', build))).toEqual([]);
    },
  );
});

test('a group that both a hit and a miss append to is not a cache', () => {
  expect(summarize(`${FORMS['fill-if-absent']('[]', '')} result.push(n);`)).toEqual([]);
  expect(summarize(`${FORMS['fill-if-absent']('[]', 'result.push(n);')} else result.push(n);`)).toEqual([]);
});
