import { describe, expect, test } from 'vitest';
import { analyzeProgram, countMisses, FORMS } from '../fixtures/programs.js';

describe.each(['memoize', 'lodash', 'table'])('as a %s', (form) => {
  const run = (recursion) => analyzeProgram(FORMS[form](recursion));

  test('a dead end that throws is never stored, and returning a value fixes it', () => {
    const setup =
      'const attempt = (n) => { try { return f(n); } catch { return null; } }; const fail = () => { throw new Error("none"); };';
    const search = { setup, parameters: 'n', base: 'if (n <= 0) return null;', call: 'attempt(10)' };
    const broken = run({ ...search, body: 'attempt(n - 1) ?? attempt(n - 2) ?? fail()' });
    expect(broken.found).toMatchObject([
      { kind: 'never-stored', message: expect.stringContaining('Calls that threw') },
    ]);
    const fixed = run({ ...search, body: 'f(n - 1) ?? f(n - 2)' });
    expect(fixed.found).toEqual([]);
    expect(countMisses(fixed)).toBeLessThan(countMisses(broken) / 5);
  });
});
