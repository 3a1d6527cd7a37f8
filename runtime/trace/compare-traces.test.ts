import { expect, test } from 'vitest';
import { computePartitionStep } from '../analysis/calls/fixtures/histories.js';
import { LruCache, memoize } from '../index.js';
import { runTransformed } from '../transform/fixtures/run-transformed.js';
import { calls, compareTraces, parseTrace, recordTrace, serializeTrace } from './index.js';

function recordRun(caches, run) {
  const recording = recordTrace(caches);
  run();
  return recording.stop();
}

function recordPartitions(maxSize) {
  const p = memoize((n) => computePartitionStep(n, p), { name: 'p', maxSize });
  return recordRun(p, () => p(50));
}

function recordFibonacci(second) {
  const fib = memoize((n) => (n < 2 ? n * second : fib(n - 1) + fib(n - 2)), { name: 'fib' });
  return recordRun(fib, () => fib(4));
}

test('a fix shows as fewer misses, a resolved finding, and a hit where there was a miss', () => {
  const small = recordPartitions(32);
  const missed = [...calls(small, 'p')].filter(({ outcome }) => outcome === 'miss').map(({ label }) => label);
  const label = missed.find((item, index) => missed.indexOf(item) < index);
  const { caches, findings, results, parting } = compareTraces(small, recordPartitions(Infinity));
  expect(caches).toMatchObject([
    { name: 'p', before: { misses: 707 }, after: { misses: 51 }, change: { misses: -656 } },
  ]);
  expect(caches[0].before.time).toBeGreaterThan(0);
  expect([findings.came, findings.went.map(({ kind }) => kind), results]).toEqual([[], ['thrashing'], []]);
  expect(parting).toMatchObject({
    before: { label, action: 'miss' },
    after: { label, action: 'hit' },
  });
});

test('a wrong result shows at its source, and then in all that was made from it', () => {
  const { results, message } = compareTraces(recordFibonacci(1), recordFibonacci(2));
  expect(results.map(({ label, before, after }) => `${label} ${before} ${after}`)).toEqual([
    'fib(1) 1 2',
    'fib(2) 1 2',
    'fib(3) 2 4',
    'fib(4) 3 6',
  ]);
  expect(message).toBe(
    'The runs diverge after 4 lookups, inside fib(4) → fib(3) → fib(2). Before, fib(1) returned 1. After, fib(1) returned 2.',
  );
});

test('equal runs agree, through a file too, though their objects are not the same ones', async () => {
  const run = (rate) => {
    const total = memoize((cart) => cart.price * rate, { name: 'total' });
    return recordRun(total, () => [{ price: 1 }, { price: 0 }].map((cart) => total(cart)));
  };
  const same = compareTraces(await parseTrace(serializeTrace(run(2))), run(2));
  expect([same.parting, same.results, same.message]).toEqual([
    undefined,
    [],
    'The runs agree throughout, for 2 lookups.',
  ]);
  expect(compareTraces(run(2), run(3)).results).toEqual([
    { cache: 'total', label: 'total({price: 1})', before: 2, after: 3 },
  ]);
});

test('a run that ends early, and a cache that only one run has', () => {
  const run = (keys, ...more) => {
    const cache = new LruCache({ name: 'c' });
    return recordRun([cache, ...more], () =>
      [cache, ...more].map((item) => keys.map((key) => item.get(key))),
    );
  };
  const { caches, message } = compareTraces(run([1, 2]), run([1], new LruCache({ name: 'new' })));
  expect(caches.map(({ name, before, change }) => [name, before?.misses, change.misses])).toEqual([
    ['c', 2, -1],
    ['new', undefined, 1],
  ]);
  expect(message).toBe('The runs diverge after 1 lookup. Before, 2 missed. After, the run had ended.');
});

test('a throw differs from a result', () => {
  const run = (text) => {
    const read = memoize((_name) => JSON.parse(text), { name: 'read' });
    return recordRun(read, () => Promise.resolve(new Promise(() => read('a'))).catch(() => {}));
  };
  expect(compareTraces(run('1'), run('{')).message).toMatch(
    /returned 1\. After, read\("a"\) threw SyntaxError/,
  );
});

function recordKnapsack(key) {
  const { exports } =
    runTransformed(`const WEIGHTS = [5, 4, 6, 3], VALUES = [10, 40, 30, 50], memo = new Map();
    export function best(i, capacity) {
      if (i === WEIGHTS.length) return 0;
      const key = ${key};
      if (memo.has(key)) return memo.get(key);
      const left = capacity - WEIGHTS[i];
      const result = Math.max(left < 0 ? 0 : VALUES[i] + best(i + 1, left), best(i + 1, capacity));
      memo.set(key, result);
      return result;
    }`);
  const recording = recordTrace();
  exports.best(0, 10);
  return recording.stop();
}

