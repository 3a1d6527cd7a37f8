import { describe, expect, test, vi } from 'vitest';
import { retainTableFunctions } from '../../../capture/index.js';
import { Verifier } from '../../../devtools/commands/verify/verifier.js';
import { findings, stateAt } from '../../../trace/index.js';
import { transformSource } from '../../fixtures/run-transformed.js';
import { CALLER_SHAPES, FIELD_SHAPES, SHAPE_LOOKALIKES, SHAPES } from '../fixtures/shapes.js';
import { countProgram, findRegisteredTable, runLogged, watchProgram } from '../fixtures/watch-program.js';

retainTableFunctions();

const listFindings = (watched) => findings(watched.stop()).filter(({ cache }) => cache === watched.name);
const listEntries = (watched) =>
  stateAt(watched.stop(), watched.name).entries.map(
    ({ label, value }) => `${label.replace(watched.name, '')}=${value}`,
  );
/** The logging copy prints an array without brackets. */
const normalizeCall = (line) => line.replace(/\(\d+\) \[|[[\]]/g, '').replaceAll(', ', ',');

async function verify(table) {
  const { report } = new Verifier(table, null, 10_000);
  await vi.waitUntil(() => report.state !== 'running', { interval: 2, timeout: 20_000 });
  return report;
}

describe.each(Object.entries({ ...SHAPES, ...FIELD_SHAPES }))('%s', (title, source) => {
  const logged = runLogged(source);

  test('the result, counts and calls equal a logging copy, and there is no finding', () => {
    const watched = watchProgram(source);
    expect(logged.counts.hits).toBeGreaterThan(0);
    expect([watched.exports.result, watched.counts()]).toEqual([logged.result, logged.counts]);
    if (title in SHAPES) expect(watched.calls().map(normalizeCall)).toEqual(logged.calls.map(normalizeCall));
    expect([listFindings(watched), watched.stop().warnings]).toEqual([[], []]);
    expect(countProgram(source).counts()).toEqual(logged.counts);
  });

  test('a deleted entry is computed again, and a restored table hits', () => {
    const { exports, name } = watchProgram(source);
    const table = findRegisteredTable(name);
    const expected = structuredClone(exports.run());
    const [entries, info] = [table.list(), table.info()];
    table.clear();
    expect([exports.run(), table.misses > 3]).toEqual([expected, true]);
    table.restore(entries, info);
    expect([exports.run(), table.hits, table.misses]).toEqual([expected, info.hits + 1, info.misses]);
    table.deleteEntry(title in SHAPES ? 9 : entries[0].key);
    expect([exports.run(), table.misses]).toEqual([expected, info.misses + 1]);
  });

  test('Verify finds no difference, and leaves the table as it was', async () => {
    const watched = watchProgram(source);
    const table = findRegisteredTable(watched.name);
    await undefined;
    const misses = table.misses;
    if (table.spec.noRerunReason) expect(title).toMatch(/length of the table|filled in place/);
    else
      expect(await verify(table)).toMatchObject({
        state: 'done',
        differing: 0,
        skipped: 0,
        uncached: expect.not.objectContaining({ difference: expect.anything() }),
      });
    watched.exports.run();
    expect([table.misses, listFindings(watched)]).toEqual([misses, []]);
  });
});

describe('entries', () => {
  test.each([
    ['a visited array, marked last', '(9)=34'],
    ['a typed visited array, marked first, and a sum', '(9)=34'],
    ['a Set of failed states', '(9)=false'],
    ['a mark for each of two results', '(8)=true'],
    ['the length of the table, and push', '(9)=34'],
    ['a container that is stored, then filled', '(9)=(2) [3, 3]'],
  ])('%s lists its results', (title, entry) => {
    expect(listEntries(watchProgram(SHAPES[title])).map(normalizeCall)).toContain(normalizeCall(entry));
  });

  test('an edit writes both the result and its mark', () => {
    const { name, exports } = watchProgram(SHAPES['a visited Set and a Map']);
    const table = findRegisteredTable(name);
    table.clear();
    table.write(8, 100);
    expect(exports.run()).toBe(113);
  });

  test('an edit of a marked constant chooses its mark, and rejects a value that has none', () => {
    const { name, exports } = watchProgram(SHAPES['a mark for each of two results']);
    const table = findRegisteredTable(name);
    table.write(9, true);
    expect(exports.run()).toBe(true);
    expect(() => table.write(9, 5)).toThrow('an entry must be true or false');
  });

  test('a deletion from a table that is tested by length drops the later entries too', () => {
    const watched = watchProgram(SHAPES['the length of the table']);
    findRegisteredTable(watched.name).deleteEntry(4);
    expect(listEntries(watched).sort()).toEqual(['(2)=1', '(3)=2']);
  });

  test('Verify finds an entry that a separate visited table keeps stale', async () => {
    const watched = watchProgram(`let base = 1; const dp = [], done = [];
      function F(n) { if (n < 2) return base; if (done[n]) return dp[n]; done[n] = true; return dp[n] = F(n - 1) + F(n - 2); }
      F(6); base = 2;`);
    const report = await verify(findRegisteredTable(watched.name));
    expect([report.checked, report.differing]).toEqual([5, 2]);
  });

  test('a partner’s store of a falsy result is seen', () => {
    const watched = watchProgram(`const dp = [];
      function F(n) { if (n < 2) return 0; if (dp[n]) return dp[n]; return split(n); }
      function split(n) { return dp[n] = F(n - 1) + F(n - 2); } F(9);`);
    expect(listFindings(watched).map(({ kind }) => kind)).toEqual(['falsy-result']);
  });
});

describe('the callers make the lookups', () => {
  test.each(Object.entries(CALLER_SHAPES))('%s', (_, source) => {
    const watched = watchProgram(source);
    expect([watched.exports.result, watched.counts()]).toEqual([34, { hits: 7, misses: 9 }]);
    const calls = watched.calls().map((line) => line.replace(/"#(\d)"/, '$1'));
    expect([...calls.slice(1, 3), calls.at(-1)]).toEqual([
      '  F(8) miss 21',
      '    F(7) miss 13',
      '  F(7) hit 13',
    ]);
    expect([listFindings(watched), watched.stop().warnings]).toEqual([[], []]);
    expect(countProgram(source).counts()).toEqual({ hits: 7, misses: 9 });
  });

  test('a skipped failed state is a hit, and can be deleted', () => {
    const watched = watchProgram(`const dead = [];
      function F(left) { if (left === 0) return true;
        for (const step of [2, 4]) { if (left < step || dead[left - step] === true) continue; if (F(left - step)) return true; dead[left - step] = true; }
        return false; }
      exports.run = () => F(7); F(7);`);
    findRegisteredTable(watched.name).deleteEntry(5);
    watched.exports.run();
    expect(watched.calls()).toEqual([
      ...['F(7) base false', '  F(5) miss false', '    F(3) miss false', '      F(1) miss false'],
      ...['    F(1) hit false', '  F(3) hit false'],
      ...[
        'F(7) base false',
        '  F(5) miss false',
        '    F(3) hit false',
        '    F(1) hit false',
        '  F(3) hit false',
      ],
    ]);
  });

  test('a loop outside the function makes lookups too', () => {
    const watched = watchProgram(`function main() { const depth = [];
      function F(n) { return n === 0 ? 1 : 1 + (depth[n - 1] ??= F(n - 1)); }
      for (const n of [2, 1, 3]) depth[n] ??= F(n); } main();`);
    const puts = [...watched.stop().events].filter(
      ({ cache, kind }) => cache === watched.name && kind === 'put',
    );
    expect([watched.counts(), puts.length]).toEqual([{ hits: 2, misses: 4 }, 4]);
    expect(listEntries(watched).sort()).toEqual(['(0)=1', '(1)=2', '(2)=3', '(3)=4']);
  });
});

test.each(Object.entries(SHAPE_LOOKALIKES))('%s is left alone', (_, source) => {
  expect(transformSource(source)).toMatchObject({ changed: false, warnings: [] });
});

test.each([
  [
    'an in-progress mark that a result replaces',
    'memo.set(n, 0); const r = F(n - 1) + F(n - 2); memo.delete(n); memo.set(n, r); return r;',
  ],
  [
    'a deletion after an error',
    'const r = []; memo.set(n, r); try { r.push(F(n - 1), F(n - 2)); } catch (e) { memo.delete(n); throw e; } return r;',
  ],
])('%s is no backtracking', (_, miss) => {
  const watched = watchProgram(
    `const memo = new Map(); function F(n) { if (n < 2) return n; if (memo.has(n)) return memo.get(n); ${miss} } F(6);`,
  );
  expect(watched.counts()).toEqual({ hits: 3, misses: 5 });
});

test('a table of marks may also mark the calls that are running', () => {
  const watched = watchProgram(`const next = [[1, 2], [2], [], [4], [3]], state = {};
    function F(n) { if (state[n] === 'open') return false; if (state[n] === 'safe') return true;
      state[n] = 'open'; for (const m of next[n]) if (!F(m)) return false; state[n] = 'safe'; return true; }
    exports.result = [0, 3, 4].map((n) => F(n));`);
  expect([watched.exports.result, watched.counts()]).toEqual([[true, false, false], { hits: 3, misses: 5 }]);
  expect(listEntries(watched).sort()).toEqual(['(0)=true', '(1)=true', '(2)=true', '(3)=false', '(4)=false']);
});

test('a table that is read with a negative index is only counted', () => {
  const watched = watchProgram(`const dp = [-1, -1, 7];
    function F(n) { if (dp.at(n) !== -1) return dp.at(n); return dp[n] = F(n - 1) + 1; } exports.result = F(1);`);
  expect([watched.exports.result, watched.counts(), listFindings(watched)]).toEqual([
    9,
    { hits: 1, misses: 2 },
    [],
  ]);
  expect(findRegisteredTable(watched.name).counted).toBe(true);
});

test('a backtracking table does not hide the memo after it', () => {
  const watched = watchProgram(`const path = new Map(), memo = {};
    function F(n) { if (n < 2) return n; if (path.has(n)) return path.get(n); if (n in memo) return memo[n];
      path.set(n, n); memo[n] = F(n - 1) + F(n - 2); path.delete(n); return memo[n]; } F(6);`);
  expect(watched.counts()).toEqual({ hits: 3, misses: 5 });
});

describe('await using', () => {
  const createProgram = (body) => `const memo = new Map(), steps = [];
    const open = (n) => ({ async [Symbol.asyncDispose]() { steps.push('closing ' + n); await null; steps.push('closed ' + n); } });
    async function F(n) { if (memo.has(n)) return memo.get(n); ${body} }
    exports.result = Promise.all([F(1), F(2), Promise.resolve().then(() => steps.push('tick'))].map((p) => p.catch(String)))
      .then(async (values) => [values, await F(1).catch(String), steps]);`;

  test.each([
    ['in the body', 'await using file = open(n); const value = n * 2; memo.set(n, value); return value;'],
    ['at the end of a block', 'memo.set(n, n * 2); { await using file = open(n) } return n * 2;'],
    ['in a loop’s head', 'for (await using file of [open(n)]) memo.set(n, n * 2); return n * 2;'],
  ])('%s keeps the order of disposals, and concurrent calls stay separate', async (_, body) => {
    const watched = watchProgram(createProgram(body));
    expect(await watched.exports.result).toEqual(await runLogged(createProgram(body)).result);
    expect(watched.calls().map((line) => line.replace(/hit.*/, 'hit'))).toEqual([
      'F(1) miss 2',
      'F(2) miss 4',
      'F(1) hit',
    ]);
  });

  test('a function that is hoisted above the declaration prevents instrumentation', () => {
    const body =
      'const value = double(); await using file = open(n); function double() { return n * 2; } memo.set(n, value); return value;';
    expect(transformSource(createProgram(body)).code).not.toContain('createTableSite');
  });
});
