import { describe, expect, test } from 'vitest';
import { CHILDREN_MISSING, getCallTree, REPEATED } from '../../analysis/calls/index.js';
import { calls } from '../../trace/index.js';
import { getTraceContent } from '../../trace/trace.js';
import { runSource, runTransformed, transformSource } from '../fixtures/run-transformed.js';

const ALL = { watchesRecursions: true };

function findWatchedNames(source, options = ALL) {
  const { code } = transformSource(source, options);
  return Array.from(code.matchAll(/createRecursionSite\(\{"metadata":\{"name":"(.*?)"/g), ([, name]) => name);
}

function listCalls(program, name) {
  return Array.from(
    calls(program.stop(), name),
    ({ depth, label, value }) => `${' '.repeat(depth)}${label} ${value}`,
  );
}

describe('which functions are watched', () => {
  test.each([
    [
      'function f(n) { return g(n); } function g(n) { return n && f(n - 1); } function main() { f(1); }',
      'f g',
    ],
    ['const f = (t) => t.children.map(f);', 'f'],
    ['const f = (t) => t.children.forEach((c) => f(c));', 'f'],
    ['A.prototype.f = function (n) { return n && this.f(n - 1); };', 'f'],
    ['const o = { f(n) { return n && o.f(n - 1); } };', 'f'],
    ['function f(n) { return n && f.call(this, n - 1); }', 'f'],
    ['class N { size() { return 1 + (this.next?.size() ?? 0); } }', 'size'],
    ['function f(n) { return n && f(n - 1); } // lru-lens-ignore\nfunction g() { g(); }', 'f'],
    ['function tick() { setTimeout(() => tick(), 1); requestAnimationFrame(tick); }', ''],
    ['class S { save() { this.db.save(); } push(x) { if (x) this.items.push(x); } }', ''],
    ['class S extends T { f(n) { if (n) super.f(n); } }', ''],
    ['function f(f) { return f(); }', ''],
    ['let f = (n) => n && f(n - 1); f = wrap(f);', ''],
    ['class A { constructor() { this.f = wrap(this.f); } f(n) { return n && this.f(n - 1); } }', ''],
    ['const m = {}; function f(n) { return (m[n] ??= g(n)); } function g(n) { return n && f(n - 1); }', ''],
    ['function* f(n) { if (n) yield* f(n - 1); }', ''],
  ])('%s: %j', (source, expected) => {
    expect(findWatchedNames(source).join(' ')).toBe(expected);
  });

  test('elsewhere a directive selects a recursion, with its partners, and causes no warning', () => {
    const source = `function other() { other(); }
      // lru-lens-watch
      function f(n) { return g(n); }
      function g(n) { return n && f(n - 1); }`;
    expect(findWatchedNames(source, {})).toEqual(['f', 'g']);
    expect(transformSource(source).warnings).toEqual([]);
    expect(findWatchedNames(source, { ...ALL, dependency: 'package' })).toEqual([]);
  });

  test('a directive on a generator gets a warning', () => {
    const { warnings } = transformSource('// lru-lens-watch\nfunction* f(n) { if (n) yield* f(n - 1); }');
    expect(warnings.map(({ message }) => message)).toEqual(['f cannot be watched: it is a generator.']);
  });
});

test('a mutual recursion is one call tree', () => {
  const program = runTransformed(
    'const even = (n) => n === 0 || odd(n - 1); const odd = (n) => n !== 0 && even(n - 1); even(2);',
    ALL,
  );
  expect(listCalls(program, 'even')).toEqual(['even(2) true', ' odd(1) true', '  even(0) true']);
});

test('a call after an await has its true parent', async () => {
  const program = runTransformed(
    'async function sum(n) { await 0; return n && n + (await sum(n - 1)); } exports.result = sum(2);',
    ALL,
  );
  await program.exports.result;
  expect(listCalls(program, 'sum')).toEqual(['sum(2) 3', ' sum(1) 1', '  sum(0) 0']);
});

test('a method that calls its namesake on another object is listed only once it has recursed', () => {
  const program = runTransformed(
    `class Item { measure(k) { return this.next ? 1 + this.next.measure(k + 1) : 1; } }
     class Pool { close() { if (this.db) this.db.close(); } }
     Object.assign(new Pool(), { db: { close() {} } }).close();
     Object.assign(new Item(), { next: new Item() }).measure(0);`,
    ALL,
  );
  expect(listCalls(program, 'measure')).toEqual(['measure(0) 2', ' measure(1) 1']);
  const names = getTraceContent(program.stop())
    .timeline.caches.values()
    .map(({ name }) => name);
  expect([...names]).not.toContain('close');
});

test('a busy helper leaves the call tree of a memoized caller complete, and its own marked as partial', () => {
  const program = runTransformed(
    `function slow(n) { return n < 2 ? n : slow(n - 1) + slow(n - 2); }
     const memo = {}; function outer(n) { return (memo[n] ??= slow(22) + (n && outer(n - 1))); } outer(2);`,
    ALL,
  );
  expect(listCalls(program, 'outer').filter((row) => row.includes('outer'))).toEqual([
    'outer(2) 53133',
    ' outer(1) 35422',
    '  outer(0) 17711',
  ]);
  const { timeline } = getTraceContent(program.stop());
  const tree = getCallTree(timeline, [...timeline.caches.values()][0].source.id);
  tree.update();
  expect([0, 1].map((call) => tree.getFlags(call) & CHILDREN_MISSING)).toEqual([0, CHILDREN_MISSING]);
  // Row 22 is the first slow(1), row 23 the first slow(0), and row 24 the second slow(1).
  expect([22, 23, 24].map((call) => tree.getFlags(call) & REPEATED)).toEqual([0, 0, REPEATED]);
});

test.each([
  'const f = (n) => { try { if (n === 0) throw new Error("x"); return f(n - 1); } finally { log.push(n); } }; try { f(3); } catch (e) { log.push(e.message); }',
  'function f(n, ...rest) { log.push(arguments.length); return n ? f(n - 1, n, ...rest) : rest; } log.push(f(3));',
  'const p = new Proxy([1, 2], { get(t, k) { log.push(k); return t[k]; } }); const f = (a, n) => (n ? f(a.slice(), n - 1) && f(p, n - 1) : p); f(p, 3);',
  'const o = { get x() { log.push("get"); return 1; } }; const f = (n) => (n ? f(n - 1) && f(n - 1) : o); f(4);',
  'function f(n) { return n ? f(n - 1) + 1 : 0; } log.push(new Function("return " + f)()(3));',
  'function f(n) { return 1 + f(n + 1); } try { f(0); } catch (e) { log.push(e.name); }',
])('the program behaves as it does unwatched: %s', (statements) => {
  const source = `const log = exports.log = []; ${statements}`;
  const program = runTransformed(source, ALL);
  expect(program.changed).toBe(true);
  expect(program.exports.log).toEqual(runSource(source).log);
});
