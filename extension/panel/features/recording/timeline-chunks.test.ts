import { expect, test } from 'vitest';
import { runToEnd } from '../../../../runtime/analysis/sizing/index.js';
import { LruCache } from '../../../../runtime/index.js';
import { recordTrace, stateAt } from '../../../../runtime/trace/index.js';
import { getTraceContent, toTrace } from '../../../../runtime/trace/trace.js';
import { ChunkReader, countChunkEvents, joinChunks } from './timeline-chunks.js';

function recordPageLoad(name, putCount) {
  const cache = new LruCache({ name, maxSize: Infinity });
  cache.set('initial', NaN);
  const recording = recordTrace(cache);
  for (let key = 0; key < putCount; key++) cache.set(key, key);
  return recording.stop();
}

test('the chunks of two page loads join into one timeline with every event and starting state', () => {
  const traces = [recordPageLoad('first', 5000), recordPageLoad('second', 3)];
  const chunks = traces.flatMap((trace, segment) => {
    const { timeline } = getTraceContent(trace);
    const reader = new ChunkReader(timeline, 0, segment);
    return structuredClone([...reader.read(2), ...reader.read(timeline.log.end)]);
  });
  const joined = toTrace({ timeline: runToEnd(joinChunks(chunks)) });
  expect([countChunkEvents(chunks), joined.warnings]).toEqual([5003, []]);
  expect([...joined.events].slice(4999, 5003).map(({ kind, cache }) => `${kind} ${cache}`)).toEqual([
    'put first',
    'gone first',
    'snapshot second',
    'put second',
  ]);
  expect(stateAt(joined, 'first', 5000).entries).toEqual(stateAt(traces[0], 'first').entries);
  expect(stateAt(joined, 'second').entries).toEqual(stateAt(traces[1], 'second').entries);
});
