/** Runs a generator that yields progress to completion, synchronously. */
export function runToEnd<T>(work: Generator<number, T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
