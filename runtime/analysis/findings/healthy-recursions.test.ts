import { describe, expect, test } from 'vitest';
import { analyzeProgram, FORMS } from './fixtures/programs.js';

const SUM = 'const sum = (list) => list.reduce((a, b) => a + b, 0);';
const RANGE = 'const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);';
const TREE = `const grow = (depth) => (depth ? { value: 1, left: grow(depth - 1), right: grow(depth - 1) } : null);`;
const GRID = 'const grid = [[9, 9, 4, 1], [6, 6, 8, 2], [2, 1, 1, 3], [3, 4, 5, 4]];';

/** A name, the right answer, and: parameters, base case, body, first call, set-up and key. */
// biome-ignore format: a table
const RECURSIONS = [
  ['fibonacci', 832040, 'n', 'if (n < 2) return n;', 'f(n - 1) + f(n - 2)', 'f(30)'],
  ['factorial, which never hits', 3628800, 'n', 'if (n === 0) return 1;', 'n * f(n - 1)', 'f(10)'],
  ['a chain 600 deep', 180300, 'n', 'if (n === 0) return 0;', 'n + f(n - 1)', 'f(600)'],
  ['grid paths', 48620, 'm, n', 'if (m === 1 && n === 1) return 1; if (!m || !n) return 0;', 'f(m - 1, n) + f(m, n - 1)', 'f(10, 10)'],
  ['binomials', 184756, 'n, k', 'if (k === 0 || k === n) return 1;', 'f(n - 1, k - 1) + f(n - 1, k)', 'f(20, 10)'],
  ['edit distance', 5, 'i, j', 'if (!i || !j) return i + j;', 'a[i - 1] === b[j - 1] ? f(i - 1, j - 1) : 1 + Math.min(f(i - 1, j), f(i, j - 1), f(i - 1, j - 1))', 'f(9, 9)', 'const a = "intention", b = "execution";'],
  ['a common subsequence of nothing', 0, 'i, j', 'if (!i || !j) return 0;', 'a[i - 1] === b[j - 1] ? 1 + f(i - 1, j - 1) : Math.max(f(i - 1, j), f(i, j - 1))', 'f(8, 8)', 'const a = "abcdefgh", b = "ijklmnop";'],
  ['knapsack', 90, 'i, room', 'if (i === 4) return 0;', 'Math.max(f(i + 1, room), w[i] > room ? 0 : v[i] + f(i + 1, room - w[i]))', 'f(0, 10)', 'const w = [5, 4, 6, 3], v = [10, 40, 30, 50];'],
  ['a subset sum that fails and never hits', false, 'i, left', 'if (i === 8) return left === 0;', 'f(i + 1, left) || f(i + 1, left - 2 ** i)', 'f(0, 999)'],
  ['coin change with no way', -1, 'n', 'if (n <= 0) return n ? -1 : 0;', '[4, 6].map((c) => f(n - c)).filter((r) => r >= 0).map((r) => r + 1).sort()[0] ?? -1', 'f(41)'],
  ['word break on slices', false, 'text', 'if (!text) return true;', '["a", "aa", "aaa"].some((w) => text.startsWith(w) && f(text.slice(w.length)))', 'f("a".repeat(20) + "b")'],
  ['an interval DP', 15125, 'i, j', 'if (i === j) return 0;', 'Math.min(...range(i, j).map((k) => f(i, k) + f(k + 1, j) + d[i - 1] * d[k] * d[j]))', 'f(1, 6)', `${RANGE} const d = [30, 35, 15, 5, 10, 20, 25];`],
  ['a bitmask tour', 80, 'at, seen', 'if (seen === 15) return d[at][0];', 'Math.min(...[1, 2, 3].filter((n) => !(seen >> n & 1)).map((n) => d[at][n] + f(n, seen | 1 << n)))', 'f(0, 1)', 'const d = [[0, 10, 15, 20], [10, 0, 35, 25], [15, 35, 0, 30], [20, 25, 30, 0]];'],
  ['stock trades', 7, 'i, k, holds', 'if (i === p.length || k === 0) return 0;', 'Math.max(f(i + 1, k, holds), holds ? p[i] + f(i + 1, k - 1, false) : f(i + 1, k, true) - p[i])', 'f(0, 2, false)', 'const p = [3, 2, 6, 5, 0, 3];'],
  ['a digit DP', 1441, 'at, rest, tight', 'if (at === 4) return rest === 0 ? 1 : 0;', 'sum(range(0, tight ? d[at] + 1 : 10).map((x) => f(at + 1, (rest + x) % 3, tight && x === d[at])))', 'f(0, 0, true)', `${SUM} ${RANGE} const d = [4, 3, 2, 1];`],
  ['the height of a tree whose branches are equal', 6, 'node', 'if (!node) return 0;', '1 + Math.max(f(node.left), f(node.right))', 'f(grow(6))', TREE],
  ['robbing a tree', 42, 'node', 'if (!node) return 0;', 'Math.max(f(node.left) + f(node.right), node.value + sum([node.left, node.right].map((c) => (c ? f(c.left) + f(c.right) : 0))))', 'f(grow(6))', SUM + TREE],
  ['subtree sizes by node and parent', 63, 'node, parent', '', '1 + sum([node * 2, node * 2 + 1, node >> 1].filter((n) => n > 0 && n < 64 && n !== parent).map((n) => f(n, node)))', 'f(1, 0)', SUM],
  ['a tree by node and depth', 160, 'node, depth', 'if (node > 31) return depth;', 'f(node * 2, depth + 1) + f(node * 2 + 1, depth + 1)', 'f(1, 0)'],
  ['a game of win or lose', false, 'n', '', '[1, 2, 3].some((take) => take <= n && !f(n - take))', 'f(40)'],
  ['Ackermann', 61, 'm, n', 'if (m === 0) return n + 1;', 'n === 0 ? f(m - 1, 1) : f(m - 1, f(m, n - 1))', 'f(3, 3)'],
  ['Collatz, for many starts', 118, 'n', 'if (n === 1) return 0;', '1 + f(n % 2 ? 3 * n + 1 : n / 2)', 'Math.max(...range(1, 100).map((n) => f(n)))', RANGE],
  ['lists that are copied', 2, 'n', 'if (n <= 0) return n ? null : [];', '[1, 4, 5].map((c) => f(n - c) && [...f(n - c), c]).filter(Boolean).sort((x, y) => x.length - y.length)[0]', 'f(8).length'],
  ['BigInts', 42n, 'n', 'if (n === 0n) return 1n;', 'range(0, Number(n)).reduce((all, i) => all + f(BigInt(i)) * f(n - 1n - BigInt(i)), 0n)', 'f(5n)', RANGE],
  ['an input and a logger outside the key', 89, 'n, steps, log', 'if (n <= 0) return n ? 0 : 1;', 'sum(steps.map((s) => f(n - s, [...steps], (text) => log(text))))', 'f(10, [1, 2], () => {})', SUM, 'n'],
  ['a symmetric key', 252, 'a, b', 'if (!a || !b) return 1;', 'f(a - 1, b) + f(a, b - 1)', 'f(5, 5)', '', 'Math.min(a, b) + "," + Math.max(a, b)'],
];

