import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { LruCache, memoize } from '../../index.js';
import { GAP, PUT } from '../../protocol/event-codes.js';
import { formatKeyLabel } from '../../protocol/key-id.js';
import {
  createFib,
  createScriptedTimeline,
  createSnapshotEvent,
  recordTimeline,
  streamTimeline,
  updateAnalysis,
} from '../calls/fixtures/histories.js';
import { IntegerAxis } from './axis.js';
import { compareKeys } from './comparison.js';
import { KeyGrid } from './key-grid.js';
import { KeyMap, MAX_MAPPED_KEYS } from './key-map.js';
import { buildKeyTable, countKeys } from './key-table.js';

const buildKeyMap = (cache, run) => new KeyMap(recordTimeline([cache], run), 1).update();
const getStatuses = (map, position = map.timeline.log.end) =>
  Object.fromEntries(
    [...map.cells].map(([key, cell]) => [
      key,
      `${map.getStatus(cell, position)} ${map.countHits(cell, position)}`,
    ]),
  );

test('each key has its status and hits at any position', () => {
  const cache = new LruCache({ maxSize: 2 });
  const map = buildKeyMap(cache, () => [
    cache.set(1, 1),
    cache.get(1),
    cache.set(2, 2),
    cache.set(3, 3),
    cache.delete(2),
    cache.get(4),
  ]);
  expect(getStatuses(map)).toEqual({ 1: 'evicted 1', 2: 'removed 0', 3: 'cached 0', 4: 'asked 0' });
  expect(getStatuses(map, 1)).toEqual({ 1: 'cached 0', 2: 'never 0', 3: 'never 0', 4: 'never 0' });
  expect(map.isComplete(7)).toBe(true);
});

test('at every position, the cached keys are those of the replayed state and the hits add up', async () => {
  const operation = fc.tuple(
    fc.constantFrom('call', 'call', 'call', 'cacheDelete', 'cacheResize', 'cacheClear'),
    fc.nat(6),
  );
  await fc.assert(
    fc.property(fc.array(operation, { minLength: 15 }), (operations) => {
      const f = memoize((n) => f(n - 1) + 1, { maxSize: 4, initial: [[[0], 0]] });
      const map = buildKeyMap(f, () => operations.map(([name, n]) => (name === 'call' ? f(n) : f[name](n))));
      for (let position = 0; position <= map.timeline.log.end; position++) {
        const state = map.timeline.computeState(1, position).toSnapshot();
        const cells = [...map.cells.values()];
        const cached = cells.filter((cell) => map.getStatus(cell, position) === 'cached');
        expect(cached.map(({ key }) => key).sort()).toEqual(state.entries.map(({ key }) => key).sort());
        expect(cells.reduce((sum, cell) => sum + map.countHits(cell, position), 0)).toBe(state.hits);
      }
    }),
    { seed: 4, numRuns: 40 },
  );
});

test('a late start or a gap makes it incomplete, until a clear', () => {
  const fib = createFib(3);
  fib(9);
  const late = buildKeyMap(fib, () => fib.cacheClear());
  expect(getStatuses(late, 0)).toEqual({ 7: 'cached 1', 8: 'cached 0', 9: 'cached 0' });
  expect([late.isComplete(0), late.isComplete(1)]).toEqual([false, true]);
  const gapped = new KeyMap(
    createScriptedTimeline([{ code: PUT, key: 1 }, { code: GAP }, createSnapshotEvent([2])]),
    1,
  ).update();
  expect(getStatuses(gapped)).toEqual({ 1: 'removed 0', 2: 'cached 0' });
  expect([gapped.isComplete(3), gapped.isComplete(5)]).toEqual([true, false]);
});

test('trimming frees the lists of events and keeps the counts', () => {
  const cache = new LruCache({ maxSize: 2 });
  const fullTimeline = recordTimeline([cache], () => {
    cache.set(1, 1);
    for (let turn = 0; turn < 300_000; turn++) cache.get(1);
  });
  const map = streamTimeline(fullTimeline, 10_000, 20_000, (live) => new KeyMap(live, 1), updateAnalysis);
  expect(getStatuses(map)).toEqual({ 1: 'cached 300000' });
  expect(map.cells.get(1).hits.length).toBeLessThan(50_000);
});

