import { describe, expect, test } from 'vitest';
import { startRecorder } from '../../runtime/trace/recording/index.js';
import { runProgram } from '../examples/fixtures/analyze-example.js';
import { compileProgram, MAX_SOURCE_LENGTH } from './compile-program.js';

describe('a program runs as it was written', () => {
  test.each([
    [
      'a sloppy script',
      'total = 010; with ({ step: 2 }) total += step; function f() {} function f() {} total',
      10,
    ],
    ['a strict script', "'use strict'\n;(function () { return this })()", undefined],
    ['a strict function', "function f() { 'use strict'\n return typeof this } f()", 'undefined'],
    ['a hashbang and a final comment', '#!/usr/bin/env node\n1 + 1 // two', 2],
    ['a top-level return', 'if (true) return 3\n4', 3],
    ['a top-level await', 'await Promise.resolve(5)', 5],
    [
      'loops without braces',
      'let n = 0\na: for (;;) while (true) if (++n > 5) break a\ndo n++; while (n < 9)\nn',
      9,
    ],
    ['an arrow that returns an object', 'const f = (a) => (b) => ({ a, b })\nf(1)(2)', { a: 1, b: 2 }],
    ['a function that is evaluated elsewhere', "new Function('return ' + ((n) => n + 1))()(1)", 2],
    ['exports', 'export const a = 1\nexport default function f() { return a }\nexport { f as g }\nf()', 1],
    ['an anonymous default export', 'export default class {}\n[1].length', 1],
    ['a hoisted import', "const f = m((n) => n)\nimport { memoize as m } from 'lru-lens'\nf(7)", 7],
    [
      'other imports',
      "import * as a from 'lodash-es'; import b from 'lodash/max.js'; import 'lru-lens/devtools'; [a.min([1, 2]), b([1, 2]), (await import('os')).EOL, import.meta.main]",
      [1, 2, '\n', true],
    ],
    ['type arguments that are valid JavaScript', 'new Array<number>(2).fill(1)', [1, 1]],
    ['comparisons that look like type arguments', 'const a = 1, b = 2; [a<b, b>(a)]', [true, true]],
    ['an enum and a namespace', 'enum E { A = 2, B } namespace N { export const c = 4 } E.B + N.c', 7],
    [
      'a parameter property',
      'class A { constructor(private n: number) {} get = () => this.n } new A(3).get()',
      3,
    ],
    [
      'an import of a type',
      "import { Memoized, memoize } from 'lru-lens'; const f: Memoized<any> = memoize(() => 1); f()",
      1,
    ],
    ['an import assignment', "import os = require('os'); os.EOL", '\n'],
    ['a final assignment', 'function A() {} A.prototype.get = function () {}', undefined],
  ])('%s', async (_, source, expected) => {
    const { result, error } = await runProgram(source);
    expect({ result, error }).toEqual({ result: expected, error: undefined });
  });
});

test('a TypeScript memo table has its counts, and its position in the source', async () => {
  const recorder = startRecorder();
  const { result, summary } = await runProgram(`interface Unused {
  n: number;
}
enum Step { One = 1, Two }
const memo: Record<number, number> = {};
type N = number; function climb(n: N): N {
  if (n < 2) return 1;
  if (n in memo) return memo[n]!;
  return (memo[n] = climb(n - Step.One) + climb(n - Step.Two));
}
climb(10);`);
  recorder.stop();
  const places = [...recorder.timeline.caches.values()]
    .filter(({ name }) => name === 'climb')
    .map(({ place }) => place);
  expect(result).toBe(89);
  expect(summary.find(({ name }) => name === 'climb')).toMatchObject({ hits: 7, misses: 9 });
  expect(places).toEqual([{ file: 'playground', line: 6, column: 18 }]);
});

describe('an error has its line', () => {
  test.each([
    ['in JavaScript', 'let a = 1;\nlet b = ;', 2, 'Unexpected token'],
    ['in TypeScript', 'let a: number;\n\nfunction f(n: number { }', 3, 'Unexpected token, expected ","'],
    ['a second declaration', 'let a;\nlet a;', 2, "Identifier 'a' has already been declared."],
  ])('a syntax error: %s', async (_, source, line, message) => {
    await expect(compileProgram(source)).rejects.toMatchObject({ line, message });
  });

  test.each([
    ['an engine error on the first line', 'null.a;\n1;', 1],
    [
      'an engine error after types',
      'type A = {\n  a: 1;\n};\nenum E {\n  A,\n}\nconst f = (a: any) =>\n  a.b.c;\nf({});',
      8,
    ],
    ['a thrown string', "for (;;) {\n  throw'stop';\n}", 2],
    ['a later error than a caught one', "try {\n  throw new Error('a');\n} catch {}\nnull.a;", 4],
    [
      'an error inside a library',
      "import { LruCache } from 'lru-lens';\n\nnew LruCache({ maxSize: -1 });",
      3,
    ],
    ['an error after an await', 'async function f() {\n  await 1;\n  null.a;\n}\nawait f();', 3],
    ['an unknown module', "1;\nimport a from 'express';\na();", 2],
    ['an unknown export', "1;\n\nimport { absent } from 'lru-lens';", 3],
  ])('%s', async (_, source, line) => {
    expect((await runProgram(source)).errorLine).toBe(line);
  });
});

test('code past the limit is refused', async () => {
  await expect(compileProgram(';'.repeat(MAX_SOURCE_LENGTH + 1))).rejects.toThrow(
    'The code has 1,000,001 characters; the limit is 1,000,000',
  );
});

test.each([
  'while (true);',
  'for (;;) {}',
  'do {} while (true)',
  'for (const n of { [Symbol.iterator]: () => ({ next: Object }) });',
  'const f = (n) => n < 2 ? n : f(n - 1) + f(n - 2); f(99)',
])('`%s` calls the heartbeat', async (source) => {
  let count = 0;
  function heartbeat() {
    if (++count === 1000) throw 'interrupted';
  }
  expect((await runProgram(source, { heartbeat })).error).toBe('interrupted');
});

test('the prompt reads and assigns top-level variables, and keeps its own, also after a throw', async () => {
  const { evaluate } = await runProgram('let step = 1; const add = (n) => n + step; throw 0;');
  expect(await evaluate('step = 10')).toBe(10);
  await evaluate('const total: number = await add(1)');
  await expect(evaluate('null.a')).rejects.toThrow(TypeError);
  expect(await evaluate('add(total)')).toBe(21);
});
