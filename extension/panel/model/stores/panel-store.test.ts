import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createPanelStore } from './panel-store.js';

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubGlobal('requestAnimationFrame', (draw) => setTimeout(draw));
});

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

test('a hidden panel makes no revision, even of a frame that was due, and makes one when it is shown', () => {
  const store = createPanelStore({ start: () => () => {}, send: () => {} }, 'light');
  const { invalidate, setVisible } = store.getState();
  const countRevisions = (...steps) => {
    const before = store.getState().revision;
    for (const step of steps) step();
    vi.runAllTimers();
    return store.getState().revision - before;
  };
  expect(countRevisions(invalidate, invalidate)).toBe(1);
  expect(countRevisions(invalidate, () => setVisible(false))).toBe(0);
  expect(countRevisions(invalidate)).toBe(0);
  expect(countRevisions(() => setVisible(true))).toBe(1);
});

test('a transport may report its status while it starts', () => {
  const start = (sink) => {
    sink.status('connecting');
    sink.paused(true);
    return () => {};
  };
  const { connection } = createPanelStore({ start, send: () => {} }, 'light').getState();
  expect(connection).toMatchObject({ status: 'connecting', paused: true });
});