describe.each(Object.keys(FORMS))('as a %s, no finding for', (form) => {
  test.each(RECURSIONS)('%s', (_, expected, parameters, base, body, call, setup, key) => {
    const { result, found, summary } = analyzeProgram(
      FORMS[form]({ parameters, base, body, call, setup, key }),
    );
    expect(result).toEqual(expected);
    expect(summary.find(({ name }) => name === 'f').misses).toBeGreaterThan(3);
    expect(found).toEqual([]);
  });
});

// biome-ignore format: a table
test.each([
  ['a digit DP that does not look while it is tight', 1441 + 334, `const memo = [0, 1, 2, 3].map(() => [-1, -1, -1]); let d;
    function f(at, rest, tight) { if (at === 4) return rest ? 0 : 1;
      if (!tight && memo[at][rest] !== -1) return memo[at][rest];
      let all = 0; for (let x = 0; x <= (tight ? d[at] : 9); x++) all += f(at + 1, (rest + x) % 3, tight && x === d[at]);
      if (!tight) memo[at][rest] = all;
      return all; }
    const count = (digits) => { d = digits; return f(0, 0, true); };
    export const run = () => count([4, 3, 2, 1]) + count([1, 0, 0, 0]);`],
  ['an argument that only guards the lookup', 5, `${GRID} const memo = grid.map((row) => row.map(() => 0));
    function f(i, j, before) { if (!(grid[i]?.[j] > before)) return 0;
      if (memo[i][j]) return memo[i][j];
      const here = grid[i][j];
      return (memo[i][j] = 1 + Math.max(f(i + 1, j, here), f(i - 1, j, here), f(i, j + 1, here), f(i, j - 1, here))); }
    export const run = () => Math.max(...grid.flatMap((row, i) => row.map((_, j) => f(i, j, -1))));`],
  ['a table that is passed on, made for each of many equal problems', 610 * 12, `
    function f(n, memo = {}) { if (n in memo) return memo[n]; if (n < 2) return n; return (memo[n] = f(n - 1, memo) + f(n - 2, memo)); }
    export const run = () => Array.from({ length: 12 }, () => f(15)).reduce((a, b) => a + b);`],
  ['a depth that is only logged', 55, `const memo = {}, log = () => {};
    function f(n, depth = 0) { log(' '.repeat(depth), n); if (n < 2) return n; if (n in memo) return memo[n];
      return (memo[n] = f(n - 1, depth + 1) + f(n - 2, depth + 1)); }
    export const run = () => f(10);`],
  ['an id that stands for an instance', 6, `class User { constructor(id, seen) { this.id = id; this.seen = seen; } } const memo = new Map();
    function f(user) { if (!memo.has(user.id)) memo.set(user.id, user.id); return memo.get(user.id); }
    export const run = () => [0, 1, 2, 0, 1, 2].map((id, seen) => f(new User(id, seen))).length;`],
  ['work that calls a recursive helper among others', 4, `const memo = {};
    const leaves = (tree) => (tree.length ? leaves(tree[0]) + leaves(tree[1]) : 1), build = (n) => (n ? [build(n - 1), []] : []);
    function f(n) { if (n in memo) return memo[n]; return (memo[n] = leaves(build(n))); }
    export const run = () => [5, 4, 3].map((n) => f(n)).at(-1);`],
  ['a test by truthiness where no result is falsy', 10946, `const memo = [];
    function f(n) { if (memo[n]) return memo[n]; if (n < 2) return 1; memo[n] = f(n - 1) + f(n - 2); return memo[n]; }
    export const run = () => f(20);`],
  ['a return that only hands on a result', 3, `const a = 'aaaaaaabbb', b = 'baaaaaaaccb', memo = {};
    function f(i, j) { if (!i || !j) return i + j; const key = i + ',' + j; if (key in memo) return memo[key];
      if (a[i - 1] === b[j - 1]) return f(i - 1, j - 1);
      return (memo[key] = 1 + Math.min(f(i - 1, j), f(i, j - 1), f(i - 1, j - 1))); }
    export const run = () => f(a.length, b.length);`],
  ['a copy of a graph with circles, stored before it is filled', 3, `const nodes = [0, 1, 2].map((id) => ({ id, next: [] }));
    for (const node of nodes) node.next.push(...nodes.filter((other) => other !== node));
    const copies = new Map();
    function f(node) { if (copies.has(node)) return copies.get(node);
      const copy = { id: node.id, next: [] }; copies.set(node, copy);
      for (const other of node.next) copy.next.push(f(other));
      return copy; }
    export const run = () => f(nodes[0]).next.length + 1;`],
  ['a table for each node of a tree', 15, `
    function size(node) { const children = [node * 2, node * 2 + 1].filter((n) => n < 16), memo = {};
      function f(i) { if (i in memo) return memo[i]; return (memo[i] = i === children.length ? 1 : size(children[i]) + f(i + 1)); }
      return f(0); }
    export const run = () => size(1);`],
])('no finding for a hand-written table with %s', (_, expected, source) => {
  const { result, found, summary } = analyzeProgram(source);
  expect([result, summary.some(({ misses }) => misses > 2)]).toEqual([expected, true]);
  expect(found).toEqual([]);
});
