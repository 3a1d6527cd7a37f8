import { Stream } from '../capture/stream.js';
import { sweepTables } from '../capture/tables/sweep.js';
import type { Watcher } from '../capture/watcher.js';
import type { BatchBody, PageReport, PanelRequest } from '../protocol/messages.js';
import { CommandRunner, runCommand } from './commands/index.js';
import { TableRetainer } from './table-retainer.js';
import { getUnpatchedSetTimeout } from './unpatched-timer.js';

/**
 * About five million small events. Beyond this, the session stops reading, the ring buffer overwrites unread events,
 * and the panel receives a gap.
 */
const MAX_UNACKNOWLEDGED_CHARACTERS = 32 * 2 ** 20;

/** While a panel is connected, CELLS_PER_SWEEP cells of hand-written tables are checked at this interval. */
const SWEEP_INTERVAL_MS = 500;
const CELLS_PER_SWEEP = 20_000;

/** The connection between one panel and this copy of the runtime. */
export class Session {
  /** Undefined while the session queues events for a panel that has not connected yet. */
  id: string | undefined;
  readonly #watcher: Watcher;
  readonly #post: (report: PageReport) => void;
  readonly #stream: Stream;
  readonly #commands = new CommandRunner();
  /** Batch `acknowledged + 1` and later. */
  readonly #messageQueue: BatchBody[] = [];
  #queuedSize = 0;
  #stalled = false;
  #acknowledged = 0;
  #posted = 0;
  #lastCommand = -1;
  #flushing = false;
  #isSweepDue = false;
  #isClosed = false;
  readonly #tableRetainer = new TableRetainer();

  constructor(watcher: Watcher, from: number, post: (report: PageReport) => void) {
    this.#watcher = watcher;
    this.#post = post;
    this.#stream = new Stream(watcher, from);
  }

  /** @param isPaused The request arrived while the debugger has paused the application. */
  receive(request: PanelRequest, isPaused: boolean): void {
    switch (request.type) {
      case 'connect':
        this.#posted = this.#acknowledged;
        this.flush(true);
        break;
      case 'ack':
        this.#acknowledge(request.batch);
        break;
      case 'resync':
        this.#stream.resync();
        this.flush(true);
        break;
      case 'command':
        if (request.id <= this.#lastCommand) break;
        this.#lastCommand = request.id;
        this.#stream.reply(
          request.id,
          runCommand(this.#commands, this.#watcher.caches.get(request.cache), request.command, isPaused),
        );
        this.#stalled = false;
        this.flush(true);
        break;
    }
  }

  /** Posts the unread events. After a stack overflow, the next flush retries. */
  flush(atRest: boolean): void {
    if (this.#flushing) return;
    this.#flushing = true;
    try {
      for (const batch of this.#stalled ? [] : this.#stream.read(atRest)) {
        this.#messageQueue.push(batch);
        this.#queuedSize += getBatchSize(batch);
      }
      if (this.#queuedSize > MAX_UNACKNOWLEDGED_CHARACTERS) this.#stalled = true;
      for (const report of this.getUnacknowledgedBatches(this.#posted)) {
        this.#post(report);
        this.#posted++;
      }
      if (atRest) this.#scheduleSweep();
      if (atRest && this.id !== undefined) this.#tableRetainer.update(this.#watcher.caches.values());
    } catch {
      // The cursor is unchanged.
    } finally {
      this.#flushing = false;
    }
  }

  getUnacknowledgedBatches(after: number = this.#acknowledged): PageReport[] {
    const session = this.id;
    if (session === undefined) return [];
    return this.#messageQueue.slice(after - this.#acknowledged).map((body, index) => ({
      type: 'batch',
      session,
      batch: after + index + 1,
      clock: Date.now(),
      ...body,
    }));
  }

  close(): void {
    this.#isClosed = true;
    this.#commands.dispose();
    this.#tableRetainer.release();
  }

  /** No event reports that other code has reset a table, so tables are polled while any exists. */
  #scheduleSweep(): void {
    if (this.#isSweepDue || this.id === undefined || !sweepTables(this.#watcher.caches.values(), 0)) return;
    this.#isSweepDue = true;
    getUnpatchedSetTimeout()(() => {
      this.#isSweepDue = false;
      if (!this.#isClosed && sweepTables(this.#watcher.caches.values(), CELLS_PER_SWEEP))
        this.#scheduleSweep();
    }, SWEEP_INTERVAL_MS);
  }

  #acknowledge(batch: number): void {
    for (const body of this.#messageQueue.splice(0, Math.max(0, batch - this.#acknowledged))) {
      this.#queuedSize -= getBatchSize(body);
      this.#acknowledged++;
    }
    this.#posted = Math.max(this.#posted, this.#acknowledged);
    // Resuming at half the limit prevents an overloaded panel from receiving a snapshot with every batch.
    if (this.#stalled && this.#queuedSize < MAX_UNACKNOWLEDGED_CHARACTERS / 2) {
      this.#stalled = false;
      this.flush(true);
    }
  }
}

function getBatchSize(batch: BatchBody): number {
  // The constant approximates the per-batch object overhead, so that many tiny batches are bounded too.
  return batch.records.length + batch.text.length + 200;
}
