import { expect, test } from 'vitest';
import { recordCaches, runLookups } from '../../fixtures/record-caches.js';
import { findChanges, findRemovedEntries, MAX_MARKED_STEP } from './changes.js';

const { log } = recordCaches([2, 1], (first, second) => {
  runLookups(first, [1, 2]);
  runLookups(second, [1, 8, 9]);
  runLookups(first, [1, 3]);
}).timeline;

test("a step marks its own cache's changes, and none of another's", () => {
  expect(Object.fromEntries(findChanges(log, 1, 0, log.end))).toEqual({
    1: 'put',
    2: 'evicted',
    3: 'put',
  });
  expect(Object.fromEntries(findChanges(log, 2, 0, log.end))).toEqual({
    1: 'evicted',
    8: 'evicted',
    9: 'put',
  });
  expect(findRemovedEntries(log, 1, 0, log.end)).toEqual([{ key: 2, change: 'evicted' }]);
});

test('a step back marks the change that comes next', () => {
  expect(Object.fromEntries(findChanges(log, 1, log.end, 4))).toEqual({
    1: 'hit',
    2: 'evicted',
    3: 'put',
  });
});

test('a long jump marks nothing', () => {
  const keys = Array.from({ length: MAX_MARKED_STEP }, (_, key) => key);
  const long = recordCaches([2], (cache) => runLookups(cache, keys)).timeline.log;
  expect([findChanges(long, 1, 0, long.end).size, findRemovedEntries(long, 1, 0, long.end)]).toEqual([0, []]);
});
