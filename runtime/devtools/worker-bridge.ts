import { isPageMessage, type PageMessage, type PanelMessage, REQUEST_VERSION } from '../protocol/messages.js';
import { EARLY_SESSION } from './worker-channel.js';

/** How long a worker's first events are buffered for a panel. An open panel connects much sooner. */
export const EARLY_WAIT_MS = 3000;
/** How long a terminated worker's bridge stays open, for in-flight batches and a connecting panel. */
export const SHUTDOWN_GRACE_MS = 500;

type Batch = PageMessage & { type: 'batch' };

interface WorkerSource {
  hello: PageMessage;
  /** The early session's batches, until a panel adopts that session or EARLY_WAIT_MS elapses. */
  waiting?: Batch[];
  /** The id of the panel session that adopted the early session. */
  adoptedAs?: string;
}

export interface BridgeCallbacks {
  toWorker(message: PanelMessage): void;
  toPanel(message: PageMessage): void;
  /** Called after the panel has been notified of the worker's termination. */
  onEnd(): void;
}

/** Relays messages between one worker and the panel, and responds on the worker's behalf while it is busy. */
export class WorkerBridge {
  readonly #callbacks: BridgeCallbacks;
  /** One for each copy of the runtime in the worker. */
  readonly #sources = new Map<string, WorkerSource>();
  #isEnding = false;
  #hasEarlySession = true;
  #isAbandoned = false;

  constructor(callbacks: BridgeCallbacks) {
    this.#callbacks = callbacks;
  }

  handleWorkerMessage(message: unknown): void {
    if (!isPageMessage(message) || this.#isAbandoned) return;
    const source = this.#sources.get(message.source);
    if (message.type === 'bye') this.end();
    else if (message.type === 'hello') this.#announceSource(message);
    else if (message.session !== EARLY_SESSION) this.#callbacks.toPanel(message);
    else if (source?.adoptedAs) this.#callbacks.toPanel({ ...message, session: source.adoptedAs });
    else source?.waiting?.push(message);
  }

  handlePanelMessage(message: PanelMessage): void {
    if (message.type === 'discover') {
      for (const { hello } of this.#sources.values()) this.#callbacks.toPanel(hello);
      return;
    }
    const source = this.#sources.get(message.source);
    if (!source || this.#isAbandoned) return;
    const { session } = message;
    if (source.waiting && message.type === 'connect' && message.from === 0) {
      for (const batch of source.waiting) this.#callbacks.toPanel({ ...batch, session });
      source.waiting = undefined;
      source.adoptedAs = session;
    } else {
      this.#callbacks.toWorker(
        session === source.adoptedAs ? { ...message, session: EARLY_SESSION } : message,
      );
    }
  }

  /** Called when the worker has closed its early session, so that a panel must open a new one. */
  discardEarlySession(): void {
    this.#hasEarlySession = false;
    for (const source of this.#sources.values()) source.waiting = undefined;
  }

  /** Stops relaying, because the worker may belong to another page. */
  abandon(): void {
    this.#isAbandoned = true;
    this.end();
  }

  /** Called when the worker was terminated or closed itself. */
  end(): void {
    if (this.#isEnding) return;
    this.#isEnding = true;
    setTimeout((): void => {
      for (const [source, { hello }] of this.#sources) {
        this.#callbacks.toPanel({ lruLens: hello.lruLens, to: 'panel', source, type: 'bye' });
      }
      this.#sources.clear();
      this.#callbacks.onEnd();
    }, SHUTDOWN_GRACE_MS);
  }

  #announceSource(hello: PageMessage): void {
    const source: WorkerSource = { hello, waiting: this.#hasEarlySession ? [] : undefined };
    this.#sources.set(hello.source, source);
    this.#callbacks.toPanel(hello);
    setTimeout((): void => {
      if (!source.waiting || this.#isEnding) return;
      source.waiting = undefined;
      const address = { lruLens: REQUEST_VERSION, source: hello.source, session: EARLY_SESSION };
      this.#callbacks.toWorker({ ...address, to: 'page', type: 'disconnect' });
    }, EARLY_WAIT_MS);
  }
}
