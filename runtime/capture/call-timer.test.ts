import { expect, onTestFinished, test, vi } from 'vitest';
import { getCallTree } from '../analysis/calls/index.js';
import { targets } from '../cache/registry.js';
import { memoize } from '../index.js';
import { createEmptyEvent } from '../protocol/events.js';
import { Ingest } from '../replay/ingest.js';
import { Timeline } from '../replay/timeline.js';
import { Stream } from './stream.js';
import { Watcher } from './watcher.js';

/** Watches functions by a clock that only `spend` moves. */
function setUp({ isIdle = true } = {}) {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  const watcher = new Watcher(50_000, { onHighWaterMark() {}, onTaskEnd() {}, isIdle: () => isIdle });
  onTestFinished(() => {
    watcher.stop();
    clock.mockRestore();
  });
  return {
    clock,
    spend: (milliseconds) => (now += milliseconds),
    watched(fn) {
      const memoized = memoize(fn);
      watcher.watch(targets.get(memoized), 0);
      return memoized;
    },
    calls() {
      const timeline = new Timeline();
      let id = 0;
      const ingest = new Ingest(
        { id: 1, kind: 'process', label: '' },
        { timeline, allocateCacheId: () => ++id },
      );
      for (const batch of new Stream(watcher, 0).read(true)) expect(ingest.add(batch)).toBe(true);
      const tree = getCallTree(timeline, 1);
      tree.update();
      const times = Array.from({ length: tree.end }, (_, call) => tree.getTotalTime(call));
      return { tree, times, known: times.filter((time) => !Number.isNaN(time)) };
    },
  };
}

function runLoop(count, fn) {
  for (let n = 0; n < count; n++) fn(n);
}

test('with no reader, a tight loop of quick calls seldom reads the clock, and shows no wrong time', () => {
  const { clock, spend, watched, calls } = setUp();
  const quick = watched(() => spend(0.001));
  runLoop(5000, quick);
  expect(clock.mock.calls.length).toBeLessThan(1000);
  const { times, known } = calls();
  expect(times).toHaveLength(5000);
  expect(new Set(known)).toEqual(new Set([0.001]));
});

test('with a reader, every call is timed', () => {
  const { spend, watched, calls } = setUp({ isIdle: false });
  const quick = watched(() => spend(0.001));
  runLoop(5000, quick);
  expect(calls().known).toEqual(new Array(5000).fill(0.001));
});

test('calls of two arguments have the same keys in a burst as with a reader', () => {
  const [idleCalls, activeCalls] = [true, false].map((isIdle) => {
    const { watched, calls } = setUp({ isIdle });
    const pair = watched(() => 0);
    runLoop(2000, (n) => pair(n % 2 ? `${n % 300}` : n % 300, n % 3 ? -0 : 'b'));
    const { log } = calls().tree.timeline;
    return Array.from({ length: log.end }, (_, index) => log.read(index, createEmptyEvent()).key);
  });
  expect(new Set(activeCalls).size).toBeGreaterThanOrEqual(300);
  expect(idleCalls).toEqual(activeCalls);
});

test('a slower function is timed in the midst of a quick one', () => {
  const { spend, watched, calls } = setUp();
  const [quick, slower] = [watched(() => 0), watched(() => spend(0.01))];
  runLoop(5000, (n) => quick(n) + (n % 10 === 0 && slower(n)));
  const { known } = calls();
  expect(known.filter((time) => time === 0.01)).toHaveLength(500);
  expect(known.length).toBeLessThan(1500);
});

test('a recursion is timed at every level', () => {
  const { watched, calls } = setUp();
  const fib = watched((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)));
  runLoop(50, () => {
    fib.cacheClear();
    fib(50);
  });
  const { times, known } = calls();
  expect(times.length).toBeGreaterThan(4000);
  expect(known).toEqual(times);
});

test('the time of a call that was not timed goes to no other', () => {
  const { spend, watched, calls } = setUp();
  const inner = watched((n) => spend(n === 1500 ? 40 : 0));
  watched(() => runLoop(3000, inner))();
  const { tree, times, known } = calls();
  expect(times[1501]).toBeNaN();
  expect(known.filter((time) => time > 0)).toEqual([40]);
  expect([tree.getTotalTime(0), tree.getSelfTime(0)]).toEqual([40, Number.NaN]);
});