test('a fix that changes the key shows the results that it changes, and the hit that became a miss', () => {
  const { results, message } = compareTraces(
    recordKnapsack('String(i)'),
    recordKnapsack("i + ',' + capacity"),
  );
  expect(results.at(-1)).toEqual({ cache: 'best', label: 'best(0, 10)', before: 50, after: 90 });
  expect(results[0]).toEqual({ cache: 'best', label: 'best(2, 5)', before: 0, after: 50 });
  expect(message).toMatch(/Before, best\(2, 5\) hit\. After, best\(2, 5\) missed\.$/);
});

function recordCalls(fn, options, ...argumentLists) {
  const f = memoize(fn, { name: 'f', ...options });
  return recordRun(f, () => argumentLists.map((args) => f(...args)));
}

test('calls are paired by key if their other arguments vary, unless the key has changed', () => {
  const byId = { key: (id) => id };
  const [first, second] = [1, 2].map((run) => recordCalls((id, _) => id * run, byId, [5, `request ${run}`]));
  expect(compareTraces(first, second).results).toMatchObject([{ before: 5, after: 10 }]);
  const modulo = recordCalls((n) => n, { key: (n) => n % 10 }, [15], [26]);
  expect(
    compareTraces(
      modulo,
      recordCalls((n) => n, byId, [5], [26]),
    ).results,
  ).toEqual([]);
});

test('a fix that changes the arguments gives the final results, and claims no agreement', () => {
  const { resultsMessage } = compareTraces(
    recordCalls((_) => 50, {}, [0]),
    recordCalls((..._) => 90, {}, [0, 10]),
  );
  expect(resultsMessage).toBe(
    'No call has a result in both runs. 1 call of the later run could not be paired. The last outermost call was f(0) = 50, and is now f(0, 10) = 90.',
  );
});

test('results that agree only in their previews are counted as such', () => {
  const [first, second] = [1, 2].map((last) => recordCalls((_) => [...Array(500).fill(0), last], {}, [0]));
  expect(compareTraces(first, second).resultsMessage).toContain(
    '1 could be compared only as far as a preview',
  );
});

test('steps that read the same are told apart', () => {
  const [first, second] = ['a', 'b'].map((middle) =>
    recordCalls((_) => 0, {}, ['x'.repeat(500) + middle + 'x'.repeat(500)]),
  );
  expect(compareTraces(first, second).message).toContain(
    'the keys differ in a part that the label does not show',
  );
  const [inUsers, inOrders] = [0, 1].map((index) => {
    const caches = ['users', 'orders'].map((name) => new LruCache({ name }));
    return recordRun(caches, () => [caches[index].get(7), caches[1 - index].get(7)]);
  });
  expect(compareTraces(inUsers, inOrders).message).toContain(
    'Before, 7 missed in users. After, 7 missed in orders.',
  );
});

test('an anonymized run is compared by its pattern only', async () => {
  const anonymized = await parseTrace(serializeTrace(recordFibonacci(1), { anonymize: true }));
  expect(compareTraces(anonymized, recordFibonacci(1))).toMatchObject({
    message: expect.stringMatching(/^The runs agree throughout, for 7 lookups\. A run is anonymized/),
    resultsMessage: expect.stringContaining('not compared'),
  });
  const repeated = recordCalls((n) => n, { maxSize: 0 }, [1], [1]);
  const distinct = await parseTrace(
    serializeTrace(
      recordCalls((n) => n, { maxSize: 0 }, [1], [2]),
      { anonymize: true },
    ),
  );
  expect(compareTraces(repeated, distinct).message).toContain('diverge after 1 lookup');
});

test('a finding is not resolved by a run that does not use its cache', () => {
  const { findings } = compareTraces(recordPartitions(32), recordFibonacci(1));
  expect(findings).toMatchObject({ went: [], unchecked: [{ kind: 'thrashing' }] });
});

test('a run that starts after some lookups says so', () => {
  const f = memoize((n) => n, { name: 'f' });
  const [cold, warm] = [0, 1].map(() => recordRun(f, () => [f(1), f(2)]));
  expect(compareTraces(cold, warm).message).toContain(
    'The later run does not include 2 lookups from before its start.',
  );
});
