import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { targets } from '../cache/registry.js';
import { LruCache } from '../index.js';
import { startRecorder } from '../trace/recording/recorder.js';
import { TimeCursor } from './time-cursor.js';

function record() {
  const caches = [
    new LruCache({ maxWeight: 90, weigh: (value) => 1 + (value % 5) }),
    new LruCache({ maxSize: 3 }),
  ];
  const recorder = startRecorder(caches.map((cache) => targets.get(cache)));
  for (let turn = 0; turn < 12_000; turn++) {
    const [cache, key] = [caches[Number(turn % 7 === 0)], (turn * turn) % 97];
    if (turn % 5000 === 4999) cache.clear();
    cache.get(key) ?? cache.set(key, turn);
  }
  recorder.stop();
  return recorder.timeline;
}

const getUsedSlots = ({ keys }) => [...keys.entries()].filter(([, key]) => key !== undefined);

test('after any seeks and steps, and a trim, it shows what a fresh replay shows', async () => {
  const timeline = record();
  const { log } = timeline;
  const move = fc.oneof(
    fc.integer({ min: -3, max: 3 }),
    fc.integer({ min: -2100, max: 100 }),
    fc.nat(log.end),
  );
  const createCursors = () => [
    TimeCursor.createStateCursor(timeline, 1),
    TimeCursor.createCountsCursor(timeline, 1),
  ];
  const checkMoves = ([cursor, counter], moves) => {
    let position = 8000;
    for (const distance of moves) {
      position = (position + distance + log.end + 1) % (log.end + 1);
      const [state, expected] = [cursor.moveTo(position), timeline.computeState(1, position)];
      expect([state.toSnapshot(), state.weight, getUsedSlots(state)]).toEqual([
        expected.toSnapshot(),
        expected.weight,
        getUsedSlots(expected),
      ]);
      expect(counter.moveTo(position)).toEqual(expected.cloneCounts());
    }
  };
  await fc.assert(
    fc.property(fc.array(move, { maxLength: 12 }), (moves) => checkMoves(createCursors(), moves)),
    { seed: 2, numRuns: 25 },
  );
  const kept = createCursors();
  checkMoves(kept, [0, -1]);
  timeline.trimBefore(9000);
  expect(log.start).toBeGreaterThan(8000);
  checkMoves(kept, [0, 2000, -1]);
});
