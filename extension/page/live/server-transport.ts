import type { PanelMessage } from '../../../runtime/protocol/index.js';
import { SERVER_PATHS, type ServerMessage } from '../../../runtime/protocol/server/index.js';
import type {
  Frame,
  PageStatus,
  Program,
  Transport,
  TransportSink,
} from '../../panel/model/connection/transport.js';
import { readMessages } from './read-messages.js';
import { RemoteSource } from './remote-source.js';

const RETRY_INTERVAL_MS = 1000;
/** Closing it makes the panel start a new timeline, as after a navigation. */
const RUN_FRAME: Frame = { id: 'run', url: '', top: true };
const EXITED = 'The script has exited.';
const DISCONNECTED = 'The panel is not connected to the program.';

/** Connects the panel to the server of `lru-lens run --open`: see runtime/protocol/server. */
export class ServerTransport implements Transport {
  readonly program: Program = {
    script: '',
    getOfflineReason: ({ id }) =>
      !this.#tab ? DISCONNECTED : id === this.#exitedSource ? EXITED : undefined,
    reconnect: () => this.#resumeConnecting?.(),
  };
  readonly #caughtUp = Promise.withResolvers<void>();
  /** Resolves once the first stream has delivered the history that existed when it began, or has failed. */
  readonly caughtUp: Promise<void> = this.#caughtUp.promise;
  readonly #origin: string;
  readonly #readToken: () => Promise<string>;
  readonly #sources = new Map<string, RemoteSource>();
  readonly #stopController = new AbortController();
  #sink!: TransportSink;
  #token = '';
  #run: string | undefined;
  #position = 0;
  #initialEnd = 0;
  /** Defined while the stream is open. */
  #tab: string | undefined;
  #exitedSource: string | undefined;
  #resumeConnecting: (() => void) | undefined;
  /** Requests are posted one at a time, so that they arrive in order. */
  #lastPost: Promise<void> = Promise.resolve();

  constructor(origin: string, readToken: () => Promise<string>) {
    this.#origin = origin;
    this.#readToken = readToken;
  }

  start(sink: TransportSink): () => void {
    this.#sink = sink;
    sink.status('connecting');
    void this.#stayConnected();
    return () => this.#stopController.abort();
  }

  send(frame: Frame, message: PanelMessage): void {
    const source = this.#sources.get(frame.id);
    if (!source) return;
    if (message.type === 'connect') source.session = message.session;
    if (message.type !== 'command' && message.type !== 'resync') return;
    if (message.type === 'command') source.pendingCommands.add(message.id);
    this.#lastPost = this.#lastPost.then(async () => {
      const error = this.program.getOfflineReason(frame) ?? (await this.#post(message));
      if (error !== undefined && message.type === 'command')
        source.addReply(message.id, { ok: false, error });
    });
  }

  /** Resolves with the reason if the request failed. */
  async #post(message: PanelMessage): Promise<string | undefined> {
    try {
      const response = await this.#fetch(
        `${SERVER_PATHS.commands}?tab=${this.#tab}`,
        JSON.stringify(message),
      );
      return response.ok ? undefined : await response.text();
    } catch {
      return DISCONNECTED;
    }
  }

  #fetch(path: string, body?: string): Promise<Response> {
    return fetch(this.#origin + path, {
      ...(body !== undefined && { method: 'POST', body }),
      headers: { authorization: `Bearer ${this.#token}`, 'content-type': 'application/json' },
      // Under the page's `no-referrer`, a browser may send `Origin: null`.
      referrerPolicy: 'same-origin',
      signal: this.#stopController.signal,
    });
  }

  async #stayConnected(): Promise<void> {
    while (!this.#stopController.signal.aborted) {
      const status = await this.#readStream().catch((): PageStatus => 'disconnected');
      this.#tab = undefined;
      for (const source of this.#sources.values()) source.failPendingCommands(DISCONNECTED);
      this.#sink.status(status);
      this.#caughtUp.resolve();
      await new Promise<void>((resolve) => {
        this.#resumeConnecting = resolve;
        if (status !== 'displaced') setTimeout(resolve, RETRY_INTERVAL_MS);
      });
    }
  }

  /** Resolves with the reason that the stream ended. */
  async #readStream(): Promise<PageStatus> {
    this.#token = await this.#readToken();
    const query = this.#run === undefined ? '' : `?run=${this.#run}&position=${this.#position}`;
    const { status, body } = await this.#fetch(SERVER_PATHS.events + query);
    if (status !== 200 || !body) return status === 401 ? 'unauthorized' : 'disconnected';
    let isDisplaced = false;
    await readMessages(body, (message) => {
      isDisplaced ||= message.type === 'displaced';
      this.#handleMessage(message);
    });
    return isDisplaced ? 'displaced' : 'disconnected';
  }

  #handleMessage(message: ServerMessage): void {
    const source = 'source' in message ? this.#sources.get(message.source) : undefined;
    switch (message.type) {
      case 'start':
        if (message.run !== this.#run) this.#startRun(message.run);
        this.#tab = message.tab;
        this.#initialEnd = message.end;
        this.program.script = message.script;
        this.#sink.status('ready');
        break;
      case 'hello':
        if (!source)
          this.#addSource({ id: message.source, url: message.label, top: false, kind: message.kind });
        break;
      case 'batch':
        source?.addBatch(message, message.next);
        break;
      case 'reply':
        source?.addReply(message.id, message.reply);
        break;
      case 'bye':
        if (source) this.#removeSource(source, message.time);
        break;
      case 'skip':
        for (const [id, known] of this.#sources) {
          const skipped = message.sources.find((candidate) => candidate.source === id);
          if (skipped) known.skipTo(skipped.next, skipped.time);
          else this.#removeSource(known, message.time);
        }
        break;
      case 'exit':
        this.#exitedSource = message.source;
        this.program.exitReason = message.reason;
        source?.failPendingCommands(EXITED);
        this.#sink.status('exited');
        break;
      case 'commit':
        this.#position = message.position;
        if (this.#position >= this.#initialEnd) this.#caughtUp.resolve();
        break;
    }
  }

  #startRun(run: string): void {
    for (const source of this.#sources.values()) this.#removeSource(source, Date.now());
    if (this.#run !== undefined) this.#sink.closed(RUN_FRAME);
    this.#run = run;
    this.#exitedSource = undefined;
  }

  #addSource(frame: Frame): void {
    const source = new RemoteSource(frame, this.#sink);
    this.#sources.set(frame.id, source);
    source.report({ type: 'hello' });
  }

  #removeSource(source: RemoteSource, time: number): void {
    source.failPendingCommands('The process exited before it responded.');
    source.report({ type: 'bye', time });
    this.#sources.delete(source.frame.id);
  }
}
