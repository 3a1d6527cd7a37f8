import { expect, test } from 'vitest';
import { createFib, recordTimeline } from '../../../../runtime/analysis/calls/fixtures/histories.js';
import { KeyHistory } from '../../../../runtime/analysis/history/key-history.js';
import { KeyMap } from '../../../../runtime/analysis/key-map/key-map.js';
import { readSlice } from './sliced-read.js';

const fib = createFib(2);
const timeline = recordTimeline([fib], () => fib(26));
const neverHasTime = () => false;

/** Replaces references to input cells with their keys, since a deep comparison would take exponential time. */
function serializeCells(cells) {
  const replaceLink = (name, value) => {
    if (name !== '' && value?.point) return value.key;
    return value instanceof Set || value instanceof Map ? [...value] : value;
  };
  return [...cells.values()].map((cell) => JSON.stringify(cell, replaceLink));
}

test.each([
  ['key map', () => new KeyMap(timeline, 1), (map) => serializeCells(map.cells)],
  ['key history', () => new KeyHistory(timeline, 1, 3), (history) => [history.steps, history.hits]],
])('a %s that is read in slices equals one that is read at once', (_, createReader, getContent) => {
  const sliced = createReader();
  let sliceCount = 0;
  for (; sliced.position < timeline.log.end; sliceCount++) readSlice(sliced, 0, neverHasTime);
  expect(sliceCount).toBeGreaterThan(5);
  expect(getContent(sliced)).toEqual(getContent(createReader().update()));
});

test('a reader reduces its backlog on a busy page even with an expired time slice', () => {
  const map = new KeyMap(timeline, 1);
  readSlice(map, 10_000, neverHasTime);
  expect(map.position).toBeGreaterThan(10_000);
});
