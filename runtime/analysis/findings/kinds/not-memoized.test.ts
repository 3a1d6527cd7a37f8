import { describe, expect, test } from 'vitest';
import { findings, parseTrace, serializeTrace } from '../../../trace/index.js';
import { getTraceContent } from '../../../trace/trace.js';
import { analyzeAsyncProgram } from '../fixtures/programs.js';
import { listEvidence } from '../fixtures/record-findings.js';
import { describeFinding } from '../index.js';

async function analyze(declarations, call) {
  const source = `${declarations}\nexport const run = async () => ${call};`;
  const program = await analyzeAsyncProgram(source, { watchesRecursions: true });
  const { timeline } = getTraceContent(program.trace);
  const messages = listEvidence(timeline).map((finding) => describeFinding(finding, timeline.caches));
  return { ...program, messages };
}

const FIB = 'function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }';

test('the counts are exact, although few of the calls are recorded', async () => {
  const { found, messages, trace, summary } = await analyze(FIB, 'fib(30)');
  expect(found).toMatchObject([{ kind: 'not-memoized', cache: 'fib' }]);
  expect(messages[0].title).toBe('Not memoized: 2,692,537 calls for 31 distinct arguments');
  expect(messages[0].evidence).toContain('run the body 31 times and save 2,692,506 computations (99.9%)');
  expect(getTraceContent(trace).timeline.log.end).toBeLessThan(60_000);
  expect(summary).toEqual([]);
  const anonymized = await parseTrace(serializeTrace(trace, { anonymize: true }));
  expect(findings(anonymized)[0].message).toContain('2,692,537 calls for 31 distinct arguments');
});

