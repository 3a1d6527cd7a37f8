import { expect, test } from 'vitest';
import { targets } from '../../../runtime/cache/index.js';
import { LruCache } from '../../../runtime/index.js';
import { toTrace } from '../../../runtime/trace/access-log/index.js';
import { BatchRecorder, startCounting } from '../../../runtime/trace/recording/index.js';
import { createTraceReport } from '../report/trace-report.js';
import { Recording } from './recording.js';

/** @param maxEvents The thread's own limit, after which it counts by itself. */
function addThread(recording, maxEvents) {
  const cache = new LruCache({ name: 'pages', maxSize: 4 });
  const source = recording.addSource({ id: '', kind: 'process', label: '' });
  const expected = { hits: 0, misses: 0 };
  let readCounts: ReturnType<typeof startCounting> | undefined;
  const recorder = new BatchRecorder(
    [targets.get(cache)],
    { maxEvents },
    {
      onBatches: () => recorder.batches.splice(0).map((batch) => source.receive({ batch })),
      onLimitReached: (caches) => {
        readCounts = startCounting(caches);
      },
    },
  );
  return {
    expected,
    run(count) {
      for (let index = 0; index < count; index++) {
        const key = (index * index) % 11;
        const isHit = cache.get(key) !== undefined;
        expected[isHit ? 'hits' : 'misses']++;
        if (!isHit) cache.set(key, 1);
        if (index === 60) cache.clear();
      }
      recorder.flush();
    },
    exit() {
      source.receive({ status: { time: 0, counted: structuredClone(readCounts?.()) } });
      source.close();
    },
  };
}

test.each([
  ['no limit', Infinity, Infinity],
  ['the shared limit', 300, Infinity],
  ["the shared limit and then the script's own", 300, 500],
  ["the script's own limit first", 1000, 100],
])('the counts of three threads are exact with %s', (_, maxEvents, scriptMaxEvents) => {
  const recording = new Recording(maxEvents);
  const threads = [scriptMaxEvents, Infinity, Infinity].map((limit) => addThread(recording, limit));
  for (let round = 0; round < 6; round++) for (const thread of threads) thread.run(50 + round * 7);
  for (const thread of threads) thread.exit();
  const trace = toTrace({ timeline: recording.timeline, full: recording.isFull });
  const { caches } = createTraceReport(trace, '', { counted: recording.unrecorded.list() });
  const sum = (name) => threads.reduce((total, { expected }) => total + expected[name], 0);
  expect(caches).toMatchObject([{ name: 'pages', hits: sum('hits'), misses: sum('misses') }]);
  expect(recording.timeline.log.end).toBeLessThanOrEqual(maxEvents + 250);
});
