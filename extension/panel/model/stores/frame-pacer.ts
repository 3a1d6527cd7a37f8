/** The maximum fraction of time spent drawing, once the burst allowance is used up. */
const MAX_DUTY_CYCLE = 0.05;
/** The drawing time that an idle panel may spend with no delay, so that an edit or a short run appears at once. */
const BURST_MS = 300;
/** The longest delay of a frame, however slow the previous ones were. */
const MAX_FRAME_DELAY_MS = 1000;

/**
 * Schedules the frames that show a continuous stream of events. Drawing each one would keep a core busy, which the
 * inspected program may need, with more changes than anyone can read.
 */
export class FramePacer {
  /** Whether the latest frame that it scheduled was delayed. */
  isThrottled = false;
  readonly #requestFrame: () => void;
  /** The time from which a frame may be requested. It lies in the past while the burst allowance lasts. */
  #dueAt = Number.NEGATIVE_INFINITY;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(requestFrame: () => void) {
    this.#requestFrame = requestFrame;
  }

  /** Calls `requestFrame` now, or once the previous frames have been paid for. */
  schedule(): void {
    if (this.#timer !== undefined) return;
    const delay = this.#dueAt - performance.now();
    this.isThrottled = delay > 0;
    if (!this.isThrottled) this.#requestFrame();
    else
      this.#timer = setTimeout(() => {
        this.#timer = undefined;
        this.#requestFrame();
      }, delay);
  }

  /** Accounts for a frame that has been drawn from `start`, a `performance.now()`, until now. */
  recordFrame(start: number): void {
    const now = performance.now();
    const dueAt = Math.max(this.#dueAt, start - BURST_MS / MAX_DUTY_CYCLE) + (now - start) / MAX_DUTY_CYCLE;
    this.#dueAt = Math.min(dueAt, now + MAX_FRAME_DELAY_MS);
  }
}
