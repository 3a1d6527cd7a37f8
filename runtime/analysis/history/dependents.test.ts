import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { targets } from '../../cache/registry.js';
import { LruCache, memoize } from '../../index.js';
import { CALL, HIT, MISS, PUT } from '../../protocol/event-codes.js';
import { startRecorder } from '../../trace/recording/recorder.js';
import {
  buildCallTree,
  createFib,
  createScriptedTimeline,
  recordTimeline,
} from '../calls/fixtures/histories.js';
import { findDependents } from './dependents.js';

const toPlainObject = (groups) =>
  Object.fromEntries([...groups].map(([cache, keys]) => [cache, keys.toSorted((a, b) => a - b)]));
function getDependents(timeline, cache, key, betweenSteps = () => {}) {
  const search = findDependents(buildCallTree(timeline), cache, key);
  let step = search.next();
  for (; !step.done; step = search.next()) betweenSteps();
  const { derived, unknown, running } = step.value;
  return { derived: toPlainObject(derived), unknown: toPlainObject(unknown), running };
}

test('after an edit to fib(5), deleting its dependents makes fib(10) show it', () => {
  const fib = createFib(128);
  const found = getDependents(
    recordTimeline([fib], () => [fib(10), fib.cachePut(105, 5)]),
    1,
    5,
  );
  expect(found).toEqual({ derived: { 1: [6, 7, 8, 9, 10] }, unknown: {}, running: 0 });
  for (const key of found.derived[1]) fib.cacheDelete(key);
  expect(fib(10)).toBe(55 + 8 * 100);
});

test('a long history is searched in steps, and what is computed meanwhile is found too', () => {
  const fib = createFib(128);
  const recorder = startRecorder([targets.get(fib)]);
  for (let turn = 0; turn < 40_000; turn++) fib(7);
  recorder.flush();
  let newest = 7;
  const { derived } = getDependents(recorder.timeline, 1, 5, () => [fib(++newest), recorder.flush()]);
  recorder.stop();
  expect(newest).toBeGreaterThan(9);
  expect(derived[1]).toEqual(Array.from({ length: newest - 5 }, (_, index) => 6 + index));
});

test('it passes through evicted entries and other caches, and starts from a plain cache too', () => {
  const rates = new LruCache({ maxSize: 9 });
  const middle = memoize((n) => rates.get(n) + 1, { maxSize: 1 });
  const top = memoize((n) => middle(n % 10));
  const timeline = recordTimeline([rates, middle, top], () => [
    rates.set(1, 1),
    rates.set(2, 2),
    top(1),
    top(11),
    top(2),
  ]);
  expect(getDependents(timeline, 1, 1)).toEqual({ derived: { 3: [1, 11] }, unknown: {}, running: 0 });
});

test('it stops at an entry that was overwritten, and starts from a pinned one', () => {
  const f = memoize((n) => f(n - 1) + 1, { initial: [[[0], 0]] });
  expect(
    getDependents(
      recordTimeline([f], () => [f(2), f.cachePut(9, 2), f(3)]),
      1,
      0,
    ).derived,
  ).toEqual({ 1: [1] });
});

test('entries from before the history, those made from them, and async ones are unknown', () => {
  const fib = createFib(128);
  const load = memoize(async (n) => n);
  fib(3);
  const timeline = recordTimeline([fib, load], () => [fib(5), fib.cacheDelete(1), fib(1), load(1)]);
  expect(getDependents(timeline, 1, 4)).toMatchObject({
    derived: { 1: [5] },
    unknown: { 1: [0, 2, 3], 2: [1] },
  });
  expect(getDependents(timeline, 1, 0).unknown[1]).toEqual([2, 3, 4, 5]);
});

test('calls that have read it and are still running are counted', () => {
  const paused = [
    { code: PUT, key: 1 },
    { code: MISS | CALL, key: 3 },
    { code: MISS | CALL, key: 2, depth: 1 },
    { code: HIT | CALL, key: 1, depth: 2 },
  ];
  expect(getDependents(createScriptedTimeline(paused), 1, 1).running).toBe(2);
});

test('in any graph at any size, it finds exactly the values that carry the entry', async () => {
  const graph = fc.array(fc.array(fc.nat(), { maxLength: 3 }), { minLength: 10, maxLength: 10 });
  await fc.assert(
    fc.property(
      graph,
      fc.integer({ min: 1, max: 10 }),
      fc.array(fc.nat(9), { minLength: 4 }),
      fc.nat(4),
      (edges, maxSize, calls, origin) => {
        const getInputs = (n) => (n === 0 ? [] : edges[n].map((edge) => edge % n));
        const carries = memoize(
          (n) =>
            getInputs(n)
              .map((input) => carries(input))
              .includes(true) || n === origin,
          { maxSize },
        );
        const timeline = recordTimeline([carries], () => calls.map((n) => carries(n)));
        const keys = carries
          .cacheExport()
          .flatMap(({ args: [n], value }) => (value && n !== origin ? [n] : []));
        expect(getDependents(timeline, 1, origin)).toEqual({
          derived: keys.length ? { 1: keys.sort() } : {},
          unknown: {},
          running: 0,
        });
      },
    ),
    { seed: 3, numRuns: 100 },
  );
});
