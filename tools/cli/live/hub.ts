import type { Writable } from 'node:stream';
import type { PanelRequest, Reply } from '../../../runtime/protocol/index.js';
import type { BatchBody, ServerMessage } from '../../../runtime/protocol/server/index.js';
import type { SourceSink } from '../run/recording.js';
import type { LiveSink } from '../run/thread-host.js';
import { type Hello, type PanelCommand, SCRIPT_ID } from '../script/messages.js';
import { History } from './history.js';
import { TabStream } from './tab-stream.js';

/** A browser opens six connections to one host. Each tab holds one, and commands need the rest. */
const MAX_TABS = 4;
/** Commands accumulate while the event loop of their thread is blocked. */
const MAX_UNREAD_COMMAND_BYTES = 16 * 2 ** 20;

function isBatch(value: unknown): value is BatchBody {
  const { records, text, next } = Object(value);
  return typeof records === 'string' && typeof text === 'string' && Number.isSafeInteger(next);
}

/** Connects the program's threads with the open tabs. */
export class Hub implements LiveSink {
  readonly #runId = crypto.randomUUID();
  readonly #script: string;
  readonly #history: History;
  readonly #tabs = new Map<string, TabStream>();
  /** By source id. */
  readonly #commandSockets = new Map<string, Writable>();
  #exitMessage: ServerMessage | undefined;

  constructor(script: string, history: History = new History()) {
    this.#script = script;
    this.#history = history;
  }

  addSource(source: Hello): SourceSink {
    let batches: BatchBody[] = [];
    return {
      receive: (message) => {
        if ('reply' in message) {
          this.#sendReply(message.panel, source.id, message.commandId, message.reply);
        } else if ('batch' in message && isBatch(message.batch)) {
          batches.push(message.batch);
          if (message.isPartial) return;
          this.#history.addBatches(source, batches);
          batches = [];
          this.#flushTabs();
        }
      },
      close: () => {
        this.#history.addExit(source, Date.now());
        this.#flushTabs();
      },
    };
  }

  addCommandSocket(id: string, socket: Writable): void {
    this.#commandSockets.set(id, socket);
    socket.on('close', () => this.#commandSockets.delete(id));
  }

  /** The script's caches stay as it left them, while those of a descendant that exits are disposed. */
  reportExit(reason: string): void {
    this.#commandSockets.delete(SCRIPT_ID);
    this.#exitMessage = { type: 'exit', source: SCRIPT_ID, reason };
    for (const tab of this.#tabs.values()) tab.enqueue(this.#exitMessage);
  }

  /** @param resume The end of the tab's earlier stream. It is ignored if that belonged to another run. */
  openTab(output: Writable, resume?: { run: string; position: number }): void {
    if (this.#tabs.size === MAX_TABS) {
      const [[oldestId, oldest]] = this.#tabs;
      oldest.send({ type: 'displaced' });
      this.#closeTab(oldestId);
    }
    const id = crypto.randomUUID();
    const position = resume?.run === this.#runId ? Math.min(resume.position, this.#history.end) : 0;
    const tab = new TabStream(this.#history, output, position);
    this.#tabs.set(id, tab);
    output.on('close', () => this.#closeTab(id));
    tab.send({ type: 'start', run: this.#runId, tab: id, script: this.#script, end: this.#history.end });
    if (this.#exitMessage) tab.enqueue(this.#exitMessage);
    tab.flush();
  }

  hasTab(id: string): boolean {
    return this.#tabs.has(id);
  }

  /** Passes a tab's request to a thread. The stream has its own flow control, so the other requests need no action. */
  forwardRequest(tabId: string, source: string, request: PanelRequest): void {
    if (request.type !== 'command' && request.type !== 'resync') return;
    const error = this.#sendCommand(source, { panel: tabId, request });
    if (error && request.type === 'command') this.#sendReply(tabId, source, request.id, { ok: false, error });
  }

  close(): void {
    for (const id of this.#tabs.keys()) this.#closeTab(id);
  }

  /** Returns why the command was not sent. */
  #sendCommand(source: string, command: PanelCommand): string | undefined {
    const socket = this.#commandSockets.get(source);
    if (!socket?.writable) return 'The process is not accepting commands: it is starting up or has exited.';
    if (socket.writableLength > MAX_UNREAD_COMMAND_BYTES)
      return 'The process is busy, and has not read the earlier commands.';
    socket.write(`${JSON.stringify(command)}\n`);
    return undefined;
  }

  #sendReply(tabId: string, source: string, id: number, reply: Reply): void {
    this.#tabs.get(tabId)?.enqueue({ type: 'reply', source, id, reply });
  }

  #flushTabs(): void {
    for (const tab of this.#tabs.values()) tab.flush();
  }

  #closeTab(id: string): void {
    this.#tabs.get(id)?.close();
    if (!this.#tabs.delete(id)) return;
    for (const source of this.#commandSockets.keys())
      this.#sendCommand(source, { panel: id, request: { type: 'disconnect' } });
  }
}
