import { expect, test } from 'vitest';
import { runToEnd } from '../../../../runtime/analysis/sizing/index.js';
import { LruCache } from '../../../../runtime/index.js';
import { stateAt } from '../../../../runtime/trace/index.js';
import { toTrace } from '../../../../runtime/trace/trace.js';
import { createLinkedPage } from '../../model/connection/fixtures/linked-page.js';
import { LiveRecording } from './live-recording.js';

function startRecording(limit) {
  const page = createLinkedPage();
  const cache = new LruCache({ name: 'c', maxSize: 100 });
  cache.set('before', 0);
  const recording = new LiveRecording(page.openPanel(), limit, false);
  for (let key = 0; key < 10; key++) cache.set(key, key);
  return { page, recording, getTrace: () => toTrace({ timeline: runToEnd(recording.copyTimeline()) }) };
}

test('a recording keeps its starting state and the events up to its limit', () => {
  const { page, recording, getTrace } = startRecording(4);
  page.deliver();
  expect([recording.isFull, recording.eventCount]).toEqual([true, 4]);
  expect(stateAt(getTrace(), 'c').entries.map(({ label }) => label)).toEqual([
    '3',
    '2',
    '1',
    '0',
    '"before"',
  ]);
});

test('stopping waits for the events that are still in transit', async () => {
  const { page, recording, getTrace } = startRecording(100);
  const stopped = recording.flushSources().then(getTrace);
  setTimeout(page.deliver);
  expect((await stopped).events.length).toBe(10);
});
