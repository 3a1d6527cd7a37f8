import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { PageClock } from './page-clock.js';

const HOUR = 3_600_000;
let clock: PageClock;
beforeEach(() => {
  vi.useFakeTimers({ now: 1_800_000_000_000 });
  clock = new PageClock();
});
afterEach(() => vi.useRealTimers());

function sendReading(reading, delay = 0) {
  vi.advanceTimersByTime(delay);
  clock.recordReading(reading);
}
const getClockOffset = () => clock.now() - Date.now();

test("the offset stays 0 for a page with the panel's clock, regardless of batch latency", () => {
  const sentTogether = Date.now() + 40_000;
  sendReading(Date.now(), 30_000);
  sendReading(sentTogether, 20_000);
  sendReading(sentTogether, 5000);
  vi.advanceTimersByTime(HOUR);
  expect(getClockOffset()).toBe(0);
});

test.each([HOUR, -HOUR, 5000, -5000])('a clock that leads by %i ms is followed between batches', (offset) => {
  sendReading(Date.now() + offset);
  vi.advanceTimersByTime(60_000);
  expect(getClockOffset()).toBe(offset);
  sendReading(Date.now() + offset, 9000);
  expect(getClockOffset()).toBe(offset);
});

test('a low-latency batch corrects the offset from a delayed first batch', () => {
  sendReading(Date.now() - HOUR, 9000);
  sendReading(Date.now() - HOUR);
  expect(getClockOffset()).toBe(-HOUR);
});

test('a date that is faked and restored is followed both ways', () => {
  for (const offset of [0, HOUR, 0, -HOUR, 0]) {
    vi.advanceTimersByTime(2000);
    sendReading(Date.now() + offset);
    expect(getClockOffset()).toBe(offset);
  }
});

test('a frozen clock is reported as frozen until its reading changes', () => {
  const fixed = Date.UTC(2020, 0, 1);
  sendReading(fixed);
  sendReading(fixed, 2000);
  vi.advanceTimersByTime(HOUR);
  expect(clock.now()).toBe(fixed);
  sendReading(Date.now());
  vi.advanceTimersByTime(HOUR);
  expect(getClockOffset()).toBe(0);
});
