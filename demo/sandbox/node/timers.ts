type Callback = (...args: unknown[]) => void;

/** What Node's timer functions return. */
export class Timeout {
  readonly #id: number;

  constructor(id: number) {
    this.#id = id;
  }

  ref(): this {
    return this;
  }

  unref(): this {
    return this;
  }

  [Symbol.toPrimitive](): number {
    return this.#id;
  }
}

/** Creates Node's timer functions, and a function that cancels all their timers. */
export function createTimers(): { timers: Record<string, unknown>; clearAllTimers(): void } {
  const activeIds = new Set<number>();

  function startTimer(repeats: boolean, callback: Callback, delay?: number, ...args: unknown[]): Timeout {
    const runCallback = (): void => {
      if (!repeats) activeIds.delete(id);
      callback(...args);
    };
    const id = Number(repeats ? setInterval(runCallback, delay) : setTimeout(runCallback, delay));
    activeIds.add(id);
    return new Timeout(id);
  }

  function clearTimer(timer: unknown): void {
    if (activeIds.delete(Number(timer))) clearTimeout(Number(timer));
  }

  return {
    timers: {
      setTimeout: startTimer.bind(undefined, false),
      setInterval: startTimer.bind(undefined, true),
      setImmediate: (callback: Callback, ...args: unknown[]) => startTimer(false, callback, 0, ...args),
      clearTimeout: clearTimer,
      clearInterval: clearTimer,
      clearImmediate: clearTimer,
    },
    clearAllTimers: () => activeIds.forEach(clearTimer),
  };
}
