import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { LruCache, memoize } from '../../index.js';
import {
  CALL,
  CLEAR,
  COUNTS,
  FROM_COMPUTATION,
  GAP,
  HIT,
  MISS,
  PUT,
  RETURN,
  UNTIMED,
} from '../../protocol/event-codes.js';
import {
  createScriptedTimeline,
  createSnapshotEvent,
  recordTimeline,
  streamTimeline,
} from '../calls/fixtures/histories.js';
import { Activity } from './activity.js';

const createComputation = (key, time, amount) => [
  { code: MISS | CALL, key, time },
  { code: PUT | FROM_COMPUTATION, key, time },
  { code: RETURN | CALL, key, time: time + amount, amount },
];
const createHit = (key) => ({ code: HIT | CALL, key });

test('counts and sizes at any position, in any order of seeks, are those of the replay', async () => {
  const steps = fc.array(fc.tuple(fc.nat(7), fc.nat(6)), { maxLength: 80, size: 'max' });
  const property = fc.property(steps, fc.array(fc.nat(), { minLength: 10 }), (actions, seeks) => {
    const cache = new LruCache({ maxSize: 3 });
    const f = memoize((n) => n && f(n - 1), { maxSize: 4, initial: [[[2], 0]] });
    f(3);
    const timeline = recordTimeline([cache, f], () => {
      for (const [action, n] of actions) {
        if (action < 2) f(n);
        else if (action < 6) cache.get(n) ?? cache.set(n, n);
        else if (action === 6) cache.delete(n);
        else f.cacheResize(n);
      }
    });
    const activity = new Activity(timeline).update();
    for (const position of seeks.map((seek) => seek % (timeline.log.end + 1))) {
      for (const id of [1, 2]) {
        const { hits, misses, size, maxSize } = timeline.computeState(id, position);
        expect(activity.getStats(id, position)).toMatchObject({ hits, misses, size, maxSize });
      }
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test('a baseline zeroes the statistics, and a later clear does not reduce them', () => {
  const timeline = createScriptedTimeline([
    ...createComputation(1, 0, 10),
    ...createComputation(2, 20, 3),
    createHit(1),
    { code: CLEAR },
  ]);
  const activity = new Activity(timeline).update();
  expect(activity.getStats(1, undefined, activity.createBaseline(5))).toMatchObject({
    hits: 1,
    misses: 1,
    missTime: 3,
    savedTime: 10,
    size: 0,
  });
  expect(activity.getStats(1, 5)).toMatchObject({ hits: 0, misses: 1, missTime: 10, size: 1 });
  expect(activity.getStats(1, 0).status).toBe('absent');
});

test('an untimed call adds no time, and is counted as untimed', () => {
  const [miss, ...end] = createComputation(2, 50, NaN);
  const untimed = [{ ...miss, code: miss.code | UNTIMED }, ...end.map((event) => ({ ...event, time: 90 }))];
  const activity = new Activity(
    createScriptedTimeline([...createComputation(1, 0, 10), ...untimed, createHit(2)]),
  ).update();
  expect(activity.getStats(1)).toMatchObject({ misses: 2, missTime: 10, untimedMisses: 1, savedTime: NaN });
});

test('a counted cache has its counts, and neither a size nor times', () => {
  const activity = new Activity(
    createScriptedTimeline([{ code: COUNTS, fields: { hits: 70, misses: 5 } }]),
  ).update();
  expect(activity.getStats(1)).toMatchObject({
    status: 'counted',
    hits: 70,
    misses: 5,
    size: NaN,
    missTime: NaN,
    savedTime: NaN,
  });
});

test('a gap hides the statistics of its own source, and the misses in it stay untimed', () => {
  const activity = new Activity(
    createScriptedTimeline([...createComputation(1, 0, 10), { code: GAP }, createSnapshotEvent([1, 2], 4)]),
  ).update();
  expect(activity.getStats(1, 6)).toMatchObject({ status: 'unknown', misses: NaN, size: NaN });
  expect(activity.getStats(2, 6).status).toBe('known');
  expect(activity.getStats(1)).toMatchObject({ misses: 4, untimedMisses: 3, missTime: 10, size: 2 });
});

test.each([1, 4])(
  'the counts stay complete as the history is trimmed, when one step in %i is read',
  (every) => {
    const f = memoize((n) => n, { maxSize: 50 });
    const fullTimeline = recordTimeline([f], () => {
      for (let n = 0; n < 20_000; n++) f(n % 3 ? n : 0);
    });
    let steps = 0;
    const onStep = (activity) => steps++ % every === 0 && activity.update();
    const activity = streamTimeline(fullTimeline, 9000, 1000, (live) => new Activity(live), onStep).update();
    const { log } = activity.timeline;
    expect(log.start).toBeGreaterThan(0);
    for (const position of [log.end, log.start, log.end - 7]) {
      const { hits, misses, size } = fullTimeline.computeState(1, position);
      expect(activity.getStats(1, position)).toMatchObject({ hits, misses, size });
    }
  },
);
