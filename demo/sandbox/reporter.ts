import type { SandboxReport } from './messages.js';
import { OutputBuffer, type OutputEntry } from './output-buffer.js';

const FLUSH_INTERVAL_MS = 50;
const HEARTBEATS_PER_CLOCK_READ = 64;
/** The first entries are sent at once, since a call that never returns may follow. Later ones are batched. */
const UNBATCHED_ENTRY_COUNT = 30;

/** Captured before the program can install a fake clock. */
const { now } = Date;

/** Sends the output and the cache events to the page, also while the program never yields. */
export class Reporter {
  readonly #post: (report: SandboxReport) => void;
  readonly #flushEvents: () => void;
  #output = new OutputBuffer();
  #entryCount = 0;
  #heartbeatCountdown = 0;
  #flushedAt = 0;
  #isFlushScheduled = false;

  constructor(post: (report: SandboxReport) => void, flushEvents: () => void) {
    this.#post = post;
    this.#flushEvents = flushEvents;
  }

  readonly heartbeat = (): void => {
    if (--this.#heartbeatCountdown < 0) this.#flushIfDue();
  };

  write(entry: OutputEntry): void {
    this.#output.append(entry);
    if (++this.#entryCount <= UNBATCHED_ENTRY_COUNT) this.#flush();
    else if (!this.#isFlushScheduled) {
      setTimeout(() => {
        this.#isFlushScheduled = false;
        this.#flush();
      }, FLUSH_INTERVAL_MS);
      this.#isFlushScheduled = true;
    }
  }

  /** Posts `report` after all earlier output and events. */
  send(report: SandboxReport): void {
    this.#flush();
    this.#post(report);
  }

  #flushIfDue(): void {
    this.#heartbeatCountdown = HEARTBEATS_PER_CLOCK_READ;
    if (now() - this.#flushedAt >= FLUSH_INTERVAL_MS) this.#flush();
  }

  #flush(): void {
    try {
      this.#flushEvents();
      const { entries, droppedCount } = this.#output;
      if (entries.length > 0) {
        const emptyBuffer = new OutputBuffer();
        this.#post({ type: 'output', entries, droppedCount });
        this.#output = emptyBuffer;
      }
      this.#flushedAt = now();
    } catch {
      // The stack overflowed. The next flush retries.
    }
  }
}
