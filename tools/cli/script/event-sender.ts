import {
  type RegisteredCache,
  type RegistryListener,
  registryListeners,
} from '../../../runtime/cache/index.js';
import { BatchRecorder, type GroupCounts, startCounting } from '../../../runtime/trace/recording/index.js';
import type { Connection } from './connection.js';
import { MAX_CACHES, type Settings, type Status } from './messages.js';

/**
 * Deadlocked calls are unreachable, as is the cache of a function that has returned, and garbage collection
 * would remove the evidence. This many caches are retained until the recording is full.
 */
const MAX_RETAINED_CACHES = 1000;
/** While streaming, the tasks within this interval share one batch. */
const FLUSH_INTERVAL_MS = 20;
/** No event reports that other code has written to a table, so streaming polls CELLS_PER_SWEEP cells at this interval. */
const SWEEP_INTERVAL_MS = 500;
const CELLS_PER_SWEEP = 20_000;
/** Captured before the script can install a fake clock. */
const { now } = Date;
const { setInterval, setTimeout } = globalThis;

/** Records the caches of this thread, and sends their events to the supervisor. */
export class EventSender {
  readonly recorder: BatchRecorder;
  /** Included in each status that is sent. */
  readonly finalStatus: Partial<Status> = {};
  readonly #connection: Connection;
  #retainedCaches: RegisteredCache[] = [];
  readonly #retainer: RegistryListener = {
    onRegister: (cache) => {
      if (this.#retainedCaches.length < MAX_RETAINED_CACHES && cache.metadata.kind === 'function')
        this.#retainedCaches.push(cache);
    },
    onLimitExceeded(): void {},
  };
  #readCounts: (() => GroupCounts[]) | undefined;
  #isSending = false;
  /** An interrupt that arrived while batches were being sent. */
  #postponedAction: (() => void) | undefined;
  #isStreaming = false;
  #isThrottled = false;
  #hasUnsentTask = false;

  constructor(connection: Connection, { maxEvents, open }: Omit<Settings, 'verify'>) {
    this.#connection = connection;
    // A live view may last for days, so it has the limits of a page: those of the registry.
    if (!open) registryListeners.add(this.#retainer);
    this.recorder = new BatchRecorder(undefined, open ? {} : { maxEvents, maxCaches: MAX_CACHES }, {
      onBatches: () => this.#handleBatches(),
      onTaskEnd: () => this.#handleTaskEnd(),
      onLimitReached: (caches) => {
        this.#readCounts = startCounting(caches);
        this.#releaseCaches();
        connection.enqueue({ isFull: true });
      },
    });
  }

  /** From now on, sends events soon after they occur. Its timers do not keep the thread alive. */
  startStreaming(): void {
    this.#isStreaming = true;
    setInterval(() => this.recorder.flush(true, CELLS_PER_SWEEP), SWEEP_INTERVAL_MS).unref();
  }

  /** Runs `action` now, or as soon as the current batches have been sent. */
  runWhenIdle(action: () => void): void {
    if (this.recorder.isBusy || this.#isSending) this.#postponedAction = action;
    else action();
  }

  /** @param isQuiescent False while a cache may be in mid-operation. */
  sendStatus(isQuiescent: boolean, more?: Partial<Status>): void {
    const time = now();
    this.recorder.flush(isQuiescent);
    this.#connection.enqueue({
      status: { time, ...this.finalStatus, ...more, counted: this.#readCounts?.() },
    });
    this.#sendBatches();
  }

  #handleTaskEnd(): void {
    if (!this.#isStreaming) return;
    this.#hasUnsentTask = this.#isThrottled;
    if (this.#isThrottled) return;
    this.#isThrottled = true;
    setTimeout(() => {
      this.#isThrottled = false;
      if (this.#hasUnsentTask) this.#handleTaskEnd();
    }, FLUSH_INTERVAL_MS).unref();
    this.recorder.readBatches(true);
  }

  #handleBatches(): void {
    this.#isSending = true;
    try {
      this.#sendBatches();
    } finally {
      this.#isSending = false;
    }
    const resume = this.#postponedAction;
    this.#postponedAction = undefined;
    resume?.();
  }

  #sendBatches(): void {
    const { batches } = this.recorder;
    while (batches.length > 0) {
      this.#connection.enqueue({ batch: batches[0], isPartial: batches.length > 1 });
      batches.shift();
    }
    this.#connection.flush();
    if (!this.#connection.isClosed) return;
    // This may be inside a cache operation, which still needs its probe.
    setTimeout(() => this.recorder.stop()).unref();
    this.#releaseCaches();
  }

  #releaseCaches(): void {
    registryListeners.delete(this.#retainer);
    this.#retainedCaches = [];
  }
}
