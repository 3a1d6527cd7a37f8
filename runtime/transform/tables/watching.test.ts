import { describe, expect, test, vi } from 'vitest';
import { explainMiss, KeyHistory } from '../../analysis/history/index.js';
import { collectUntil } from '../../cache/fixtures/collect.js';
import { createTableSite } from '../../capture/index.js';
import { createCommandDriver } from '../../devtools/commands/fixtures/command-driver.js';
import { getTraceTimeline } from '../../trace/fixtures/trace-timeline.js';
import { calls, parseTrace, predictHits, serializeTrace, stateAt, summarize } from '../../trace/index.js';
import { findRegisteredTable, watchProgram } from './fixtures/watch-program.js';

const fib = (table, lookup = 'memo[n] !== -1') => `const memo = ${table};
  function F(n) { if (n < 2) return n; if (${lookup}) return memo[n]; return memo[n] = F(n - 1) + F(n - 2); }
  Object.assign(exports, { memo, run: F });`;
const ARRAY = fib('Array(12).fill(-1)');

/** The entries that the events lead to, as `key=value`. */
function getEntries(watched, index = undefined) {
  const trace = watched.stop();
  const { entries, pinned } = stateAt(trace, watched.name, index ?? trace.events.length);
  return [...entries, ...pinned]
    .map(({ label, value }) => `${label}=${value}`.replace(watched.name, ''))
    .sort();
}

describe('entries', () => {
  test('seeds are entries and sentinels are not', () => {
    const watched = watchProgram(`${fib('[-1, -1, -1, 2, -1, -1, -1, 13]')} F(4);`);
    expect(getEntries(watched)).toEqual(['(2)=1', '(3)=2', '(4)=3', '(7)=13']);
    expect(stateAt(watched.stop(), watched.name).pinned).toHaveLength(2);
  });

  test('what other code writes and resets is followed', () => {
    const watched = watchProgram(`${ARRAY} F(5); memo.fill(-1, 4); memo[2] = 9; memo[11] = 7;`);
    expect(getEntries(watched)).toEqual(['(11)=7', '(2)=9', '(3)=2']);
    expect(stateAt(watched.stop(), watched.name).pinned).toEqual([]);
  });

  test('a reset is seen before the next outermost call goes on', () => {
    const watched = watchProgram(`${ARRAY} F(6); memo.fill(-1); F(2);`);
    const lastMiss = [...watched.stop().events].findLastIndex(({ kind }) => kind === 'miss');
    expect(getEntries(watched, lastMiss)).toEqual([]);
  });

  test('a typed array’s entry is what the array kept', () => {
    const watched = watchProgram(
      'const m = new Uint8Array(3); const F = (n) => m[n] || (m[n] = n * 300); F(1);',
    );
    expect(getEntries(watched)).toEqual(['(1)=44']);
  });

  test('an entry that a hand-written LRU moves keeps its hits', () => {
    const watched = watchProgram(`const m = new Map(); function F(k) {
      if (m.has(k)) { const kept = m.get(k); m.delete(k); m.set(k, kept); return kept; }
      m.set(k, k * 2); if (m.size > 2) m.delete(m.keys().next().value); return k * 2; } [1, 2, 1, 1, 3].forEach((k) => F(k));`);
    expect(stateAt(watched.stop(), watched.name).entries).toMatchObject([
      { value: 6, hits: 0 },
      { value: 2, hits: 2 },
    ]);
  });

  test.each([
    ['outside its array', 'Array(10).fill(-1)', 'm[k] !== -1', '10', 'undefined'],
    ['outside its typed array', 'new Int32Array(10).fill(-1)', 'm[k] !== -1', '10', 'undefined'],
    ['that is inherited', 'Object.create({ size: 7 })', 'k in m', '"size"', '7'],
  ])('a hit on a cell %s has no put or delete, in a file too', async (_, table, condition, key, value) => {
    const watched = watchProgram(
      `const m = ${table}; function F(k) { if (${condition}) return m[k]; return m[k] = String(k).length; } F(${key});`,
    );
    const trace = await parseTrace(serializeTrace(watched.stop()));
    const kinds = [...trace.events].filter(({ cache }) => cache === watched.name).map(({ kind }) => kind);
    expect([kinds.filter((kind) => /hit|put|delete/.test(kind)), trace.warnings]).toEqual([['hit'], []]);
    expect([...calls(trace, watched.name)]).toMatchObject([{ outcome: 'hit', value }]);
  });

  test('an inherited property is a hit, and no entry', () => {
    const watched = watchProgram(
      "const m = {}; const F = (k) => (k in m ? m[k] : (m[k] = k + 1)); F('a'); F('toString');",
    );
    expect(watched.counts()).toEqual({ hits: 1, misses: 1 });
    expect(getEntries(watched)).toEqual(['("a")="a1"']);
  });
});

