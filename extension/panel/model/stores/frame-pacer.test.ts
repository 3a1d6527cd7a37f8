import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { FramePacer } from './frame-pacer.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Returns a function that schedules one frame, draws it in `frameMs`, and returns how long it was delayed. */
function createDrawer(frameMs) {
  const requestFrame = vi.fn();
  const pacer = new FramePacer(requestFrame);
  return () => {
    const start = performance.now();
    requestFrame.mockClear();
    pacer.schedule();
    if (pacer.isThrottled) pacer.schedule();
    vi.runAllTimers();
    expect(requestFrame).toHaveBeenCalledOnce();
    const delay = performance.now() - start;
    vi.advanceTimersByTime(frameMs);
    pacer.recordFrame(start + delay);
    return delay;
  };
}

const drawFrames = (drawFrame, length) => Array.from({ length }, drawFrame);

test('a burst is drawn at once, and a continuous stream takes a twentieth of the time', () => {
  const drawFrame = createDrawer(10);
  const delays = drawFrames(drawFrame, 40);
  expect(delays.slice(0, 30)).toEqual(Array(30).fill(0));
  expect(delays.slice(-5)).toEqual(Array(5).fill(190));
  vi.advanceTimersByTime(1000);
  expect(drawFrames(drawFrame, 3)).toEqual([0, 0, 0]);
});

test('a slow frame delays the next by a second at most', () => {
  expect(drawFrames(createDrawer(5000), 3)).toEqual([0, 1000, 1000]);
});
