import fastMemoize from 'fast-memoize';
import lodashMemoize from 'lodash/memoize.js';
import memoizeOne from 'memoize-one';
import { describe, expect, test, vi } from 'vitest';
import { observeMemoizer } from '../../../adapters/index.js';
import { getRegisteredCaches } from '../../../cache/fixtures/registered-caches.js';
import { targets } from '../../../cache/registry.js';
import { getTarget } from '../../../capture/get-target.js';
import { retainTableFunctions } from '../../../capture/index.js';
import { memoize } from '../../../index.js';
import { recordTrace } from '../../../trace/index.js';
import { runTransformed } from '../../../transform/fixtures/run-transformed.js';
import { Verifier } from './verifier.js';

retainTableFunctions();

async function verify(cache, milliseconds = 20_000) {
  const target = getTarget(targets.get(cache) ?? cache);
  const getState = () => [
    target.info(),
    target.list().map(({ value, hits }) => structuredClone([value, hits])),
  ];
  const { report } = new Verifier(target, null, milliseconds);
  const before = getState();
  await vi.waitUntil(() => report.state !== 'running', { interval: 2, timeout: 30_000 });
  expect([report.state, getState()]).toEqual(['done', before]);
  return report;
}

/** Runs a program that exports `main` and `memo`, and verifies the first table that it uses. */
async function verifyProgram(source, milliseconds) {
  const recording = recordTrace();
  const { main, memo } = runTransformed(source).exports;
  const known = new Set(getRegisteredCaches());
  main();
  await undefined;
  const table = getRegisteredCaches().find((cache) => !known.has(cache));
  const listContent = () => structuredClone([memo, memo instanceof Map ? [...memo] : Object.keys(memo)]);
  const before = listContent();
  const report = await verify(table, milliseconds);
  expect(listContent()).toStrictEqual(before);
  recording.stop();
  return report;
}

const createTollProgram = (length, reset = '') => `
  export const memo = Array(100).fill(-1);
  function cheapest(tolls) {
    ${reset}
    const from = (i) => {
      if (i >= tolls.length) return 0;
      if (memo[i] !== -1) return memo[i];
      return (memo[i] = tolls[i] + Math.min(from(i + 1), from(i + 2)));
    };
    return from(0);
  }
  export const main = () => [1, 50].map((toll) => cheapest(Array(${length}).fill(toll)));`;

describe('a hand-written table', () => {
  test.each([4, 90])('that two inputs of length %i share differs at the last index', async (length) => {
    const { differing, uncached } = await verifyProgram(createTollProgram(length));
    expect(differing).toBe(0);
    expect(uncached.difference).toEqual({
      key: length - 1,
      args: `${length - 1}`,
      cached: '1',
      uncached: '50',
    });
  });

  test('that is reset for each input agrees', async () => {
    const { uncached } = await verifyProgram(createTollProgram(6, 'memo.fill(-1);'));
    expect(uncached).toEqual({ calls: 6, agreeing: 6, isComplete: true });
  });

  test('of an exponential recursion is checked only as far as the time allows', async () => {
    const start = performance.now();
    const { uncached } = await verifyProgram(createTollProgram(90, 'memo.fill(-1);'), 2000);
    expect(performance.now() - start).toBeLessThan(10_000);
    expect(uncached).toMatchObject({
      calls: 90,
      isComplete: false,
      incompleteReason: expect.stringContaining('time'),
    });
    expect(uncached.agreeing).toBeGreaterThan(0);
    expect(uncached.agreeing).toBeLessThan(45);
  });

  test.each([
    ['seeds', '{ 0: 0, 1: 1 }', 'if (n in memo) return memo[n]; return (memo[n] = f(n - 1) + f(n - 2));'],
    ['??=', '[]', 'return n < 2 ? n : (memo[n] ??= f(n - 1) + f(n - 2));'],
    [
      'a Map',
      'new Map()',
      'if (n < 2) return n; if (!memo.has(n)) memo.set(n, f(n - 2) + f(n - 1)); return memo.get(n);',
    ],
    [
      'getOrInsertComputed',
      'new Map()',
      'return n < 2 ? n : memo.getOrInsertComputed(n, () => f(n - 2) + f(n - 1));',
    ],
    [
      'encoded booleans',
      'new Int8Array(10)',
      'if (n < 2) return !n; if (memo[n]) return memo[n] === 1; const r = f(n - 1) !== f(n - 2); memo[n] = r ? 1 : 2; return r;',
    ],
    [
      'records',
      '{}',
      'if (n < 2) return n; if (memo[n]) return memo[n].value; const value = f(n - 1) + f(n - 2); memo[n] = { value }; return value;',
    ],
    [
      'an accumulating cell',
      'Array(10).fill(0)',
      'if (n < 2) return 1; if (memo[n]) return memo[n]; memo[n] = f(n - 1); memo[n] += f(n - 2); return memo[n];',
    ],
    [
      'marks for cycles',
      '{}',
      'if (n in memo) return memo[n]; memo[n] = false; return (memo[n] = n === 0 || f((n % 8) + 2));',
    ],
  ])('with %s agrees', async (_, table, body) => {
    const report = await verifyProgram(
      `export const memo = ${table}; function f(n) { ${body} } export const main = () => f(9);`,
    );
    expect(report).toMatchObject({ differing: 0, uncached: { isComplete: true } });
  });

  test('whose key omits an argument differs, and gains no row', async () => {
    const { uncached } = await verifyProgram(`export const memo = {};
      function best(i, room, bonus) {
        if (i === 0) return bonus;
        memo[i] ??= {};
        if (room in memo[i]) return memo[i][room];
        return (memo[i][room] = Math.max(best(i - 1, room, bonus), best(i - 1, room, bonus + 1)));
      }
      export const main = () => best(5, 0, 0);`);
    expect(uncached.difference).toMatchObject({ args: '1, 0, 1', cached: '1', uncached: '2' });
  });

  test('whose function modifies the arrays of its nested calls differs, and keeps its values', async () => {
    const { uncached } = await verifyProgram(`export const memo = {};
      function f(n) { if (n in memo) return memo[n]; const lists = n ? f(n - 1) : [[]]; lists[0].push(n); return (memo[n] = [...lists]); }
      export const main = () => f(2);`);
    expect(uncached.difference).toMatchObject({ args: '0', uncached: '[[0]]' });
  });

  test('that is too short is made to miss past its end', async () => {
    const { uncached } = await verifyProgram(`export const memo = Array(5).fill(-1);
      function f(n) { if (n < 2) return 1; if (memo[n] !== -1) return memo[n]; return (memo[n] = f(n - 1) + f(n - 2)); }
      export const main = () => f(5);`);
    expect(uncached.difference).toMatchObject({ args: '5', cached: 'undefined', uncached: '8' });
  });

  test('whose key omits backtracking state differs at the outermost call', async () => {
    const { uncached } = await verifyProgram(`export const memo = new Map(); const used = [];
      function assign(row) {
        if (row === 3) return 0;
        if (memo.has(row)) return memo.get(row);
        let best = 0;
        for (let column = 0; column < 3; column++) {
          if (used[column]) continue;
          used[column] = true;
          best = Math.max(best, column + assign(row + 1));
          used[column] = false;
        }
        memo.set(row, best);
        return best;
      }
      export const main = () => assign(0);`);
    expect(uncached.difference).toMatchObject({ args: '0', cached: '6', uncached: '3' });
  });

  test.each([
    [
      'reads the cells of its nested calls',
      'export const memo = [0, 1]; function f(n) { if (n in memo) return memo[n]; f(n - 1); return (memo[n] = memo[n - 1] + memo[n - 2]); } export const main = () => f(6);',
      'reads other cells',
    ],
    [
      'has a new table for each input',
      'export let memo = {}; let step; function f(n) { if (n in memo) return memo[n]; return (memo[n] = n && step + f(n - 1)); } export const main = () => { for (step of [1, 2]) { memo = {}; f(3); } };',
      'another table',
    ],
  ])('whose function %s is not judged', async (_, source, reason) => {
    const { differing, uncached } = await verifyProgram(source);
    expect([differing, uncached.difference, uncached.isComplete]).toEqual([0, undefined, false]);
    expect(uncached.incompleteReason).toContain(reason);
  });
});

