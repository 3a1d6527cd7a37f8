/** The capacity of the token bucket: how many calls are recorded with no pause between them. */
export const MAX_BURST_CALLS = 100_000;
const CALLS_PER_MILLISECOND = 20;
/**
 * A server uses several functions of its dependencies in each request, with cold processor caches. So each task takes this
 * many tokens from such a function, and so does each call until it has recovered: its limit is then 1,000 a second.
 */
const DEPENDENCY_TOKENS = 20;
/** The time in which an empty bucket refills. A counted cache is recorded again after this long within the limit. */
export const RATE_LIMIT_RESET_MS: number = MAX_BURST_CALLS / CALLS_PER_MILLISECOND;

/**
 * A token bucket that limits how many calls of one function are recorded, since recording every call of a hot loop
 * would stall the page. The owner falls back to counts when `exceedsRateLimit` returns true, and replaces the counted
 * cache with a new one when `hasRecovered` is true.
 *
 * A task here is a synchronous run of code, which ends at the next microtask. The clock is read once in each.
 */
export class RateLimiter {
  /** True from the call that exceeds the limit to the end of its task. Read it first, to skip all other work. */
  isExceeded = false;
  /** `performance.now()` at the start of the latest task. */
  taskStartTime = 0;
  /** Set it if the function is in a dependency. */
  isOfDependency = false;
  #tokens = MAX_BURST_CALLS;
  #exceededTime = -Infinity;
  #isInTask = false;
  readonly #onTaskEnd: () => void;

  /** @param onTaskEnd Runs after each task in which the limiter was used. Its errors are ignored. */
  constructor(onTaskEnd: () => void) {
    this.#onTaskEnd = onTaskEnd;
  }

  /** Whether the limit was last exceeded at least `RATE_LIMIT_RESET_MS` before the latest task. */
  get hasRecovered(): boolean {
    return this.taskStartTime - this.#exceededTime >= RATE_LIMIT_RESET_MS;
  }

  /** Takes `tokenCount` tokens for one call. Returns true if there are too few, and the call must only be counted. */
  exceedsRateLimit(tokenCount = 1): boolean {
    if (!this.#isInTask) this.beginTask();
    const cost = this.isOfDependency && !this.hasRecovered ? DEPENDENCY_TOKENS : tokenCount;
    if (this.#tokens >= cost) this.#tokens -= cost;
    else {
      this.isExceeded = true;
      this.#exceededTime = this.taskStartTime;
    }
    return this.isExceeded;
  }

  /** Refills the bucket and schedules `onTaskEnd`, unless this task has done so. */
  beginTask(): void {
    if (this.#isInTask) return;
    const now = performance.now();
    const refill = Math.max(0, now - this.taskStartTime) * CALLS_PER_MILLISECOND;
    this.#tokens = Math.min(MAX_BURST_CALLS, this.#tokens + refill);
    if (this.isOfDependency) this.#tokens = Math.max(0, this.#tokens - DEPENDENCY_TOKENS);
    this.taskStartTime = now;
    void this.#endTaskInMicrotask();
  }

  /** Neither fake timers nor zone.js intercept a native `await`. */
  async #endTaskInMicrotask(): Promise<void> {
    try {
      this.#isInTask = true;
      await undefined;
      this.#onTaskEnd();
    } catch {
      // A rejection would be reported as the application's.
    }
    this.#isInTask = this.isExceeded = false;
  }
}
