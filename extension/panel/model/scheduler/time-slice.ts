// Cooperative scheduling for the panel: long work runs for one time slice, then yields. Work that a view
// renders from resumes in the next frame (`useSlicedWork`); other work resumes in the next task.

export const SLICE_MS = 8;
/**
 * For ingesting a page's events. At a high event rate that work is continuous, and delays every frame by one
 * slice.
 */
export const LIVE_SLICE_MS = 4;

/** Long work calls this between steps, and yields when it returns false. */
export type HasTime = () => boolean;

export function startTimeSlice(milliseconds: number = SLICE_MS): HasTime {
  const deadline = performance.now() + milliseconds;
  return () => performance.now() < deadline;
}

const pendingResolvers: (() => void)[] = [];
let channel: MessageChannel | undefined;

/** Uses a MessageChannel, since timers are throttled in a hidden panel. */
export function waitForNextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (channel === undefined) {
      channel = new MessageChannel();
      channel.port1.onmessage = (): void => pendingResolvers.shift()?.();
    }
    pendingResolvers.push(resolve);
    channel.port2.postMessage(undefined);
  });
}