describe('edits', () => {
  test('they write to the real table, and undo takes them back', () => {
    const watched = watchProgram(`${ARRAY} F(5);`);
    const { memo, run: call } = watched.exports;
    const { run, set } = createCommandDriver(findRegisteredTable(watched.name));
    set(5, '100');
    expect(call(6)).toBe(103);
    run('delete', { keys: [3] });
    expect(memo.slice(2, 5)).toEqual([1, -1, 3]);
    run('undo');
    expect(memo[3]).toBe(2);
    run('add', { keyText: '9', text: '-5' });
    expect(call(9)).toBe(-5);
    run('clear');
    expect(memo).toEqual(Array(12).fill(-1));
    run('undo');
    expect(memo.slice(2, 10)).toEqual([1, 2, 3, 100, 103, -1, -1, -5]);
  });

  test('a cell with two indexes is deleted by its id', () => {
    const watched = watchProgram(`const m = exports.m = [[0, 0], [0, 0]];
      const F = (i, j) => m[i][j] || (m[i][j] = i + j); F(1, 1); F(0, 1);`);
    const { run, replayed } = createCommandDriver(findRegisteredTable(watched.name));
    run('delete', { keys: [replayed().entries[1].key] });
    expect(watched.exports.m.flat()).toEqual([0, 1, 0, 0]);
  });

  test('recompute calls the function again, and leaves the cell as it was', () => {
    const watched =
      watchProgram(`function F(memo, i, j) { const key = i + ':' + j; if (memo.has(key)) return memo.get(key);
      memo.set(key, i * j); return i * j; } exports.memo = new Map(); F(exports.memo, 3, 4); exports.memo.set('3:4', 0);`);
    const table = findRegisteredTable(watched.name);
    table.sync(100);
    expect(table.recompute(table.list()[0].key)).toBe(12);
    expect([...watched.exports.memo]).toEqual([['3:4', 0]]);
    expect(watched.counts()).toEqual({ hits: 0, misses: 1 });
  });

  test('calls that are made in isolation leave no count and no cell', () => {
    const watched = watchProgram(`${ARRAY} F(3);`);
    const end = findRegisteredTable(watched.name).isolate();
    expect(watched.exports.run(6)).toBe(8);
    end();
    expect(watched.exports.memo.slice(2, 7)).toEqual([1, 2, -1, -1, -1]);
    expect(watched.counts()).toEqual({ hits: 0, misses: 2 });
  });
});

describe('counts alone', () => {
  const LOOP = 'for (let i = 0; i < 110000; i++) F(5);';

  test('a hot table is counted exactly, and its entries are unknown', { timeout: 60_000 }, () => {
    const watched = watchProgram(ARRAY + LOOP);
    expect(watched.counts()).toEqual({ hits: 110_001, misses: 4 });
    expect(watched.calls()).toHaveLength(100_000);
    expect(findRegisteredTable(watched.name).counted).toBe(true);
  });

  test('a table for every call makes a bounded number of caches, and the same totals', () => {
    const watched = watchProgram(
      'function F(n, memo = {}) { if (n < 2) return n; return memo[n] ??= F(n - 1) + F(n - 2); } F(15);',
    );
    expect(watched.counts()).toEqual({ hits: 0, misses: 986 });
    expect(watched.stop().caches.filter(({ name }) => name === watched.name)).toHaveLength(51);
  });

  test('a hot table is watched again, as a new cache, once it has cooled', async () => {
    const sites = [];
    const recordSite = (spec) => sites[sites.push(createTableSite(spec)) - 1];
    const watched = watchProgram(`${ARRAY} F(3);`, {
      modules: { 'lru-lens/instrument': { createTableSite: recordSite } },
    });
    const runAfter = async (milliseconds, n) => {
      await new Promise((resolve) => setImmediate(resolve));
      const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + milliseconds);
      watched.exports.run(n);
      clock.mockRestore();
    };
    while (sites[0].enter());
    watched.exports.run(4);
    await runAfter(0, 5);
    await runAfter(6000, 6);
    expect(watched.counts()).toEqual({ hits: 6, misses: 5 });
    expect(findRegisteredTable(watched.name).info()).toMatchObject({ hits: 2, misses: 1 });
    expect(
      findRegisteredTable(watched.name)
        .list()
        .map(({ value }) => value)
        .sort(),
    ).toEqual([1, 2, 3, 5, 8]);
  });

  test('a Map whose class reads it in its own way is counted, and reports why it has no calls', () => {
    const watched = watchProgram(`const m = new (class extends Map { get(k) { return super.get(k); } })();
      function F(k) { if (!m.has(k)) m.set(k, String(k)); return m.get(k); } F(1); F(1);`);
    expect(watched.counts()).toEqual({ hits: 1, misses: 1 });
    expect(() => calls(watched.stop(), watched.name)).toThrow(/class of its own/);
  });
});

