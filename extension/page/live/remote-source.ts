import { PROTOCOL_VERSION, type Reply } from '../../../runtime/protocol/index.js';
import {
  type EncodedBatch,
  encodeGap,
  encodeReply,
  type PageReport,
} from '../../../runtime/protocol/server/index.js';
import type { Frame, TransportSink } from '../../panel/model/connection/transport.js';

/** One thread of the program. It presents the thread's part of the shared stream as a session of the panel. */
export class RemoteSource {
  /** Set by the panel's `connect`, which answers the hello synchronously. */
  session = '';
  /** The ids of the commands that await a reply. */
  readonly pendingCommands: Set<number> = new Set();
  readonly #sink: TransportSink;
  #batchCount = 0;
  #next = 0;

  /** @param frame Its id is the source's id. */
  constructor(
    readonly frame: Frame,
    sink: TransportSink,
  ) {
    this.#sink = sink;
  }

  report(report: PageReport): void {
    this.#sink.message(this.frame, {
      lruLens: PROTOCOL_VERSION,
      to: 'panel',
      source: this.frame.id,
      ...report,
    });
  }

  addBatch({ records, text }: EncodedBatch, next: number = this.#next): void {
    this.#next = next;
    this.report({ type: 'batch', session: this.session, batch: ++this.#batchCount, records, text, next });
  }

  /** Reports that the events before sequence number `next` were discarded before this tab read them. */
  skipTo(next: number, time: number): void {
    if (next > this.#next) this.addBatch(encodeGap(next - this.#next, time), next);
  }

  addReply(id: number, reply: Reply): void {
    if (this.pendingCommands.delete(id)) this.addBatch(encodeReply(id, reply));
  }

  failPendingCommands(error: string): void {
    for (const id of this.pendingCommands) this.addReply(id, { ok: false, error });
  }
}
