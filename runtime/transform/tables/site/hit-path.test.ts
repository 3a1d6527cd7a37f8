import { expect, test } from 'vitest';
import { Totals } from '../../../analysis/totals/index.js';
import { getTraceContent } from '../../../trace/trace.js';
import { watchProgram } from '../fixtures/watch-program.js';

function getSavedTime(body) {
  const { name, stop } = watchProgram(`const memo = new Map(), table = {};
    function work(n) { for (const end = performance.now() + 2; performance.now() < end; ); return n; }
    function F(n) { ${body} }
    F(1); F(1); F(1);`);
  return new Totals(getTraceContent(stop()).timeline).update().sumByName().get(name).savedTime;
}

test.each([
  'if (memo.has(n)) return memo.get(n); const result = work(n); memo.set(n, result); return result;',
  'if (!memo.has(n)) memo.set(n, work(n)); return memo.get(n);',
  'return table[String(n)] ??= work(n);',
  'return memo.getOrInsertComputed(n, () => work(n));',
  'return n in table ? table[n] : (table[n] = work(n));',
])('two hits skip the work of two misses in: %s', (body) => {
  expect(getSavedTime(body)).toBeGreaterThan(3.9);
});

test.each([
  'let job = memo.get(n); if (!job) { job = () => work(n); memo.set(n, job); } return job();',
  'return work(table[n] ??= Math.abs(n) + String(n));',
  'if (memo.has(n)) return work(memo.get(n)); const result = String(n); memo.set(n, result); return work(result);',
])('no time is claimed for work that a hit does too, in: %s', (body) => {
  expect(getSavedTime(body)).toBe(0);
});
