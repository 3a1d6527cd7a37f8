import { expect, test } from 'vitest';
import { analyzeProgram } from '../fixtures/programs.js';

const listKinds = ({ found }) => found.map(({ kind }) => kind);

const grid = (table, cell = 'memo[i][j]') =>
  analyzeProgram(`const memo = ${table};
    function f(i, j) { if (!i || !j) return 1; if (${cell} !== undefined) return ${cell};
      return (${cell} = f(i - 1, j) + f(i, j - 1)); }
    export const run = () => f(4, 4);`);
const formatLoop = (row) => `Array.from({ length: 5 }, () => ${row})`;

test.each([
  ['arrays', 'Array(5).fill([])', formatLoop('[]'), undefined],
  ['objects', 'Array(5).fill({})', formatLoop('({})'), undefined],
  ['planes', `Array(5).fill(${formatLoop('[]')})`, formatLoop(formatLoop('[]')), 'memo[i][j][0]'],
  ['rows of a plane', formatLoop('Array(5).fill([])'), formatLoop(formatLoop('[]')), 'memo[i % 2][i][j]'],
])('%s that fill has shared are found, and making each anew fixes it', (_, shared, own, cell) => {
  const broken = grid(shared, cell);
  expect(broken.result).not.toBe(70);
  expect(listKinds(broken)).toEqual(['shared-row']);
  expect(grid(own, cell)).toMatchObject({ result: 70, found: [] });
});

const line = (table, base, body, call) =>
  analyzeProgram(`const memo = ${table}.fill(-1);
    function f(n) { if (memo[n] !== -1) return memo[n]; ${base} return (memo[n] = ${body}); }
    export const run = () => ${call};`);

test.each([
  ['past the end', 'Array(10)', 'f(10)', 'index 10 of an array of length 10'],
  ['past the end of a typed array', 'new Int32Array(10)', 'f(10)', 'index 10 of an array of length 10'],
  ['at a fraction', 'Array(11)', 'f(5 / 2)', 'index 2.5 of'],
  ['below 0', 'Array(11)', 'f(-1)', 'index -1 of'],
])('a hit %s is found', (_, table, call, messagePart) => {
  const { result, found } = line(table, 'if (n < 2) return 1;', 'f(n - 1) + f(n - 2)', call);
  expect(result).toBeUndefined();
  expect(found).toMatchObject([{ kind: 'outside-table', message: expect.stringContaining(messagePart) }]);
});

test.each([
  ['Int32Array', '1', 'computed 2971215073, which its Int32Array stored as -1323752223'],
  ['Uint8Array', '0.5', 'computed 1.5, which its Uint8Array stored as 1'],
  ['Float32Array', '1', 'computed 24157817, which its Float32Array stored as 24157816'],
])('a result that does not fit an %s is found, and a Float64Array fixes it', (type, first, messagePart) => {
  const run = (cells) =>
    analyzeProgram(`const memo = new ${cells}(51);
      function f(n) { if (n < 2) return ${first}; if (memo[n]) return memo[n]; return (memo[n] = f(n - 1) + f(n - 2)); }
      export const run = () => f(50);`);
  expect(run(type).found[0]).toMatchObject({
    kind: 'narrow-cell',
    message: expect.stringContaining(messagePart),
  });
  expect(run('Float64Array')).toMatchObject({ result: 20365011074 * Number(first), found: [] });
});

// biome-ignore format: a table of programs
test.each([
  ['one blank row stands for all until it is written to', `const BLANK = [], memo = Array(5).fill(BLANK);
    function f(i, j) { if (!i || !j) return 1; if (memo[i][j]) return memo[i][j];
      const sum = f(i - 1, j) + f(i, j - 1); if (memo[i] === BLANK) memo[i] = []; return (memo[i][j] = sum); }
    export const run = () => f(4, 4);`],
  ['two names share a row on purpose', `const memo = { en: {} }; memo.english = memo.en;
    function f(language, word) { if (word in memo[language]) return memo[language][word]; return (memo[language][word] = word.length); }
    export const run = () => f('en', 'tea') + f('english', 'tea');`],
  ['a row moves to another index', `const memo = [[], []];
    function f(age, n) { if (n in memo[age]) return memo[age][n]; return (memo[age][n] = n); }
    export const run = () => { f(0, 1); memo.unshift([]); return f(1, 1); };`],
  ['an array grows past its end', `const memo = [1, 1];
    function f(n) { if (memo[n] !== undefined) return memo[n]; return (memo[n] = f(n - 1) + f(n - 2)); }
    export const run = () => f(10);`],
  ['a Float32Array rounds fractions', `const memo = new Float32Array(20);
    function f(n) { if (n < 2) return 0.1; if (memo[n]) return memo[n]; return (memo[n] = (f(n - 1) + f(n - 2)) / 3); }
    export const run = () => f(10);`],
  ['a typed array is meant to truncate', `const memo = new Int32Array(20);
    function f(n) { if (n < 2) return 9; if (memo[n]) return memo[n]; memo[n] = (f(n - 1) + f(n - 2)) / 1.5; return memo[n]; }
    export const run = () => f(10);`],
  ['a cell holds one more than its result', `const memo = new Int32Array(20);
    function f(n) { if (n < 2) return n; if (memo[n]) return memo[n] - 1; const sum = f(n - 1) + f(n - 2); memo[n] = sum + 1; return sum; }
    export const run = () => f(10);`],
])('there is no finding where %s', (_, source) => {
  const { found, summary } = analyzeProgram(source.replace("function f", "// lru-lens-watch\nfunction f"));
  expect(summary.some(({ hits }) => hits > 0)).toBe(true);
  expect(found).toEqual([]);
});

test('a shared row is found where the hit has the index of the last write', () => {
  const stock = (table) =>
    analyzeProgram(`const prices = [7, 1, 5, 3, 6, 4], memo = ${table};
      function f(i, holds) { if (i < 0) return holds ? -Infinity : 0; if (memo[i][holds] !== null) return memo[i][holds];
        return (memo[i][holds] = Math.max(f(i - 1, holds), f(i - 1, 1 - holds) + (holds ? -prices[i] : prices[i]))); }
      export const run = () => f(5, 0);`);
  expect(stock('Array(6).fill([null, null])').found).toMatchObject([{ kind: 'shared-row', suspected: true }]);
  expect(stock('Array.from(prices, () => [null, null])')).toMatchObject({ result: 7, found: [] });
});

test.each(['memo[n]', 'memo[n] > 0'])(
  'under the test %s, a write that a typed array drops is the one finding',
  (isFilled) => {
    const fib = (length) =>
      analyzeProgram(`const memo = new Int32Array(${length});
      function f(n) { if (n < 2) return n; if (${isFilled}) return memo[n]; return (memo[n] = f(n - 1) + f(n - 2)); }
      export const run = () => f(18);`);
    expect(fib(10).found).toMatchObject([
      {
        kind: 'outside-table',
        message: expect.stringContaining('written to index 10 of an array of length 10'),
      },
    ]);
    expect(fib(19)).toMatchObject({ result: 2584, found: [] });
  },
);
