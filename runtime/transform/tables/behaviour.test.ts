import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { calls, summarize } from '../../trace/index.js';
import { runSource, runTransformed, transformSource } from '../fixtures/run-transformed.js';
import { watchProgram } from './fixtures/watch-program.js';

const FIB =
  'function F(n) { if (n < 2) return n; if (n in memo) return memo[n]; return memo[n] = F(n - 1) + F(n - 2); }';

const PROGRAMS = {
  'each expression is evaluated once, and in order': `
    const seen = [], say = (x) => (seen.push(x), x), memo = [[], []];
    const holder = { get table() { seen.push('table'); return memo; } };
    function F(n) {
      if (holder.table[say(n & 1)][say(n)] !== undefined) return holder.table[say(n & 1)][say(n)];
      return (holder.table[say(n & 1)][say(n)] = say(n < 2 ? n : F(n - 1) + F(n - 2)));
    }
    exports.result = [F(4), seen];`,
  'no trap of a Proxy table runs unasked': `
    const seen = [];
    const memo = new Proxy({}, new Proxy({}, { get: (_, trap) => (...args) => (seen.push(trap), Reflect[trap](...args)) }));
    ${FIB} exports.result = [F(5), seen];`,
  'no getter in a table runs unasked': `
    let reads = 0; const memo = { get 3() { return ++reads; }, get 9() { return ++reads; } };
    ${FIB} exports.result = () => [F(5), reads];`,
  'a key is turned into text as often as before': `
    let count = 0; const memo = {}, key = { toString: () => 'k' + ++count % 2 };
    function F(x) { if (memo[x]) return memo[x]; return memo[x] = String(count); }
    exports.result = [F(key), F(key), count];`,
  'this, arguments, name and length': `
    const memo = {};
    const holder = { k: 2, F(n, m = 1) { if (memo[n]) return memo[n]; return memo[n] = [this.k, arguments.length]; } };
    exports.result = [holder.F(1, 2, 3), holder.F.length, holder.F.name.length > 0];`,
  'a function that is returned or stored keeps its name': `
    const memo = {};
    const F = (n) => { if (!n) return () => 0; return memo[n] ??= function () {}; };
    exports.result = [F(0).name, F(1).name];`,
  'a directive still counts': `
    const memo = {};
    function F(n) { 'use strict'
      if (memo[n]) return memo[n]
      memo[n] = typeof this
      if (n > 1) return
      return memo[n] }
    exports.result = [F(1), F(2)];`,
  'an arrow with no braces':
    'const m = []; const F = n =>\n m[n] ??= n < 2 ? n : F(n - 1) + F(n - 2)\nexports.result = F(9)',
  'a throw, a catch and a finally': `
    const memo = {}, seen = [];
    function F(n) { if (n === 0) throw new Error('zero'); if (memo[n]) return memo[n];
      try { return memo[n] = F(n - 1); } catch (error) { if (n < 3) throw error; return error.message; } finally { seen.push(n); } }
    exports.result = [F(4), seen];`,
  'a table that is declared after a base case has run': `const first = F(1); const memo = {}; ${FIB} exports.result = [first, F(5)];`,
  'an index that changes before the store': `
    const memo = {};
    function F(n) { if (memo[n]) return memo[n]; return memo[n] = n-- > 0 ? F(n) + 1 : 1; }
    exports.result = [F(3), memo];`,
  'labels, a switch and no semicolons': `const memo = []
    function F(n) { let sum = 0
      found: switch (n) { case 0: return
        default: if (memo[n]) return memo[n]
          for (;;) { sum += F(n - 1) ?? 1
            break found } }
      memo[n] = sum * 2
      return(memo[n]) }
    exports.result = [F(4), F(5)]`,
  'in sloppy mode, arguments and parameters are one': `var memo = {};
    function F(n) { if (memo[n]) return memo[n]; arguments[0] += 1; return memo[n] = [n, arguments.callee === F]; }
    exports.result = [F(1), F(2), memo];`,
  'a private field, also on the wrong object': `
    class A { #memo = new Map(); F(n) { if (!this.#memo.has(n)) this.#memo.set(n, n && this.F(n - 1) + 1); return this.#memo.get(n); } }
    exports.result = [new A().F(3)];
    try { A.prototype.F.call({}, 1); } catch (error) { exports.result.push(error.message); }`,
  'a frozen table': `const memo = Object.freeze({ 3: 2 }); ${FIB} exports.result = [F(6), memo];`,
  'keys that every object has': `const memo = {};
    function F(k) { if (Object.hasOwn(memo, k)) return memo[k]; return memo[k] = { k }; }
    exports.result = [['__proto__', 'constructor', '__proto__'].map((k) => F(k).k), memo.k, Object.keys(memo)];`,
  'the function’s text runs where the plugin is not': `
    function F(n, memo = {}) { if (n < 2) return n; return memo[n] ??= F(n - 1, memo) + F(n - 2, memo); }
    exports.result = new Function('return ' + F)()(20);`,
};

