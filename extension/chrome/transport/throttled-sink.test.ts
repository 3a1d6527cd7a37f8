import { expect, onTestFinished, test, vi } from 'vitest';
import { createThrottledSink, MAX_PENDING_MESSAGES } from './throttled-sink.js';

function createTestSink(onMessage = () => {}, isRecording = false) {
  const received = [];
  const sink = createThrottledSink({
    message: (_, data) => onMessage(received.push(data)),
    closed: () => received.push('closed'),
    isRecording: () => isRecording,
  });
  onTestFinished(sink.stop);
  return { received, sink };
}

test.each([
  { isRecording: false, ends: [1, 2, 3, 4, 5] },
  { isRecording: true, ends: [5] },
])(
  'a backlog is delivered in order, in tasks that end after $ends, with `closed` last',
  async ({ isRecording, ends }) => {
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
    onTestFinished(() => clock.mockRestore());
    const atEndOfTask = new Set();
    const { received, sink } = createTestSink(() => {
      now += 5;
      queueMicrotask(() => atEndOfTask.add(received.length));
    }, isRecording);
    for (const data of [1, 2, 3, 4, 5]) sink.message({}, data);
    sink.closed({});
    await vi.waitFor(() => expect(received).toEqual([1, 2, 3, 4, 5, 'closed']));
    expect([...atEndOfTask]).toEqual(ends);
  },
);

test('above MAX_PENDING_MESSAGES the oldest messages are delivered synchronously', () => {
  const { received, sink } = createTestSink();
  for (let data = 0; data < MAX_PENDING_MESSAGES + 2; data++) sink.message({}, data);
  expect(received).toEqual([0, 1]);
});
