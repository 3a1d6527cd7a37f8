import lodashMemoize from 'lodash/memoize.js';
import { describe, expect, test } from 'vitest';
import { observeMemoizer } from '../../adapters/index.js';
import { buildCallTree } from '../../analysis/calls/fixtures/histories.js';
import { findDependents } from '../../analysis/history/index.js';
import { runToEnd } from '../../analysis/sizing/run-to-end.js';
import { targets } from '../../cache/registry.js';
import { memoize } from '../../index.js';
import { findRegisteredTable, watchProgram } from '../../transform/tables/fixtures/watch-program.js';
import { createCommandDriver } from './fixtures/command-driver.js';

function createMemoized(memoizer) {
  const fib = memoizer((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)));
  return fib;
}

function createTable() {
  const { exports, name } = watchProgram(`const memo = new Map();
    export function F(n) { if (memo.has(n)) return memo.get(n); const r = n < 2 ? n : F(n - 1) + F(n - 2); memo.set(n, r); return r; }`);
  exports[name](0);
  targets.set(exports[name], findRegisteredTable(name));
  return exports[name];
}

describe.each([
  ['memoize', () => createMemoized(memoize)],
  ['lodash', () => createMemoized(observeMemoizer(lodashMemoize))],
  ['a hand-written table', createTable],
])('with %s, dependents are found after the undo of', (_, createFib) => {
  test.each([
    ['an invalidation', 'delete', { keys: [2, 3, 4, 5, 6, 7, 8, 9, 10] }],
    ['an edit of one of them', 'set', { key: 6, path: [], text: '100' }],
    ['a clear', 'clear', {}],
  ])('%s', (_, type, fields) => {
    const fib = createFib();
    const page = createCommandDriver(fib);
    fib(10);
    page.set(1, '2');
    page.run(type, fields);
    page.run('undo');
    const { derived } = runToEnd(findDependents(buildCallTree(page.readTimeline()), 1, 1));
    page.run('delete', { keys: derived.get(1) });
    expect([derived.get(1).length, fib(10)]).toEqual([9, 110]);
  });
});
