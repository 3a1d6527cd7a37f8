import {
  type Batch,
  type Breakpoint,
  type PanelRequest,
  REQUEST_VERSION,
  type Reply,
  type Source,
} from '../../../../runtime/protocol/index.js';
import { Ingest, type IngestHost } from '../../../../runtime/replay/index.js';
import { PageClock } from './page-clock.js';
import type { Frame, Transport } from './transport.js';

/** Throttles snapshot requests to a source whose events are repeatedly inconsistent. */
const MIN_RESYNC_INTERVAL_MS = 1000;

/**
 * Small batches share one acknowledgement. Large ones are acknowledged immediately, since the page's queue is
 * bounded.
 */
const ACK_DELAY_MS = 10;
const IMMEDIATE_ACK_CHARACTERS = 16_384;

/**
 * The panel's end of one session. It applies batches in order and exactly once, and matches replies to
 * commands.
 */
export class SourceLink {
  readonly ingest: Ingest;
  readonly clock = new PageClock();
  /** The sequence number after the last event received. */
  nextSequence: number;
  readonly #session = crypto.getRandomValues(new Uint32Array(2)).join('-');
  readonly #transport: Transport;
  readonly #pendingCommands = new Map<number, (reply: Reply) => void>();
  readonly #from: number;
  #lastBatch = 0;
  #ackTimer: ReturnType<typeof setTimeout> | undefined;
  #resendRequestedAfter = -1;
  #lastCommand = 0;
  #persistentBreakpointsJson = '[]';
  #lastResync = -Infinity;
  #resyncTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    readonly frame: Frame,
    readonly address: string,
    source: Source,
    from: number,
    transport: Transport,
    host: Omit<IngestHost, 'reply'>,
  ) {
    this.nextSequence = this.#from = from;
    this.#transport = transport;
    this.ingest = new Ingest(source, {
      get timeline() {
        return host.timeline;
      },
      allocateCacheId: () => host.allocateCacheId(),
      reply: (id, reply) => {
        this.#pendingCommands.get(id)?.(reply);
        this.#pendingCommands.delete(id);
      },
    });
  }

  connect(): void {
    this.#send({ type: 'connect', from: this.#from });
  }

  /** Returns whether the batch was new. */
  receive(message: Batch): boolean {
    if (message.session !== this.#session || message.batch <= this.#lastBatch) return false;
    if (message.batch > this.#lastBatch + 1) {
      if (this.#resendRequestedAfter < this.#lastBatch) {
        this.#resendRequestedAfter = this.#lastBatch;
        this.connect();
      }
      return false;
    }
    this.#lastBatch = message.batch;
    this.nextSequence = message.next;
    if (Number.isFinite(message.clock)) this.clock.recordReading(message.clock as number);
    const consistent = this.ingest.add(message);
    if (message.records.length + message.text.length >= IMMEDIATE_ACK_CHARACTERS) this.#acknowledge();
    else this.#ackTimer ??= setTimeout(() => this.#acknowledge(), ACK_DELAY_MS);
    if (!consistent) this.#resync();
    return true;
  }

  sendCommand(cache: number, command: unknown): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastCommand;
      this.#pendingCommands.set(id, (reply) => {
        if (reply.ok) resolve(reply.result);
        else reject(new Error(reply.error));
      });
      this.#send({ type: 'command', id, cache, command });
    });
  }

  /** Sends the breakpoints, by cache name, for the caches that the source creates from now on. */
  setPersistentBreakpoints(caches: [string, Breakpoint[]][]): void {
    const text = JSON.stringify(caches);
    if (text !== this.#persistentBreakpointsJson) this.#send({ type: 'persistent-breakpoints', caches });
    this.#persistentBreakpointsJson = text;
  }

  /** @param reachable Whether the page can still receive the disconnect message. */
  close(reachable: boolean): void {
    clearTimeout(this.#resyncTimer);
    clearTimeout(this.#ackTimer);
    if (reachable) this.#send({ type: 'disconnect' });
    for (const onReply of this.#pendingCommands.values()) {
      onReply({ ok: false, error: 'The application disconnected before it responded.' });
    }
    this.#pendingCommands.clear();
  }

  #acknowledge(): void {
    clearTimeout(this.#ackTimer);
    this.#ackTimer = undefined;
    this.#send({ type: 'ack', batch: this.#lastBatch });
  }

  #resync(): void {
    if (this.#resyncTimer !== undefined) return;
    const delayMs = this.#lastResync + MIN_RESYNC_INTERVAL_MS - performance.now();
    this.#resyncTimer = setTimeout(
      () => {
        this.#resyncTimer = undefined;
        this.#lastResync = performance.now();
        this.#send({ type: 'resync' });
      },
      Math.max(0, delayMs),
    );
  }

  #send(request: PanelRequest): void {
    const address = { lruLens: REQUEST_VERSION, source: this.address, session: this.#session };
    this.#transport.send(this.frame, { ...address, to: 'page', ...request });
  }
}