describe.each([
  ['memoize', (fn, key) => memoize(fn, { key })],
  ['memoize with stackSafe', (fn, key) => memoize(fn, { key, stackSafe: true })],
  ['lodash', observeMemoizer(lodashMemoize)],
  ['fast-memoize', (fn, key) => observeMemoizer(fastMemoize)(fn, { serializer: (args) => key(...args) })],
])('%s', (_, memoizer) => {
  const createRecursion = (key) => {
    const best = memoizer(
      (i, bonus) => (i ? Math.max(best(i - 1, bonus), best(i - 1, bonus + 1)) : bonus),
      key,
    );
    return best;
  };

  test('with a key that omits an argument differs at the smallest call', async () => {
    const best = createRecursion((i) => i);
    const recording = recordTrace(best);
    best(6, 0);
    expect((await verify(best)).uncached.difference).toMatchObject({
      args: '0, 1',
      cached: '0',
      uncached: '1',
    });
    expect(best(6, 0)).toBe(0);
    recording.stop();
  });

  test('with a complete key agrees, and is cut off when it is too large', async () => {
    const best = createRecursion((i, bonus) => `${i},${bonus}`);
    const recording = recordTrace(best);
    best(3, 0);
    expect((await verify(best)).uncached).toEqual({ calls: 10, agreeing: 10, isComplete: true });
    best(30, 0);
    const { uncached } = await verify(best, 2000);
    expect(uncached).toMatchObject({ isComplete: false, incompleteReason: expect.stringContaining('time') });
    expect([uncached.difference, best(30, 0)]).toEqual([undefined, 30]);
    recording.stop();
  });

  test('differs for an outermost hit with other arguments', async () => {
    const multiply = memoizer(
      (a, b) => a * b,
      (a) => a,
    );
    const recording = recordTrace(multiply);
    multiply(2, 3);
    multiply(2, 4);
    expect((await verify(multiply)).uncached.difference).toMatchObject({
      args: '2, 4',
      cached: '6',
      uncached: '8',
    });
    recording.stop();
  });
});

test('a memoizer that hides its entry keeps it', async () => {
  const fn = vi.fn((a, b) => a * b);
  const multiply = observeMemoizer(memoizeOne)(
    (a, b) => fn(a, b),
    ([a], [b]) => a === b,
  );
  expect([multiply(2, 3), multiply(2, 4)]).toEqual([6, 6]);
  expect((await verify(multiply)).uncached.difference).toMatchObject({ args: '2, 4', uncached: '8' });
  fn.mockClear();
  expect([multiply(2, 3), fn.mock.calls]).toEqual([6, []]);
});

test('an async function is not bypassed, and says so', async () => {
  const load = memoize(async (n) => n);
  await load(1);
  expect(await verify(load)).toMatchObject({
    checked: 1,
    uncached: { agreeing: 0, incompleteReason: 'The function is asynchronous.' },
  });
});
