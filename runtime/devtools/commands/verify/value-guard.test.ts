import { inspect } from 'node:util';
import lodashMemoize from 'lodash/memoize.js';
import { describe, expect, test, vi } from 'vitest';
import { observeMemoizer } from '../../../adapters/index.js';
import { getRegisteredCaches } from '../../../cache/fixtures/registered-caches.js';
import { targets } from '../../../cache/registry.js';
import { getTarget } from '../../../capture/get-target.js';
import { LruCache, memoize } from '../../../index.js';
import { recordTrace } from '../../../trace/index.js';
import { runTransformed } from '../../../transform/fixtures/run-transformed.js';
import { Verifier } from './verifier.js';

recordTrace();

async function verify(fn) {
  const { report } = new Verifier(getTarget(targets.get(fn)), null, 20_000);
  await vi.waitUntil(() => report.state !== 'running', { interval: 2, timeout: 30_000 });
  expect(report.state).toBe('done');
  return report;
}

const createTableMemoizer = (body) => (compute) => {
  const source = `const { compute } = require('compute'); const memo = {}; export function f(n) { ${body} }`;
  const { f } = runTransformed(source, { modules: { compute: { compute } } }).exports;
  f(0);
  targets.set(f, getRegisteredCaches().at(-1));
  return f;
};

const FUNCTION_MEMOIZERS = [
  ['memoize', memoize],
  ['lodash', observeMemoizer(lodashMemoize)],
];
const TABLE_MEMOIZERS = [
  ['a table', createTableMemoizer('if (n in memo) return memo[n]; return (memo[n] = compute(n));')],
  ['a table with ??=', createTableMemoizer('return (memo[n] ??= compute(n));')],
];

class Route {
  stats = { uses: 0 };
  stops = new Map();
  seen = new Set();
  loads = new Int32Array(1);

  use() {
    const uses = ++this.stats.uses;
    this.stops.set(uses, [uses]);
    this.seen.add(uses);
    return this.loads[0]++;
  }
}

class PrivateRoute {
  #uses = 0;

  use() {
    return this.#uses++;
  }
}

function createRecursion(memoizer, Class) {
  const f = memoizer((n) => {
    if (n > 0) f(n - 1).use();
    return new Class();
  });
  f(3);
  return f;
}

const describeValues = (f) =>
  inspect(
    [0, 1, 2, 3].map((n) => f(n)),
    { depth: null },
  );

describe.each([...FUNCTION_MEMOIZERS, ...TABLE_MEMOIZERS])('%s', (_, memoizer) => {
  test('keeps the objects that its recursion modifies', async () => {
    const f = createRecursion(memoizer, Route);
    const before = describeValues(f);
    expect(await verify(f)).toMatchObject({ checked: 4, differing: 3, disturbed: [] });
    expect(describeValues(f)).toBe(before);
  });

  test('is not recomputed from objects with private state, and says why', async () => {
    const f = createRecursion(memoizer, PrivateRoute);
    const { checked, skipped, skipReason } = await verify(f);
    expect(checked + skipped).toBe(4);
    expect(skipReason).toContain('contain an instance of PrivateRoute, which has private state');
    expect([0, 1, 2, 3].map((n) => f(n).use())).toEqual([1, 1, 1, 0]);
  });

  test.each([FUNCTION_MEMOIZERS[0], TABLE_MEMOIZERS[0]])(
    'keeps the objects that the function of %s modifies',
    async (_, outerMemoizer) => {
      const getRoute = memoizer(() => new Route());
      const f = outerMemoizer((n) => getRoute(n).use());
      for (const n of [0, 1, 2, 3]) f(n);
      const before = describeValues(getRoute);
      expect(await verify(f)).toMatchObject({ checked: 4, disturbed: [] });
      expect(describeValues(getRoute)).toBe(before);
    },
  );
});

test.each(FUNCTION_MEMOIZERS)(
  '%s is checked in spite of private state if it does not recurse',
  async (_, memoizer) => {
    const route = new PrivateRoute();
    let rate = 1;
    const f = memoizer((n) => ({ route, price: n * rate }));
    const values = [0, 1, 2].map((n) => f(n));
    rate = 2;
    expect(await verify(f)).toMatchObject({ checked: 3, differing: 2, skipped: 0 });
    expect(f(2)).toBe(values[2]);
  },
);

test('a pinned object with private state prevents every run', async () => {
  const fn = vi.fn((n) => f(n - 1).use());
  const f = memoize(fn, { initial: [[[0], new PrivateRoute()]] });
  f(1);
  expect((await verify(f)).uncached.incompleteReason).toContain('PrivateRoute');
  expect(fn).toHaveBeenCalledOnce();
});

test('the values of a plain and an async cache are restored, and a cache with private state is named', async () => {
  const plain = new LruCache().set(0, new Route());
  const hidden = new LruCache({ name: 'hidden' }).set(0, new PrivateRoute());
  const load = memoize(async () => new Route());
  const f = memoize(async () => plain.get(0).use() + hidden.get(0).use() + (await load()).use());
  await f();
  expect(await verify(f)).toMatchObject({ checked: 1, disturbed: ['hidden'] });
  expect([plain.get(0).stats.uses, (await load()).stats.uses]).toEqual([1, 1]);
});

test('an async recursion over objects is not run', async () => {
  const load = memoize(
    async (id) => {
      await new Promise((resolve) => setTimeout(resolve));
      if (id > 0) (await load(id - 1)).children.push(id);
      return { children: [] };
    },
    { name: 'load' },
  );
  await load(1);
  expect(await verify(load)).toMatchObject({
    skipped: 2,
    skipReason: expect.stringContaining('asynchronous'),
  });
  expect(await load(0)).toEqual({ children: [1] });
});
