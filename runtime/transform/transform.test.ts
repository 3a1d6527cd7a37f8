import { expect, test } from 'vitest';
import { runTransformed, transformSource } from './fixtures/run-transformed.js';

/** Replaces each `MARK` with the type of the runtime's binding. */
const marking = {
  shouldParse: (code) => code.includes('MARK'),
  run(module) {
    for (const { index } of module.code.matchAll(/MARK/g)) {
      module.edits.overwrite(index, index + 4, `typeof ${module.runtime}`);
    }
  },
};
const passes = [marking];

test('an edit reaches the runtime, in a script and in a TypeScript module', () => {
  expect(runTransformed('exports.type = MARK;', { passes }).exports.type).toBe('object');
  const typed = runTransformed('export const type: string = MARK;', { passes, path: 'a.ts' });
  expect(typed.exports.type).toBe('object');
});

test('directives stay in force, with or without a semicolon, and every line keeps its number', () => {
  const source = '#!/usr/bin/env node\n"use strict"\nexports.self = (function () { return this; })();\nMARK';
  const { code, exports } = runTransformed(source, { passes });
  expect(exports).toEqual({ self: undefined });
  expect(code.split('\n')).toHaveLength(4);
});

test('a file that does not parse is left as it is, in silence', () => {
  expect(transformSource('MARK (', { passes })).toMatchObject({ changed: false, warnings: [] });
});

test('a pass that fails leaves no half-made edit, with a warning', () => {
  const failing = { shouldParse: () => true, run: () => JSON.parse('') };
  const { changed, warnings } = transformSource('MARK', { passes: [marking, failing] });
  expect(changed).toBe(false);
  expect(warnings[0].message).toMatch(/not instrumented/);
});

test('the runtime is bound ahead of a decorator that precedes `export`', () => {
  const { code } = transformSource('@sealed export class A { type = MARK; }', { passes, path: 'a.ts' });
  expect(code).toMatch(/^const __lens = .*;@sealed export class/);
});

test('a script with a `require` of its own is left as it is, with a warning', () => {
  const { changed, warnings } = transformSource('function require() {}\nMARK', { passes });
  expect([changed, warnings[0].message]).toEqual([false, expect.stringContaining('`require`')]);
});
