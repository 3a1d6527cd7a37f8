import { expect, test } from 'vitest';
import { runSource, transformSource } from '../fixtures/run-transformed.js';
import { countProgram, watchProgram } from './fixtures/watch-program.js';

const MEMOS = {
  'a recursion': [
    `const memo = new Map();
    function F(n) { return n < 2 ? n : memo.getOrInsertComputed(n, () => F(n - 1) + F(n - 2)); }
    exports.result = F(20);`,
    { hits: 17, misses: 19 },
  ],
  'a WeakMap, and a callback that takes the key': [
    `const sizes = new WeakMap();
    const F = (object) => sizes.getOrInsertComputed(object, (key) => Object.keys(key).length);
    const row = { a: 1 };
    exports.result = [F(row), F(row), F({})];`,
    { hits: 1, misses: 2 },
  ],
  'a named callback whose result is used in place': [
    `const widths = new Map(), measure = (text) => text.length;
    function F(text, line) { const width = widths.getOrInsertComputed(text, measure); line.width += width; }
    exports.result = { width: 0 };
    for (const text of ['a', 'bb', 'a', 'a']) F(text, exports.result);`,
    { hits: 2, misses: 2 },
  ],
  'a Map of rows': [
    `const memo = new Map();
    function F(i, j) {
      if (!i || !j) return 1;
      return memo.getOrInsertComputed(i, () => new Map()).getOrInsertComputed(j, () => { return F(i - 1, j) + F(i, j - 1); });
    }
    exports.result = F(3, 3);`,
    { hits: 4, misses: 9 },
  ],
  'a stored undefined': [
    `const memo = new Map(), find = () => undefined;
    const F = (id) => memo.getOrInsertComputed(id, () => find(id));
    exports.result = [F(1), F(1)];`,
    { hits: 1, misses: 1 },
  ],
  getOrInsert: [
    `const interned = new Map();
    const F = (name) => interned.getOrInsert(name, Object.freeze({ name }));
    exports.result = F('a') === F('a');`,
    { hits: 1, misses: 1 },
  ],
};

test.each(Object.entries(MEMOS))('%s is counted, watched or not', (_, [source, counts]) => {
  for (const run of [watchProgram, countProgram]) {
    const program = run(source);
    expect(program.exports.result).toEqual(runSource(source).result);
    expect(program.counts()).toEqual(counts);
  }
});

test('the calls in a callback are nested under the call that missed', () => {
  const program = watchProgram(MEMOS['a recursion'][0].replace('F(20)', '[F(3), F(3)]'));
  expect(program.calls()).toEqual([
    'F(3) miss 2',
    '  F(2) miss 1',
    '    F(1) base 1',
    '    F(0) base 0',
    '  F(1) base 1',
    'F(3) hit 2',
  ]);
});

test('the methods of a subclass are not called more often', () => {
  const { exports } = watchProgram(`exports.log = [];
    const memo = new (class extends Map { has(key) { exports.log.push(key); return super.has(key); } })();
    const F = (n) => memo.getOrInsertComputed(n, () => Math.sqrt(n));
    exports.result = [F(4), F(4)];`);
  expect(exports).toEqual({ log: [], result: [2, 2] });
});

test.each([
  'function add(name, row) { groups.getOrInsertComputed(name, () => []).push(row); }',
  'function getGroup(name) { return groups.getOrInsert(name, new Set()); }',
  'function count(word) { counts.set(word, counts.getOrInsert(word, 0) + 1); }',
  'function getId(name) { return ids.getOrInsert(name, ids.size); }',
])('`%s` is no memo', (source) => {
  expect(transformSource(source).changed).toBe(false);
});

test('a table is found in a dependency of any size', () => {
  const filler =
    'exports.f = function (list, i) { if (!list[i]) list[i] = i * i; return list[i]; };\n'.repeat(3000);
  const program = watchProgram(
    `${filler}const widthCache = {};
    function F(text) { return (widthCache[text] ??= text.length * 7); }
    F('a'); F('a');`,
    { dependency: 'a-bundle' },
  );
  expect(program.counts()).toEqual({ hits: 1, misses: 1 });
  expect(program.code.match(/createTableSite/g)).toHaveLength(1);
});
