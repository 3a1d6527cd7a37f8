import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parseSync } from 'oxc-parser';
import { expect, test } from 'vitest';
import { PASSES, transform } from '../index.js';
import { parseScript } from './parse-script.js';

const bindRuntime = (name, isModule) => `/* ${name} ${isModule ? 'module' : 'script'} */`;
const transformWith = (parser, code) =>
  transform(code, { path: 'a.js' }, { parser, passes: PASSES, bindRuntime });
const readInstalled = (specifier) => readFileSync(createRequire(import.meta.url).resolve(specifier), 'utf8');

const FIB = 'const m = {}; function f(n) { return n < 2 ? n : (m[n] ??= (f(n - 1)) + f(n - 2)); }';

test.each([
  ['a sloppy script', `${FIB} with (Math) { var octal = 010; }`],
  ['a module', `'use strict'; ${FIB} await 0; export default import.meta.url;`],
  ['a directive', '// lru-lens-watch\nfunction g(t, k) { if (t[k]) return t[k]; return (t[k] = k); }'],
  [
    'an async table',
    'const m = new Map(); async function f(k) { if (!m.has(k)) m.set(k, await f(k - 1)); return m.get(k); }',
  ],
  ['a library', `import memoize from 'lodash/memoize'; export const f = memoize((x) => x?.y);`],
  ['lodash', readInstalled('lodash')],
])('Meriyah and oxc give the same output for %s', (_, code) => {
  const expected = transformWith(parseSync, code).output.code;
  expect(transformWith(parseScript, code).output.code).toBe(expected);
});

test.each([parseSync, parseScript])('a file with a syntax error is unchanged, and listed', (parser) => {
  const { output, skipped } = transformWith(parser, `${FIB} (`);
  expect(output).toBeUndefined();
  expect(skipped).toEqual([
    { file: 'a.js', reason: expect.stringMatching(/^It cannot be parsed. SyntaxError: ./) },
  ]);
});

test.each([
  ['a module', 'import a from "a";\nlet 1;'],
  ['a sloppy script', 'with (a) {}\nlet 1;'],
])('the error of %s is not one that it has only as the other kind', (_, code) => {
  expect(() => parseScript('a.js', code)).toThrow(/^\[2:/);
});