// The context has DEFINITION where the function is, and its body is BODY there.
describe.each([
  [
    'a declaration',
    'DEFINITION',
    'function f(n) { BODY }',
    'return n < 2 ? n : f(n - 1) + f(n - 2);',
    'f(12)',
  ],
  [
    'an arrow function with a default and a constant argument',
    'DEFINITION',
    'const f = (coins, left, i = 0) => { BODY };',
    'if (left <= 0 || i === coins.length) return +(left === 0); return f(coins, left - coins[i], i) + f(coins, left, i + 1);',
    'f([1, 2, 3, 5], 30)',
  ],
  [
    'a closure over its input',
    'function solve(a) { DEFINITION return f(0); }',
    'function f(i) { BODY }',
    'return i >= a.length ? 0 : Math.max(a[i] + f(i + 2), f(i + 1));',
    '[solve([2, 7, 9, 3, 1, 4, 8, 2, 2, 5]), solve([5, 1, 1, 5, 1, 1, 5, 9, 9])]',
  ],
  [
    'a method',
    'class A { constructor(k) { this.k = k; } DEFINITION }',
    'f(n) { BODY }',
    'return n < 2 ? this.k : this.f(n - 1) + this.f(n - 2);',
    '[new A(1).f(10), new A(2).f(10)]',
  ],
  [
    'a static private method',
    'class A { DEFINITION static run() { return A.#f(12); } }',
    'static #f(n) { BODY }',
    'return n < 2 ? n : A.#f(n - 1) + A.#f(n - 2);',
    'A.run()',
  ],
  [
    'an async function',
    'DEFINITION',
    'async function f(n) { BODY }',
    'return n < 2 ? n : (await f(n - 1)) + (await f(n - 2));',
    'f(12)',
  ],
  [
    'concurrent async calls',
    'DEFINITION',
    'const f = async (n) => { BODY };',
    'if (n < 2) return n; const [a, b] = await Promise.all([n - 1, n - 2].map((m) => f(m))); return a + b;',
    'f(12)',
  ],
  [
    'a function that returns promises',
    'DEFINITION',
    'function f(n) { BODY }',
    'return n < 2 ? Promise.resolve(n) : Promise.all([f(n - 1), f(n - 2)]).then(([a, b]) => a + b);',
    'f(12)',
  ],
  [
    'a mutual recursion',
    'DEFINITION function g(n) { return f(n - 1) + f(n - 2); }',
    'function f(n) { BODY }',
    'return n < 2 ? n : g(n);',
    'f(12)',
  ],
  [
    'sliced arrays',
    'DEFINITION',
    'function f(a) { BODY }',
    'return a.length === 0 ? 0 : Math.max(a[0] + f(a.slice(2)), f(a.slice(1)));',
    'f([2, 7, 9, 3, 1, 4, 8, 2, 2, 5])',
  ],
  [
    'a destructured argument',
    'DEFINITION',
    'function f([x, y]) { BODY }',
    'return x === 0 || y === 0 ? 1 : f([x - 1, y]) + f([x, y - 1]);',
    'f([5, 5])',
  ],
])('%s', (_, context, definition, body, call) => {
  test('is reported, and the advised code cures it', async () => {
    const broken = await analyze(context.replace('DEFINITION', definition.replace('BODY', body)), call);
    const index = broken.found.findIndex(({ cache }) => /^#?f$/.test(cache));
    expect(broken.found[index]).toMatchObject({ kind: 'not-memoized' });
    expect(broken.found[index]).not.toHaveProperty('suspected');
    const { code, evidence } = broken.messages[index];
    const [importLine, ...lines] = code.replace(/\/\/ The body.*/, body).split('\n');
    const fixed = await analyze(importLine + context.replace('DEFINITION', lines.join('\n')), call);
    expect(fixed.result).toEqual(broken.result);
    expect(fixed.found).toEqual([]);
    const missCount = fixed.summary.reduce((sum, { misses }) => sum + misses, 0);
    expect(evidence).toContain(`run the body ${missCount} times`);
  });
});

test('the advised code cures a method of an object', async () => {
  const source = 'const object = { f(n) { return n < 2 ? n : this.f(n - 1) + this.f(n - 2); } };';
  const { messages } = await analyze(source, 'object.f(12)');
  const fixed = await analyze(source + messages[0].code, 'object.f(12)');
  expect(fixed).toMatchObject({ result: 144, found: [], summary: [{ misses: 13 }] });
});

test('an input that changes between outermost calls needs a cleared memo', async () => {
  const { messages } = await analyze(
    'let base; function f(n) { return n < 2 ? base : f(n - 1) + f(n - 2); }',
    '[1, 2].map((value) => ((base = value), f(10)))',
  );
  expect(messages).toMatchObject([
    {
      title: 'Not memoized: 354 calls for 22 distinct arguments',
      fix: expect.stringContaining('f.cacheClear()'),
    },
  ]);
});

test.each([
  [
    'a counter',
    'let calls = 0;\nfunction f(n) { calls++; return n < 2 ? n : f(n - 1) + f(n - 2); }',
    'f(12)',
    'on line 2',
  ],
  [
    'object results',
    'const f = (n) => (n < 1 ? [] : [f(n - 1), f(n - 1)]);',
    'f(6)',
    'share each returned object',
  ],
  [
    'repeats between outermost calls',
    'const f = (n) => (n === 1 ? 0 : 1 + f(n % 2 ? 3 * n + 1 : n / 2));',
    'Array.from({ length: 1000 }, (_, i) => f(i + 1))',
    'between outermost calls',
  ],
])('with %s it is only suspected', async (_, source, call, text) => {
  const { found } = await analyze(source, call);
  expect(found).toMatchObject([
    { kind: 'not-memoized', suspected: true, message: expect.stringContaining(text) },
  ]);
});

const TREE =
  'const tree = Array.from({ length: 8 }).reduce((t) => ({ left: t, right: structuredClone(t) }), null);';
const DIGITS = 'Array.from({ length: 3000 }, (_, i) => (i * i) % 3)';

test.each([
  [
    'a tree walk',
    `${TREE} const f = (t) => (t ? 1 + Math.max(f(t.left), f(t.right)) : 0);`,
    'Array.from({ length: 60 }, () => f(tree))',
  ],
  [
    'a merge sort',
    'function f(a) { if (a.length < 2) return a; const h = a.length >> 1; return [...f(a.slice(0, h)), ...f(a.slice(h))].sort(); }',
    `f(${DIGITS})`,
  ],
  [
    'N queens',
    `const columns = []; function f(row) { if (row === 6) return 1; let count = 0;
      for (let c = 0; c < 6; c++) if (columns.every((x, r) => x !== c && Math.abs(x - c) !== row - r)) {
        columns.push(c); count += f(row + 1); columns.pop(); }
      return count; }`,
    'f(0)',
  ],
  [
    'a search that always fails and marks its path in a helper',
    `const seen = Array(9).fill(false); const mark = (i, value) => { seen[i] = value; };
     function f(i) { if (i < 0 || i > 8 || seen[i]) return false; mark(i, true);
       const found = f(i + 1) || f(i - 1) || f(i + 3) || f(i - 3); mark(i, false); return found; }`,
    'f(0)',
  ],
  [
    'a search with a counter that it reads',
    'let steps = 0; function f(n) { steps++; return n < 2 || steps > 1e6 ? 0 : f(n - 1) + f(n - 2); }',
    'f(12)',
  ],
  [
    'a function with no result',
    'let moves = 0; function f(n) { if (n) { f(n - 1); moves++; f(n - 1); } }',
    'f(8)',
  ],
  ['a random recursion', 'const f = (n) => (n < 2 ? Math.random() : f(n - 1) + f(n - 2));', 'f(12)'],
  [
    'a linear recursion',
    'const f = (n) => (n ? n * f(n - 1) : 1);',
    'Array.from({ length: 20 }, (_, n) => f(n))',
  ],
  ['a few repeats', FIB, 'fib(5)'],
  [
    'more distinct arguments than are tracked',
    'const f = (a, b) => (b - a < 2 ? a : f(a, (a + b) >> 1) + f((a + b) >> 1, b));',
    'f(0, 2e5)',
  ],
])('%s gets no finding', async (_, source, call) => {
  const { found, trace } = await analyze(source, call);
  const { log } = getTraceContent(trace).timeline;
  expect(log.end).toBeGreaterThan(30);
  expect(found).toEqual([]);
});

test('a function that bypasses its wrapper is reported as that alone', async () => {
  const { found } = await analyze(
    `import { memoize } from 'lru-lens'; ${FIB} const fast = memoize(fib);`,
    'fast(12)',
  );
  expect(found.map(({ kind }) => kind)).toEqual(['bypassed']);
});

test('a missing base case is an infinite recursion', async () => {
  const { found } = await analyze('const f = (n) => f((n + 1) % 3);', '{ try { f(0); } catch {} }');
  expect(found.map(({ kind }) => kind)).toEqual(['cycle']);
});

describe.each([
  ['an array', 'const memo = Array(21).fill(-1);', 'n', 'if (memo[key] !== -1) return memo[key];'],
  ['a table with any name', 'const known = {};', 'n', 'if (key in known) return known[key];'],
  ['a parameter', '', 'n, memo = {}', 'if (key in memo) return memo[key];'],
])('a lookup in %s with no store', (_, table, parameters, lookup) => {
  const name = lookup.match(/return (\w+)/)[1];
  const createSource = (exit) => `${table} function f(${parameters}) { if (n < 2) return 1; const key = n;
    ${lookup}
    const result = f(n - 1, ${name}) + f(n - 2, ${name}); ${exit} }`;

  test('is never-stored, and the advised code cures it', async () => {
    const broken = await analyze(createSource('return result;'), 'f(12)');
    expect(broken.found).toMatchObject([{ kind: 'never-stored', place: { line: 2 } }]);
    expect(broken.messages[0].evidence).toContain('465 calls for 13 distinct arguments');
    const fixed = await analyze(createSource(broken.messages[0].code.replace('memo', name)), 'f(12)');
    expect(fixed).toMatchObject({ result: broken.result, found: [], summary: [{ misses: 11 }] });
  });
});
