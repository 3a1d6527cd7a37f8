import { expect, test } from 'vitest';
import { recordCaches, runLookups } from '../../fixtures/record-caches.js';
import { findChanges, findRemovedEntries } from './changes.js';
import { findStepPosition } from './steps.js';

// 1 miss 1, 2 put 1, 3–4 the other cache, 5 miss 2, 6 put 2, 7 hit 1, 8 miss 3, 9 eviction 2, 10 put 3
const { timeline } = recordCaches([2, 2], (cache, other) => {
  runLookups(cache, [1]);
  runLookups(other, [1]);
  runLookups(cache, [2, 1, 3]);
});

function collectStops(unit, from, count) {
  const stops = [findStepPosition(timeline, 1, from, unit, count)];
  while (stops.at(-1)) stops.push(findStepPosition(timeline, 1, stops.at(-1), unit, count));
  return stops;
}

test("steps skip other caches' events, and end at live or at the start", () => {
  expect(collectStops('event', 0, 1)).toEqual([1, 2, 5, 6, 7, 8, 9, 10, undefined]);
  expect(collectStops('event', 10, -1)).toEqual([9, 8, 7, 6, 5, 2, 1, 0]);
  expect(collectStops('event', 0, 3)).toEqual([5, 8, undefined]);
});

test('a step by call stops after each hit and miss', () => {
  expect(collectStops('call', 0, 1)).toEqual([1, 5, 7, 8, undefined]);
  expect(collectStops('call', 10, -1)).toEqual([8, 7, 5, 1, 0]);
});

test('a step forwards marks the last change of each key, and a new entry stays a put', () => {
  expect(Object.fromEntries(findChanges(timeline.log, 1, 5, 10))).toEqual({
    1: 'hit',
    2: 'evicted',
    3: 'put',
  });
  expect(findChanges(timeline.log, 1, 0, 7).get(1)).toBe('put');
  expect(findRemovedEntries(timeline.log, 1, 5, 10)).toEqual([{ key: 2, change: 'evicted' }]);
});

test('a step backwards marks what happens to each key next', () => {
  expect(Object.fromEntries(findChanges(timeline.log, 1, 10, 5))).toEqual({
    1: 'hit',
    2: 'put',
    3: 'put',
  });
  expect(findRemovedEntries(timeline.log, 1, 10, 5)).toEqual([]);
});
