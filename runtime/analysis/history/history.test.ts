import * as fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { observe } from '../../adapters/index.js';
import { targets } from '../../cache/registry.js';
import { LruCache, memoize } from '../../index.js';
import { EVICTION, GAP, MISS, PUT } from '../../protocol/event-codes.js';
import { startRecorder } from '../../trace/recording/recorder.js';
import {
  buildCallTree,
  createFib,
  createScriptedTimeline,
  createSnapshotEvent,
  getCallIds,
  recordTimeline,
  streamTimeline,
  updateAnalysis,
} from '../calls/fixtures/histories.js';
import { findComputingCall, getDistinctInputs, summarizeHistory } from './history-summary.js';
import { KeyHistory } from './key-history.js';
import { explainMiss } from './miss-cause.js';

afterEach(() => vi.useRealTimers());

function explainLastCause(timeline) {
  const { log } = timeline;
  let index = log.end - 1;
  while (log.getKind(index) !== MISS) index--;
  return explainMiss(new KeyHistory(timeline, log.getCacheId(index), log.getKey(index)).update(), index);
}

test.each([
  ['first use', () => {}, { type: 'first-use' }],
  ['eviction', (f) => [f(1), f(2), f(3)], { type: 'evicted', by: 3, eventIndex: 7 }],
  ['delete', (f) => [f(1), f.cacheDelete(1)], { type: 'deleted', fromPanel: false, eventIndex: 3 }],
  ['clear', (f) => [f(1), f.cacheClear()], { type: 'cleared', eventIndex: 3 }],
  ['eviction before a clear', (f) => [f(1), f(2), f(3), f.cacheClear()], { type: 'evicted', by: 3 }],
  ['resize', (f) => [f(1), f(2), f.cacheResize(1)], { type: 'resized', maxSize: 1 }],
  ['a size of 0', (f) => [f.cacheResize(0), f(1)], { type: 'not-kept' }],
  ['expiry', (f) => [f(1), vi.advanceTimersByTime(2000)], { type: 'expired' }],
])('a miss is explained by %s', (_name, prepare, cause) => {
  vi.useFakeTimers({ toFake: ['Date'] });
  const f = memoize((n) => n, { maxSize: 2, ttl: 1000 });
  expect(explainLastCause(recordTimeline([f], () => [prepare(f), f(1)]))).toMatchObject(cause);
});

test('a miss is explained by a throw, an unfinished call, or a get that no set followed', () => {
  const thrower = memoize(() => JSON.parse('{'));
  const twice = () => [1, 2].map(() => expect(() => thrower(1)).toThrow());
  expect(explainLastCause(recordTimeline([thrower], twice))).toEqual({ type: 'threw', eventIndex: 1 });
  let turns = 0;
  const cyclic = memoize((n) => (turns++ ? n : cyclic(n)));
  expect(explainLastCause(recordTimeline([cyclic], () => cyclic(1)))).toEqual({
    type: 'unfinished',
    eventIndex: 0,
  });
  const cache = new LruCache({ maxSize: 1 });
  expect(explainLastCause(recordTimeline([cache], () => [cache.get('a'), cache.get('a')]))).toEqual({
    type: 'never-put',
    eventIndex: 0,
  });
});

test('a miss is explained by a rejection', async () => {
  const load = memoize(async (n) => Promise.reject(new Error(`no ${n}`)));
  const recorder = startRecorder();
  await load(1).catch(() => load(1).catch(() => {}));
  recorder.stop();
  expect(explainLastCause(recorder.timeline).type).toBe('rejected');
});

test('a miss is explained by a new, equal object, and not by a different one', () => {
  const f = memoize((_n, _options) => 0);
  const equal = recordTimeline([f], () => [f(1, { a: 1 }), f(1, { a: 1 })]);
  expect(explainLastCause(equal)).toEqual({ type: 'equal-object', eventIndex: 0, argumentNumbers: [2] });
  f.cacheClear();
  expect(explainLastCause(recordTimeline([f], () => [f(1, { a: 1 }), f(1, { a: 2 })])).type).toBe(
    'first-use',
  );
});

