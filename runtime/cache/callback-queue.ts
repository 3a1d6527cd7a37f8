/** Holds the application's callbacks back until an operation is complete, so that they may use the cache. */
export class CallbackQueue {
  readonly #pending: (() => void)[] = [];
  #running = false;

  add(callback: () => void): void {
    this.#pending.push(callback);
  }

  /** Runs all that is due, in order, then rethrows the first error. */
  run(): void {
    if (this.#running || this.#pending.length === 0) return;
    const errors: unknown[] = [];
    this.#running = true;
    try {
      for (const callback of this.#pending) {
        try {
          callback();
        } catch (error) {
          errors.push(error);
        }
      }
    } finally {
      this.#pending.length = 0;
      this.#running = false;
    }
    if (errors.length > 0) throw errors[0];
  }

  /** As `run`, where the operation has no caller to throw to. */
  runAndLog(): void {
    try {
      this.run();
    } catch (error) {
      console.error(error);
    }
  }
}
