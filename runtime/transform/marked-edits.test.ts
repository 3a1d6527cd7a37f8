import { stripTypeScriptTypes } from 'node:module';
import { parseSync } from 'oxc-parser';
import { expect, test } from 'vitest';
import { computeSourceVersion } from '../persist/source-version.js';
import { runSource } from './fixtures/run-transformed.js';
import { PASSES } from './passes.js';
import { transform } from './transform.js';

test.each([
  'async (n: number): Promise<number> => { try { return 4/await n; } catch { return 0; } }',
  'async (n) => await n',
  'async (n) => (await n) as number',
  '(n) => Promise.resolve(n).then(async (value) => value)',
  '(n) => memoize(Math.abs)(n)',
  'function fib(n) { if (n < 2) return n; if (n in memo) return memo[n]; return memo[n] = fib(n - 1) + fib(n - 2); }',
])('marked insertions do not change the source version of %s', async (fn) => {
  const source = `const memoize = require('lodash.memoize'), memo = {};\nexports.fn = ${fn};`;
  const { output } = transform(
    source,
    { path: 'app.cts', marksInsertions: true },
    {
      parser: parseSync,
      passes: PASSES,
      bindRuntime: (name) => `const ${name} = require('lru-lens/instrument');`,
    },
  );
  const [plain, instrumented] = [source, output.code].map((code) => runSource(stripTypeScriptTypes(code)).fn);
  expect(`${instrumented}`).not.toBe(`${plain}`);
  expect(computeSourceVersion([instrumented])).toBe(computeSourceVersion([plain]));
  expect(await instrumented(4)).toBe(await plain(4));
});