describe('a WeakMap', () => {
  const source = `const m = exports.m = new WeakMap();
    function F(node) { if (!m.has(node)) m.set(node, { node, depth: node.up ? F(node.up).depth + 1 : 0 }); return m.get(node); }
    exports.run = F;`;

  test('has entries and calls, and takes edits', () => {
    const watched = watchProgram(source);
    const { m, run: call } = watched.exports;
    const root = {};
    const leaf = { up: root };
    call(leaf);
    call(root);
    const { run, replayed } = createCommandDriver(findRegisteredTable(watched.name));
    expect(replayed().entries.map(({ hits }) => hits)).toEqual([0, 1]);
    run('delete', { keys: [replayed().entries[0].key] });
    expect([m.has(leaf), m.has(root)]).toEqual([false, true]);
    run('undo');
    expect(m.get(leaf).depth).toBe(1);
    expect(watched.calls().map((row) => row.match(/^ *|miss|hit/g).join(''))).toEqual([
      'miss',
      '  miss',
      'hit',
    ]);
  });

  test('keeps no key alive, also through a result that refers to it', async () => {
    const watched = watchProgram(source);
    const kept = {};
    const ref = new WeakRef(watched.exports.run({ up: kept }).node);
    expect(await collectUntil(() => ref.deref() === undefined)).toBe(true);
    expect(getEntries(watched)).toEqual(['({})={node: {}, depth: 0}']);
    expect(watched.exports.m.has(kept)).toBe(true);
  });

  test('may hold rows', () => {
    const watched = watchProgram(`const m = new WeakMap(), a = exports.a = { id: 1 };
      function F(o, k) { if (!m.has(o)) m.set(o, {}); const row = m.get(o); return row[k] ??= o.id + k; } F(a, 'x'); F(a, 'y'); F(a, 'x');`);
    expect(watched.counts()).toEqual({ hits: 1, misses: 2 });
    expect(getEntries(watched)).toEqual(['({id: 1}, "x")="1x"', '({id: 1}, "y")="1y"']);
  });
});

test('a miss on a stored 0 is explained as one, and a base case is no part of an entry’s history', () => {
  const watched =
    watchProgram(`const m = {}; let skip; function F(n) { if (skip) throw 1; return m[n] || (m[n] = n * 0); }
    F(1); skip = true; try { F(1); } catch {} skip = false; F(1);`);
  const timeline = getTraceTimeline(watched.stop());
  const { id } = watched.stop().caches.find(({ name }) => name === watched.name);
  const history = new KeyHistory(timeline, id, 1).update();
  expect(history.steps.map(({ type }) => type)).toEqual(['miss', 'put', 'miss', 'put']);
  expect(explainMiss(history, history.steps[2].index).type).toBe('passed-over');
});

test('functions that call each other share one call tree', () => {
  const watched = watchProgram(`const evens = [], odds = new Map();
    const F = (n) => evens[n] ??= n === 0 || other(n - 1);
    function other(n) { if (!odds.has(n)) odds.set(n, n !== 0 && F(n - 1)); return odds.get(n); } F(2); F(4);`);
  expect(watched.calls().slice(3)).toEqual(['F(4) miss true', '  other(3) miss true', '    F(2) hit true']);
  expect(summarize(watched.stop()).find(({ name }) => name === 'other')).toMatchObject({
    library: 'hand-written',
    misses: 2,
  });
});

test('sizing gives the counts of a real LRU cache of each size, past base cases and calls that do not look or store', () => {
  const body = `function F(n) { if (n < 2) return n; if (n % 5 === 0) return F(n - 1) + F(n - 3);
    if (memo.has(n)) return memo.get(n); const r = F(n - 1) + F(n - 2) + F(n >> 1); if (n !== 7) memo.set(n, r); return r; } F(13);`;
  const watched = watchProgram(`const memo = new Map(); ${body}`);
  for (const size of [1, 2, 3, 5, 20]) {
    const kept = new Map();
    const counts = { hits: 0, misses: 0 };
    const set = (key, value) => {
      kept.delete(key);
      if (kept.set(key, value).size > size) kept.delete(kept.keys().next().value);
      return value;
    };
    const has = (key) => counts[kept.has(key) ? 'hits' : 'misses']++ >= 0 && kept.has(key);
    new Function('memo', body)({ has, set, get: (key) => set(key, kept.get(key)) });
    expect(predictHits(watched.stop(), watched.name, [size])[0]).toMatchObject({
      ...counts,
      accuracy: 'exact',
    });
  }
});