describe('the program behaves as before', () => {
  test.each(Object.entries(PROGRAMS))('%s', (_, source) => {
    const getResult = ({ result }) => (typeof result === 'function' ? result() : result);
    const watched = watchProgram(source);
    const result = getResult(watched.exports);
    expect(watched.changed).toBe(true);
    expect(watched.stop().warnings).toEqual([]);
    expect(result).toEqual(getResult(runSource(source)));
  });

  test.each([
    'function F(n) { if (memo[n]) return memo[n]; function g() { return 1; } if (n) { function g() { return 2; } } return memo[n] = g(); }',
    'function F(n) { if (memo[n]) return memo[n]; function g() { return 1; } eval("var g"); return memo[n] = g(); }',
    'function F(n) { if (memo[n]?.[late]) return memo[n][late]; if (n < 2) return 0; return (memo[n] ??= [])[late] = F(n - 1); }',
  ])('a function that reports would change gives the same result: %s', (fn) => {
    const source = `const memo = {}; ${fn} exports.result = F(1); const late = 0;`;
    expect(watchProgram(source).exports.result).toBe(runSource(source).result);
  });

  test('a call ends after its finally block, with what that returns', () => {
    const watched = watchProgram(`const memo = {};
      function F(n) { if (memo[n]) return memo[n]; try { return memo[n] = n + 1; } finally { if (n) return F(n - 1) * 7; } } F(1);`);
    expect(watched.calls()).toEqual(['F(1) miss 7', '  F(0) miss 1']);
  });

  test.each([
    ['its own throw statement', 'throw new Error("zero")', 'F(n - 1)', ['Error: zero', 'Error: zero']],
    ['a helper', 'JSON.parse("")', 'F(n - 1)', [undefined, undefined]],
    ['a call that a helper may catch', 'throw 7', 'attempt(() => F(n - 1)).value', [undefined, 7]],
    [
      'a finally block after a return',
      'try { return 1; } finally { null.x; }',
      'F(n - 1)',
      [undefined, undefined],
    ],
  ])('an error from %s is recorded only where it is certain', (_, statement, recursion, errors) => {
    const { stop } = runTransformed(`const memo = {}; function attempt(run) { try { return run(); } catch {} }
      function throwing(n) { if (memo[n]) return memo[n]; if (n === 0) { ${statement}; } return memo[n] = ${recursion.replace('F', 'throwing')}; }
      attempt(() => throwing(1));`);
    const recorded = [...calls(stop(), 'throwing')].map(({ threw, value }) => [threw, value]);
    expect(recorded).toEqual(errors.map((error) => [true, error]));
  });

  test('a Vue effect does not come to depend on the keys of an argument or a result', () => {
    vi.stubGlobal('__VUE__', true);
    onTestFinished(() => void vi.unstubAllGlobals());
    const watched = watchProgram(`const { effect, reactive, readonly } = require('@vue/reactivity');
      const memo = {}, user = reactive({ id: 1 }); exports.runs = 0;
      function F(who) { return memo[who.id] ??= reactive({ of: who.id }); }
      effect(() => { exports.runs++; F(readonly(user)); }); user.name = 'a'; memo[1].more = 2;`);
    expect(watched.exports.runs).toBe(1);
    expect(watched.calls()).toEqual([expect.stringMatching(/^F\(Proxy#\d+ {…}\) miss Proxy#\d+ {…}$/)]);
  });

  test('an error’s stack names the same lines', () => {
    const source = `const memo = {};\nconst F = (n) => {\n if (memo[n]) return memo[n];\n if (!n) throw new Error();\n return memo[n] =\n F(n - 1);\n};
      try { F(2); } catch ({ stack }) { exports.result = stack.match(/app\\.js:\\d+/g); }`;
    expect(watchProgram(source).exports.result).toEqual(runSource(source).result);
  });

  test('after a stack overflow, the next call is an outermost one', () => {
    const watched = watchProgram(
      `const memo = {}; ${FIB} try { F(1e6); } catch (error) { exports.error = error; } F(1);`,
    );
    expect(watched.exports.error).toBeInstanceOf(RangeError);
    expect(watched.calls().at(-1)).toBe('F(1) base 1');
  });

  test('async calls that overlap take as many turns, and are counted', async () => {
    const source = `const memo = new Map(), seen = [];
      async function F(id) { if (memo.has(id)) return memo.get(id); const value = await (id + 1); memo.set(id, value); return value; }
      exports.run = async () => { F(1).then(seen.push.bind(seen)); F(1); await 0; seen.push('a'); await 0; seen.push('b'); return [await F(1), seen]; };`;
    const watched = watchProgram(source);
    expect(await watched.exports.run()).toEqual(await runSource(source).run());
    expect(watched.calls()).toEqual(['F(1) miss 2', 'F(1) miss 2', 'F(1) hit 2']);
  });

  test('Babel, transformed, gives the same output', { timeout: 120_000 }, () => {
    const require = createRequire(import.meta.url);
    const source = readFileSync(require.resolve('@babel/standalone/babel.min.js'), 'utf8');
    const input = readFileSync(new URL('./rewriting/function-rewriter.ts', import.meta.url), 'utf8');
    const options = { filename: 'a.ts', presets: ['typescript', 'env'] };
    const watched = runTransformed(source);
    expect(watched.warnings).toEqual([]);
    expect(watched.exports.transform(input, options).code).toBe(
      require('@babel/standalone').transform(input, options).code,
    );
    expect(
      summarize(watched.stop()).some(({ library, hits }) => library === 'hand-written' && hits > 0),
    ).toBe(true);
  });
});

describe('comments', () => {
  const getWarnings = (source) =>
    transformSource(source).warnings.map(({ message, location }) => `${location.line}: ${message}`);

  test('one leaves a function out, with all that is in it', () => {
    expect(
      transformSource(`// lru-lens-ignore\n/** Sums. */\nexport function outer(memo) { ${FIB} }`).changed,
    ).toBe(false);
    expect(transformSource(`// lru-lens-ignore\nconst other = () => {};\n${FIB}`).changed).toBe(true);
  });

  test('none is needed where a stored result is used and not returned', () => {
    const source =
      'const m = {}; let sum = 0; function F(n) { if (!m[n]) m[n] = Math.sqrt(n); sum += m[n]; } F(4); F(4);';
    expect(watchProgram(source).counts()).toEqual({ hits: 1, misses: 1 });
  });

  test('one takes in a function that does not return what it stored', () => {
    const source =
      'function F(n) { if (dp[n] !== undefined) return; if (n) F(n - 1); dp[n] = n; } F(2); F(2);';
    expect(transformSource(source).changed).toBe(false);
    expect(watchProgram(`const dp = [];\n// lru-lens-watch\n${source}`).counts()).toEqual({
      hits: 1,
      misses: 3,
    });
  });

  test('a function that was asked for and cannot be watched is left unchanged, with the reason', () => {
    expect(getWarnings('// lru-lens-watch\nconst add = (a, b) => a + b;')[0]).toMatch(
      /^2: add cannot be watched: it never writes/,
    );
    expect(getWarnings('// lru-lens-watch\nfunction fill(n) { dp[n] = n; }')[0]).toMatch(
      /no lookup was found/,
    );
    expect(getWarnings(`// lru-lens-watch\n${FIB.replace('function', 'function*')}`)).toEqual([
      '2: F cannot be watched: it is a generator.',
    ]);
    expect(getWarnings('// lru-lens-watch\nlet a;')).toEqual([
      '1: No function follows this lru-lens-watch comment.',
    ]);
  });
});

test('in a dependency, only a table that is named as one is looked for, and never a memoizer’s own', () => {
  const changes = (source, dependency) => transformSource(source, { dependency }).changed;
  expect(changes(FIB, 'numbers')).toBe(true);
  expect(changes(FIB.replaceAll('memo', 'f'), 'numbers')).toBe(false);
  expect(changes(FIB, '@emotion/memoize')).toBe(false);
});
