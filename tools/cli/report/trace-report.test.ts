import { expect, test } from 'vitest';
import { analyzeAsyncProgram } from '../../../runtime/analysis/findings/fixtures/programs.js';
import { createTraceReport } from './trace-report.js';

test.each([
  ['is partial if it is unknown when a promise settled', 'Promise.resolve(key)', true],
  ['is complete for a synchronous result', 'key * 2', undefined],
])('a table’s time %s', async (_, value, isTimePartial) => {
  const { trace } = await analyzeAsyncProgram(`const cache = new Map();
    function load(key) { if (!cache.has(key)) cache.set(key, ${value}); return cache.get(key); }
    export const run = async () => { load(1); await new Promise((done) => setTimeout(done)); load(1); };`);
  const [cache] = createTraceReport(trace, 'app.js').caches;
  expect([cache.name, cache.isTimePartial]).toEqual(['load', isTimePartial]);
});