test('keys past the limit are omitted, and the map is marked full', () => {
  const cache = new LruCache({ maxSize: 1 });
  const map = buildKeyMap(cache, () => {
    for (let key = 0; key <= MAX_MAPPED_KEYS; key++) cache.get(key);
  });
  expect([map.cells.size, map.full, map.isComplete(1)]).toEqual([MAX_MAPPED_KEYS, true, false]);
});

test.each([
  [
    'two integers',
    [
      [1, 2],
      [-3, 4],
    ],
    ['', ', ', ''],
    ['1,2', '-3,4'],
  ],
  ['BigInts', [[5n], [6n]], ['', 'n'], ['5', '6']],
  ['joined text', [['1:2'], ['3:4']], ['"', ':', '"'], ['1,2', '3,4']],
  [
    'integers beside fixed arguments',
    [
      ['a#', 1, 2],
      ['a#', 3, 4],
    ],
    ['"a#", ', ', ', ''],
    ['1,2', '3,4'],
  ],
  [
    'joined text of three parts',
    [['1--2-true'], ['3-4-false']],
    ['"', '-', '-', '"'],
    ['1,-2,true', '3,4,false'],
  ],
  ['JSON', [['[1,2]']], ['"[', ',', ']"'], ['1,2']],
  [
    'integers and booleans',
    [
      [1, 2, true],
      [1, 2, false],
    ],
    ['', ', ', ', ', ''],
    ['1,2,true', '1,2,false'],
  ],
  ['strings, though some look like integers', [['226'], ['26'], ['06']], ['', ''], ['"226"', '"26"', '"06"']],
  ['no arguments', [[]], [''], []],
])('a table is made of %s', (_name, calls, pieces, points) => {
  const f = memoize(() => 0);
  const keys = buildKeyTable(buildKeyMap(f, () => calls.map((args) => f(...args))));
  expect([keys.pieces, [...keys.byPoint.keys()]]).toEqual([pieces, points]);
});

test('expected keys give the missing and the extra, and a key of the wrong type is extra', () => {
  const f = memoize(() => 0, { name: 'f' });
  const map = buildKeyMap(f, () => [f(0), f(2), f(4), f('1'), f(2.5)]);
  const keys = buildKeyTable(map);
  const getLabels = (cells) => cells.map(({ key }) => formatKeyLabel(map.timeline.caches.get(1), key));
  const now = compareKeys(map, keys, [[0], [1], [2]], map.timeline.log.end);
  expect([now.missing, getLabels(now.extra)]).toEqual([[[1]], ['f("1")', 'f(2.5)', 'f(4)']]);
  expect(compareKeys(map, keys, [[0], [1], [2]], 1)).toEqual({ missing: [[1], [2]], extra: [] });
  expect(getLabels(countKeys(map, keys, map.timeline.log.end).others)).toEqual(['f("1")', 'f(2.5)']);
});

test('short gaps stay, and long ones fold', () => {
  const getLines = (axis) => Array.from({ length: axis.length }, (_, line) => axis.getValue(line));
  expect(new IntegerAxis([0, 100]).length).toBe(101);
  expect(getLines(new IntegerAxis([1e15, 2, 0, -1e9]))).toEqual([-1e9, undefined, 0, 1, 2, undefined, 1e15]);
  expect(new IntegerAxis([0, 1e9]).findLine(500)).toBe(-1);
});

test('every point has its own cell, on a grid that is small however far apart they are', async () => {
  const integer = fc.oneof(
    fc.integer({ min: -30, max: 30 }),
    fc.integer({ min: -1e15, max: 1e15 }),
    fc.maxSafeInteger(),
  );
  await fc.assert(
    fc.property(
      fc.constantFrom(1, 2),
      fc.array(fc.tuple(integer, integer), { minLength: 1 }),
      (arity, pairs) => {
        const points = pairs.map((pair) => pair.slice(0, arity));
        const axes = { down: 0, across: arity === 2 ? 1 : undefined };
        const grid = new KeyGrid([{ type: 'integer' }, { type: 'integer' }], axes, points, 10);
        expect(points.map((point) => grid.getPoint(...grid.findCellPosition(point), point))).toEqual(points);
        expect(grid.rows.length).toBeLessThanOrEqual(Math.max(256, points.length * 4));
      },
    ),
    { seed: 5 },
  );
});
