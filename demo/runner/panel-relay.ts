import { startTimeSlice, waitForNextTask } from '../../extension/panel/model/scheduler/time-slice.js';
import { WorkerBridge } from '../../runtime/devtools/sandbox/page/index.js';
import {
  type Command,
  isPanelMessage,
  type PageMessage,
  type PanelMessage,
} from '../../runtime/protocol/index.js';

const SLICE_MS = 30;
const EDIT_COMMANDS: Command['type'][] = ['set', 'add', 'delete', 'move', 'clear', 'resize', 'adopt'];

export interface RelayCallbacks {
  toWorker(message: PanelMessage): void;
  /** Called when a panel edits one of the worker's caches. */
  onEdit(): void;
}

/** Connects a sandbox to the panels that listen on this window: the page's own, and the extension's. */
export class PanelRelay {
  readonly #bridge: WorkerBridge;
  readonly #listener = new AbortController();
  #hello: PageMessage | undefined;
  /** A busy loop sends events faster than a panel reads them. They wait here, so that the output does not. */
  readonly #queue: unknown[] = [];
  #delivery: Promise<void> | undefined;

  constructor({ toWorker, onEdit }: RelayCallbacks) {
    this.#bridge = new WorkerBridge({
      toWorker,
      onEnd(): void {},
      toPanel: (message) => this.#postToPanels(message),
    });
    const handleMessage = ({ source, data }: MessageEvent): void => {
      if (source !== window || !isPanelMessage(data)) return;
      this.#bridge.handlePanelMessage(data);
      if (data.type === 'command' && EDIT_COMMANDS.includes((data.command as Command)?.type)) onEdit();
    };
    addEventListener('message', handleMessage, { signal: this.#listener.signal });
  }

  handleWorkerMessage(message: unknown): void {
    this.#queue.push(message);
    this.#delivery ??= this.#deliverQueue();
  }

  /** Relays the queued messages, and then closes. */
  async end(): Promise<void> {
    await this.#delivery;
    this.close();
  }

  /** Reports the caches as disposed at once, and relays nothing more. */
  close(): void {
    if (this.#hello) this.#postToPanels({ ...this.#hello, type: 'bye' });
    this.#listener.abort();
    this.#queue.length = 0;
  }

  async #deliverQueue(): Promise<void> {
    while (this.#queue.length > 0) {
      const hasTime = startTimeSlice(SLICE_MS);
      do this.#bridge.handleWorkerMessage(this.#queue.shift());
      while (this.#queue.length > 0 && hasTime());
      await waitForNextTask();
    }
    this.#delivery = undefined;
  }

  /** Dispatches synchronously, so that after `close` the page's panel can be cleared with nothing in flight. */
  #postToPanels(data: PageMessage): void {
    if (this.#listener.signal.aborted) return;
    if (data.type === 'hello') this.#hello = data;
    dispatchEvent(new MessageEvent('message', { data, source: window }));
  }
}
