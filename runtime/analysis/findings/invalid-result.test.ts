import { expect, test } from 'vitest';
import { getTraceContent } from '../../trace/trace.js';
import { analyzeAsyncProgram } from './fixtures/programs.js';
import { describeInvalidResult, findInvalidResult } from './index.js';

async function describeAnswer(base, recurrence) {
  const { trace } = await analyzeAsyncProgram(`const memo = {};
    function f(n) { ${base}
      if (n in memo) return memo[n];
      return (memo[n] = ${recurrence}); }
    export const run = () => f(4);`);
  const { timeline } = getTraceContent(trace);
  const result = findInvalidResult(timeline, [...timeline.caches.keys()].at(-1));
  return (
    result &&
    describeInvalidResult(result)
      .map((part) => (part.event === undefined ? part : `f(${part.args})`))
      .join('')
  );
}

test.each([
  [
    'if (n < 1) return 1;',
    'f(n - 1) * [1, 2, 3][n]',
    'f(4) returned NaN. The first call to return that was f(3) on line 4.',
  ],
  [
    'if (n < 0) return -Infinity; if (n === 0) return 0;',
    'Math.min(f(n - 1), f(n - 2))',
    'f(4) returned -Infinity. The first call to return that was f(-1) on line 2, and the first to compute it from other calls was f(1) on line 4.',
  ],
  ['if (n < 0) return -Infinity; if (n === 0) return 0;', 'Math.max(f(n - 1), f(n - 2))', undefined],
  ['if (n < 1) return;', 'f(n - 1)', undefined],
])('the source of the answer of %s %s', async (base, recurrence, expected) => {
  expect(await describeAnswer(base, recurrence)).toBe(expected);
});
