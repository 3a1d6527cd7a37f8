import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { targets } from '../../../../runtime/cache/registry.js';
import { memoize } from '../../../../runtime/index.js';
import { startRecorder } from '../../../../runtime/trace/recording/recorder.js';
import { keysArbitrary, recordCaches, runLookups } from '../../fixtures/record-caches.js';
import { RecencyRows } from './entry-rows.js';

test("rows accessed in any order match the cache's recency order", async () => {
  await fc.assert(
    fc.property(keysArbitrary, fc.array(fc.nat()), (keys, probes) => {
      const { state, cache } = recordCaches([25], (cache) => runLookups(cache, keys));
      const order = [...cache.keys()];
      const rows = new RecencyRows(state);
      expect(rows.count).toBe(order.length);
      for (const index of order.length ? probes.map((probe) => probe % order.length) : []) {
        expect(state.keys[rows.getSlot(index)]).toBe(order[index]);
      }
      for (let key = 0; key <= 40; key++) expect(rows.indexOf(key)).toBe(order.indexOf(key));
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('pinned entries come last, with no position', () => {
  const square = memoize((n) => n * n, { initial: [[[0], 0]] });
  const recorder = startRecorder([targets.get(square)]);
  square(3);
  recorder.stop();
  const rows = new RecencyRows(recorder.timeline.getLatestState(1));
  expect([0, 1].map((index) => [rows.state.keys[rows.getSlot(index)], rows.getPosition(index)])).toEqual([
    [3, 1],
    [0, 0],
  ]);
  expect(rows.indexOf(0)).toBe(1);
});
