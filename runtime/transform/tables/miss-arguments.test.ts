import { expect, test } from 'vitest';
import { explainLastMiss } from '../../analysis/history/fixtures/explain-last-miss.js';
import { getTraceTimeline } from '../../trace/fixtures/trace-timeline.js';
import { watchProgram } from './fixtures/watch-program.js';

const table = (parameters, key, calls) => `
  const memo = new Map();
  function F(${parameters}) {
    const key = ${key};
    if (memo.has(key)) return memo.get(key);
    const result = String(key).length;
    memo.set(key, result);
    return result;
  }
  ${calls}`;

test.each([
  ['n, log', 'n', "F(1, 'a'); F(2, 'b')", ['n: 1 → 2']],
  ['i, room', "i + ',' + room", 'F(1, 5); F(2, 9); F(1, 4)', ['room: 5 → 4']],
  ['query', 'query', 'F({ a: 1 }); F({ a: 1 })', ['query is a new object with equal content']],
  ['query', 'JSON.stringify(query)', 'const q = { page: 1 }; F(q); q.page++; F(q)', ['query.page: 1 → 2']],
])('a miss of a table over (%s) with the key %s is explained', (parameters, key, calls, lines) => {
  expect(explainLastMiss(getTraceTimeline(watchProgram(table(parameters, key, calls)).stop()))).toEqual(
    lines,
  );
});
