import type { TransportSink } from '../../panel/model/connection/transport.js';
import { LIVE_SLICE_MS, startTimeSlice, waitForNextTask } from '../../panel/model/scheduler/time-slice.js';

/** The page bounds what it sends unacknowledged, but a script that forges messages does not. */
export const MAX_PENDING_MESSAGES = 1024;
/** A recording must lose no events, so processing them takes priority over rendering. */
const RECORDING_SLICE_MS = 24;

/**
 * A port's messages share a task queue with timers and workers, which would wait behind seconds of replay.
 * The returned sink queues each message, and delivers them to `sink` in order, one time slice per task.
 */
export function createThrottledSink(sink: TransportSink): TransportSink & { stop(): void } {
  const pending: (() => void)[] = [];

  async function deliverSlice(): Promise<void> {
    await waitForNextTask();
    const hasTime = startTimeSlice(sink.isRecording?.() ? RECORDING_SLICE_MS : LIVE_SLICE_MS);
    try {
      do pending.shift()?.();
      while (pending.length > 0 && hasTime());
    } finally {
      if (pending.length > 0) void deliverSlice();
    }
  }

  function enqueueDelivery(deliver: () => void): void {
    if (pending.push(deliver) === 1) void deliverSlice();
    else if (pending.length > MAX_PENDING_MESSAGES) pending.shift()?.();
  }

  return {
    message: (frame, data) => enqueueDelivery(() => sink.message(frame, data)),
    closed: (frame) => enqueueDelivery(() => sink.closed(frame)),
    status: (status) => sink.status(status),
    paused: (paused) => sink.paused(paused),
    stop(): void {
      pending.length = 0;
    },
  };
}
