/** Limits optional work in the application's realm to `limit` units in each interval. */
export class WorkBudget {
  readonly #limit: number;
  readonly #intervalMs: number;
  readonly #checksPerClockRead: number;
  #remaining: number;
  #renewedAt = Date.now();
  #deniedCount = 0;

  /** @param checksPerClockRead For a budget that is checked at every hit, which costs less than reading the clock. */
  constructor(limit: number, { intervalMs = 1000, checksPerClockRead = 1 } = {}) {
    this.#limit = this.#remaining = limit;
    this.#intervalMs = intervalMs;
    this.#checksPerClockRead = checksPerClockRead;
  }

  /** Whether work may start. Renews an exhausted budget once its interval has passed. */
  isAvailable(): boolean {
    if (this.#remaining > 0) return true;
    if (this.#deniedCount++ % this.#checksPerClockRead !== 0) return false;
    const now = Date.now();
    if (Math.abs(now - this.#renewedAt) < this.#intervalMs) return false;
    this.#renewedAt = now;
    this.#remaining = this.#limit;
    this.#deniedCount = 0;
    return true;
  }

  spend(work: number): void {
    this.#remaining -= work;
  }
}
