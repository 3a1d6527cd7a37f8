interface QueuedJob {
  job: unknown;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

export interface PoolOptions {
  /** The worker responds to each message with `{ result }` or `{ error }`. */
  startWorker(): Worker;
  maxWorkerCount: number;
  /** Counts from the start of a job, not from when it was queued. */
  timeoutMs: number;
}

/** Runs jobs in workers, one at a time in each. A worker that exceeds the timeout is terminated and replaced. */
export class WorkerPool {
  readonly #options: PoolOptions;
  readonly #queue: QueuedJob[] = [];
  readonly #idleWorkers: Worker[] = [];
  /** By busy worker, the function that fails its job. */
  readonly #busyWorkers = new Map<Worker, (message: string) => void>();

  constructor(options: PoolOptions) {
    this.#options = options;
  }

  /** @throws An error whose message is a sentence for the list of skipped scripts. */
  run<Result>(job: unknown): Promise<Result> {
    return new Promise<unknown>((resolve, reject): void => {
      this.#queue.push({ job, resolve, reject });
      this.#startNextJob();
    }) as Promise<Result>;
  }

  /** Terminates the workers, and fails all jobs. */
  close(): void {
    const message = 'Instrumentation was stopped.';
    for (const { reject } of this.#queue.splice(0)) reject(new Error(message));
    for (const failJob of [...this.#busyWorkers.values()]) failJob(message);
    for (const worker of this.#idleWorkers.splice(0)) worker.terminate();
  }

  #startNextJob(): void {
    const { startWorker, maxWorkerCount, timeoutMs } = this.#options;
    const next = this.#busyWorkers.size < maxWorkerCount ? this.#queue.shift() : undefined;
    if (!next) return;
    const worker = this.#idleWorkers.pop() ?? startWorker();
    const finishJob = (): void => {
      clearTimeout(timer);
      this.#busyWorkers.delete(worker);
      this.#startNextJob();
    };
    const failJob = (message: string): void => {
      worker.terminate();
      next.reject(new Error(message));
      finishJob();
    };
    const timer = setTimeout(
      failJob,
      timeoutMs,
      `The transform exceeded the limit of ${timeoutMs / 1000} s.`,
    );
    this.#busyWorkers.set(worker, failJob);
    worker.onerror = (): void => failJob('The transform’s worker failed.');
    worker.onmessage = ({ data }: MessageEvent<{ result?: unknown; error?: string }>): void => {
      if (data.error === undefined) next.resolve(data.result);
      else next.reject(new Error(`The transform failed. ${data.error}`));
      this.#idleWorkers.push(worker);
      finishJob();
    };
    worker.postMessage(next.job);
  }
}
