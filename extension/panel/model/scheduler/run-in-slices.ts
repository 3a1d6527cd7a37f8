// A timeline cannot be transferred to a worker without being rebuilt, so reading and writing one runs on the
// main thread, in slices that are short enough not to block input and rendering.
import type { ProgressCallback } from '../../../../runtime/trace/files/index.js';
import { startTimeSlice, waitForNextTask } from './time-slice.js';

/**
 * Returns a callback that yields to the event loop when a time slice ends, and throws once `signal` is
 * aborted.
 */
export function createProgressCallback(
  signal: AbortSignal,
  onProgress: (progress: number) => void,
): ProgressCallback {
  let hasTime = startTimeSlice();
  return async (progress) => {
    if (!hasTime()) {
      signal.throwIfAborted();
      onProgress(progress);
      await waitForNextTask();
      hasTime = startTimeSlice();
    }
    signal.throwIfAborted();
  };
}

export async function runInSlices<T>(
  work: Generator<number, T>,
  reportProgress: ProgressCallback,
): Promise<T> {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    await reportProgress(step.value);
  }
}