test('where history is missing the cause is unknown', () => {
  const fib = createFib(3);
  fib(9);
  expect(explainLastCause(recordTimeline([fib], () => fib(1))).type).toBe('before-history');
  const lost = [
    { code: PUT, key: 1 },
    { code: EVICTION, key: 1 },
    { code: GAP },
    createSnapshotEvent(),
    { code: MISS, key: 1 },
  ];
  const history = new KeyHistory(createScriptedTimeline(lost), 1, 1).update();
  expect([3, 4, 5, 6].map((index) => summarizeHistory(history, index).cached)).toEqual([
    true,
    false,
    undefined,
    false,
  ]);
  expect(explainLastCause(createScriptedTimeline(lost))).toEqual({ type: 'gap', eventIndex: 4 });
});

test('every miss has the cause that a model of the cache gives it, and the tree agrees', async () => {
  const operation = fc.tuple(fc.constantFrom('call', 'call', 'call', 'call', 'delete', 'clear'), fc.nat(5));
  await fc.assert(
    fc.property(fc.array(operation, { minLength: 20, maxLength: 60 }), (operations) => {
      const f = memoize((n) => n, { maxSize: 3 });
      const fates = new Map();
      const expected = [];
      let cached = [];
      const timeline = recordTimeline([f], () => {
        for (const [name, key] of operations) {
          const others = cached.filter((other) => other !== key);
          if (name === 'call') {
            if (!cached.includes(key)) expected.push(fates.get(key) ?? { type: 'first-use' });
            cached = [key, ...others];
            if (cached.length > 3) fates.set(cached.pop(), { type: 'evicted', by: key });
            f(key);
          } else if (name === 'delete') {
            if (f.cacheDelete(key)) fates.set(key, { type: 'deleted' });
            cached = others;
          } else {
            for (const removed of cached.splice(0)) fates.set(removed, { type: 'cleared' });
            f.cacheClear();
          }
        }
      });
      const tree = buildCallTree(timeline);
      const misses = getCallIds(tree).filter((id) => tree.getKind(id) !== 'hit');
      const causes = misses.map((id) =>
        explainMiss(new KeyHistory(timeline, 1, tree.getKey(id)).update(), tree.getStartEvent(id)),
      );
      expect(causes).toMatchObject(expected);
      const kinds = expected.map(
        ({ type }) => ({ 'first-use': 'first', evicted: 'evicted' })[type] ?? 'again',
      );
      expect(misses.map((id) => tree.getKind(id))).toEqual(kinds);
    }),
    { seed: 2, numRuns: 60 },
  );
});

test('a key history counts hits and reinsertions up to a position, and names the caller and the inputs', () => {
  const fib = createFib(3);
  const timeline = recordTimeline([fib], () => [fib(6), fib(3), fib(3)]);
  const history = new KeyHistory(timeline, 1, 3).update();
  expect(summarizeHistory(history, timeline.log.end)).toMatchObject({
    cached: true,
    hits: 2,
    misses: 2,
    evictions: 1,
    reinsertions: 1,
    complete: true,
  });
  const evicted = history.steps.find((step) => step.type === 'evicted').index + 1;
  const then = summarizeHistory(history, evicted);
  expect(then).toMatchObject({ cached: false, hits: 1, misses: 1, reinsertions: 0 });
  const tree = buildCallTree(timeline);
  const call = findComputingCall(tree, history.findComputationEnd(then.lastMiss, evicted));
  expect(tree.getKey(tree.getParent(call))).toBe(4);
  expect(getDistinctInputs(tree, call).map((id) => tree.getKey(id))).toEqual([2, 1]);
});

test('a key history drops trimmed events, and is marked incomplete', () => {
  const f = memoize((n) => n);
  const fullTimeline = recordTimeline([f], () => {
    for (let turn = 0; turn < 30_000; turn++) f(1);
  });
  const history = streamTimeline(
    fullTimeline,
    4000,
    8000,
    (timeline) => new KeyHistory(timeline, 1, 1),
    updateAnalysis,
  );
  const live = history.timeline;
  expect(history.steps).toEqual([{ type: 'present', index: live.log.start - 1, cached: true }]);
  expect(summarizeHistory(history, live.log.end)).toMatchObject({ hits: live.log.length, complete: false });
});

test.each([
  [
    'a cache that has only had hits',
    () => {
      const cache = new LruCache().set(1, 1);
      cache.get(1);
      cache.delete(1);
      return cache;
    },
  ],
  ['a Map that was observed late', () => observe(new Map([[2, 2]]))],
])('no miss is called a first use in %s', (_name, make) => {
  const cache = make();
  const recorder = startRecorder([targets.get(cache)]);
  cache.get(1);
  recorder.stop();
  expect(explainLastCause(recorder.timeline)).toEqual({ type: 'before-history' });
});
