import { expect, onTestFinished, test, vi } from 'vitest';
import { memoize } from '../../index.js';
import {
  CALL,
  ENTER,
  ENTERED,
  FINISH,
  FROM_COMPUTATION,
  HIT,
  MISS,
  PENDING,
  PUT,
  RETURN,
} from '../../protocol/event-codes.js';
import { createScriptedTimeline, recordTimeline } from '../calls/fixtures/histories.js';
import { Totals } from './totals.js';

const createMiss = (key, depth, time) => ({ code: MISS | CALL, key, depth, time });
const createReturn = (key, depth, time, amount, call?) => [
  { code: PUT | FROM_COMPUTATION, key, time },
  { code: RETURN | CALL | (call ? PENDING : 0), key, depth, time, amount, fields: call && { call } },
];
const computeTotals = (events) => new Totals(createScriptedTimeline(events.flat())).update().getTotals(1);

test('a recursion is timed once, and a hit saves what its entry cost', () => {
  const createHit = (key) => ({ code: HIT | CALL, key, time: 200 });
  expect(
    computeTotals([
      createMiss(2, 0, 100),
      createMiss(1, 1, 101),
      createReturn(1, 1, 104, 3),
      createReturn(2, 0, 110, 10),
      createHit(1),
      createHit(2),
      createHit(2),
    ]),
  ).toEqual({ hits: 3, misses: 2, evictions: 0, missTime: 10, savedTime: 23 });
});

test('a hit does not save the warm-up that the first computation included', () => {
  const totals = computeTotals([
    [createMiss('a', 0, 0), ...createReturn('a', 0, 300, 300)],
    [createMiss('b', 0, 300), ...createReturn('b', 0, 302, 2)],
    Array(100).fill({ code: HIT | CALL, key: 'a', time: 400 }),
  ]);
  expect(totals).toMatchObject({ missTime: 302, savedTime: 200 });
});

test('concurrent async calls are timed until they settle, and their overlap once', () => {
  const createFinish = (key, call, time) => ({ code: FINISH, key, time, fields: { call } });
  const totals = computeTotals([
    [
      createMiss('a', 0, 0),
      ...createReturn('a', 0, 1, 1, 1),
      createMiss('b', 0, 10),
      ...createReturn('b', 0, 11, 1, 2),
    ],
    [createFinish('b', 2, 30), createFinish('a', 1, 60), { code: HIT | CALL, key: 'b', time: 70 }],
    [createMiss('c', 0, 100), ...createReturn('c', 0, 101, 1, 3), createFinish('c', 3, 105)],
  ]);
  expect(totals).toMatchObject({ missTime: 65, savedTime: 20 });
});

test('hits on a settled promise that are close together skip one wait', () => {
  const createHits = (time) => Array(100).fill({ code: HIT | CALL, key: 'a', time });
  const totals = computeTotals([
    [createMiss('a', 0, 0), ...createReturn('a', 0, 1, 1, 1)],
    { code: FINISH, key: 'a', time: 500, fields: { call: 1 } },
    createHits(1000),
    createHits(3000),
  ]);
  expect(totals.savedTime).toBe(1000);
});

test('a hit does not save the time before the lookup', () => {
  const totals = computeTotals([
    { code: ENTER | CALL, key: 1, time: 0 },
    { code: MISS | CALL | ENTERED, key: 1, time: 40 },
    createReturn(1, 0, 43, 43),
    { code: HIT | CALL, key: 1, time: 90 },
  ]);
  expect(totals.savedTime).toBe(3);
});

/** Runs `outer(1)` twice. Its miss takes 3 ms of its own, and a miss of `inner` that takes 50 ms. */
function sumNestedCaches(outerName, innerName) {
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => vi.restoreAllMocks());
  const advance = (milliseconds) => {
    now += milliseconds;
    return now;
  };
  const inner = memoize((_) => advance(50), { name: innerName });
  const outer = memoize((n) => inner(n) + advance(3), { name: outerName });
  return new Totals(recordTimeline([outer, inner], () => [outer(1), outer(1)])).update().sumByName();
}

test('a hit does not save what another cache keeps', () => {
  expect(sumNestedCaches('outer', 'inner').get('outer')).toMatchObject({
    missTime: expect.closeTo(53, 1),
    savedTime: expect.closeTo(3, 1),
  });
});

test('nested caches of one name are timed once in their sum', () => {
  expect(sumNestedCaches('f', 'f').get('f').missTime).toBeCloseTo(53, 1);
});
