import { parseSync } from 'oxc-parser';
import { expect, test } from 'vitest';
import { analyzeScopes } from './scopes.js';

const analyzeSource = (code) => analyzeScopes(parseSync('a.ts', code).program);

test('a name refers to its nearest declaration, wherever that is', () => {
  const { top } = analyzeSource(`
    f(a); { let a; a++; } function g(a) { return a; } try {} catch (a) { a; }
    (function a() { a; }); for (const a of []) a;
    if (f) { var a = 1; } [a] = [{ a }]; function f() {}`);
  expect(top.bindings.get('a').references).toHaveLength(3);
  expect(top.bindings.get('a').writes).toHaveLength(1);
  expect(top.bindings.get('f').references).toHaveLength(2);
});

test('properties, labels and types are no uses', () => {
  const { top, globals } = analyzeSource(`
    import { b as a } from 'x'; export { a as c }; export { a as d } from 'y';
    a: for (;;) break a;
    const o: typeof a = { a: 1, [a]: require('z').a }; class K { a = 1; }`);
  expect(top.bindings.get('a').references).toHaveLength(2);
  expect([...globals.keys()]).toEqual(['require']);
});
