import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { targets } from '../../../../runtime/cache/registry.js';
import { LruCache } from '../../../../runtime/index.js';
import { loadSnapshot } from '../../../../runtime/replay/replay.js';
import { startRecorder } from '../../../../runtime/trace/recording/recorder.js';
import {
  alwaysHasTime,
  keysArbitrary,
  neverHasTime,
  recordCaches,
  runLookups,
} from '../../fixtures/record-caches.js';
import { BY_RECENCY } from './entry-query.js';
import { RecencyRows } from './entry-rows.js';
import { TableModel } from './table-model.js';

const getKeys = (rows) =>
  Array.from({ length: rows.count }, (_, index) => rows.state.keys[rows.getSlot(index)]);
const createRange = (count) => Array.from({ length: count }, (_, index) => index);

function queryRows({ meta, state }, text, sort = BY_RECENCY) {
  const input = { cache: meta, order: new RecencyRows(state), live: false, frozen: false };
  return new TableModel().getRows({ ...input, query: { text, sort } }, alwaysHasTime, 0);
}

function createLiveTable(size) {
  const cache = new LruCache({ name: 'live', maxSize: size });
  const recorder = startRecorder([targets.get(cache)]);
  const model = new TableModel();
  let order: RecencyRows;
  const accessKeys = (keys) => {
    runLookups(cache, keys);
    recorder.flush();
    order = new RecencyRows(recorder.timeline.getLatestState(1));
  };
  const getRows = ({ text = '', frozen = false, hasTime = alwaysHasTime, now = 0 } = {}) => {
    const input = { cache: recorder.timeline.caches.get(1), order, live: true, frozen };
    return model.getRows({ ...input, query: { text, sort: BY_RECENCY } }, hasTime, now);
  };
  accessKeys(createRange(size));
  return { cache, model, accessKeys, getRows };
}

test('a filter and a sort by hits equal those of a plain array, with ties in recency order', async () => {
  await fc.assert(
    fc.property(keysArbitrary, fc.constantFrom('', '1', 'of 2'), fc.boolean(), (keys, text, descending) => {
      const recording = recordCaches([25], (cache) => runLookups(cache, keys));
      const order = [...recording.cache.keys()];
      const expected = order
        .filter((key) => `value of ${key}`.includes(text))
        .sort((a, b) => (descending ? -1 : 1) * (recording.cache.hitCount(a) - recording.cache.hitCount(b)));
      const rows = queryRows(recording, text, { column: 'hits', descending });
      expect(getKeys(rows)).toEqual(expected);
      expect(expected.map((_, index) => rows.getPosition(index))).toEqual(
        expected.map((key) => order.indexOf(key) + 1),
      );
    }),
    { seed: 2, numRuns: 60 },
  );
});

test('keys sort in natural order, numbers first', () => {
  const recording = recordCaches([9], (cache) => runLookups(cache, ['k10', 10, 'k9', -2, 9]));
  expect(getKeys(queryRows(recording, '', { column: 'key', descending: false }))).toEqual([
    -2,
    9,
    10,
    '"k9"',
    '"k10"',
  ]);
});

test('an incremental filter returns its first matches, from one snapshot, while the cache changes', () => {
  const { cache, model, accessKeys, getRows } = createLiveTable(5000);
  const expected = [...cache.keys()].filter((key) => `${key}`.includes('7'));
  const first = getKeys(getRows({ text: '7', hasTime: neverHasTime }));
  expect(model.partial).toBe(true);
  expect(first.length).toBeGreaterThan(0);
  expect(first).toEqual(expected.slice(0, first.length));

  accessKeys([7777, 7]);
  expect(getKeys(getRows({ text: '7' }))).toEqual(expected);
  expect(model.hasWorkLeft).toBe(true);
  expect(getKeys(getRows({ text: '7', now: 1000 })).slice(0, 2)).toEqual([7, 7777]);
  expect(model.hasWorkLeft).toBe(false);
});

test('frozen rows do not change, and update once unfrozen', () => {
  const { accessKeys, getRows } = createLiveTable(3);
  getRows();
  getRows({ frozen: true });
  accessKeys([8, 9]);
  expect(getKeys(getRows({ frozen: true }))).toEqual([2, 1, 0]);
  expect(getKeys(getRows())).toEqual([9, 8, 2]);
});

test('by age, the youngest comes first, and an entry of unknown age last either way', () => {
  const recording = recordCaches([9], (cache) => runLookups(cache, ['middle', 'unknown', 'old', 'young']));
  const putAt = { '"old"': 1000, '"middle"': 2000, '"young"': 3000, '"unknown"': Number.NaN };
  const snapshot = recording.state.toSnapshot();
  for (const entry of snapshot.entries) entry.putAt = putAt[entry.key];
  loadSnapshot(recording.state, snapshot);
  const sortKeysByAge = (descending) =>
    getKeys(queryRows(recording, '', { column: 'age', descending })).map((key) => JSON.parse(key));
  expect(sortKeysByAge(false)).toEqual(['young', 'middle', 'old', 'unknown']);
  expect(sortKeysByAge(true)).toEqual(['old', 'middle', 'young', 'unknown']);
});
