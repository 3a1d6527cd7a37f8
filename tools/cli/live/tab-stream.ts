import type { Writable } from 'node:stream';
import type { ServerMessage } from '../../../runtime/protocol/server/index.js';
import type { Hello } from '../script/messages.js';
import type { History, HistoryEntry } from './history.js';

/** A tab that sends commands but does not read their replies is disconnected beyond this. */
const MAX_QUEUED_CHARACTERS = 64 * 2 ** 20;
/** A browser may take a task for each chunk, and a day's history has a hundred thousand small batches. */
const CHUNK_CHARACTERS = 2 ** 18;

const serialize = (message: ServerMessage): string => `${JSON.stringify(message)}\n`;

/** Writes the history to one tab, as fast as that tab reads it. */
export class TabStream {
  readonly #history: History;
  readonly #output: Writable;
  /** The sources that this stream has introduced. */
  readonly #announced = new WeakSet<Hello>();
  /** The lines for this tab alone, each to be written once the stream has reached its position. */
  readonly #queue: { position: number; line: string }[] = [];
  #queuedCharacters = 0;
  #position: number;
  #chunk = '';

  constructor(history: History, output: Writable, position: number) {
    this.#history = history;
    this.#output = output;
    this.#position = position;
    output.on('drain', () => this.flush());
  }

  /** Sends `message` after the entries that the history has now. */
  enqueue(message: ServerMessage): void {
    const line = serialize(message);
    this.#queue.push({ position: this.#history.end, line });
    this.#queuedCharacters += line.length;
    if (this.#queuedCharacters > MAX_QUEUED_CHARACTERS) this.#output.destroy();
    else this.flush();
  }

  /** Sends `message` ahead of the history. */
  send(message: ServerMessage): void {
    this.#write(message);
    this.#commit();
  }

  /** Writes until the tab is up to date or its buffer is full. */
  flush(): void {
    const history = this.#history;
    while (this.#output.writable && !this.#output.destroyed && !this.#output.writableNeedDrain) {
      if (this.#position < history.start) this.#skipToStart();
      else if (this.#queue[0]?.position <= this.#position) this.#writeQueuedLine();
      else if (this.#position < history.end)
        this.#writeEntry(history.getEntry(this.#position++) as HistoryEntry);
      else break;
      if (this.#chunk.length >= CHUNK_CHARACTERS) this.#commit();
    }
    if (this.#chunk !== '') this.#commit();
  }

  close(): void {
    this.#output.end();
  }

  #skipToStart(): void {
    const { trimmedStates, trimmedExitTime, start } = this.#history;
    const sources = Array.from(trimmedStates, ([{ id }, { next, state }]) => ({
      source: id,
      next,
      time: state.time,
    }));
    this.#write({ type: 'skip', sources, time: trimmedExitTime });
    for (const [source, { state, next }] of trimmedStates) {
      this.#announce(source);
      for (const batch of state.encode()) this.#write({ type: 'batch', source: source.id, ...batch, next });
    }
    this.#position = start;
  }

  #writeQueuedLine(): void {
    const [{ line }] = this.#queue.splice(0, 1);
    this.#queuedCharacters -= line.length;
    this.#chunk += line;
  }

  #writeEntry({ source, batches, exitTime }: HistoryEntry): void {
    this.#announce(source);
    for (const batch of batches) this.#write({ type: 'batch', source: source.id, ...batch });
    if (exitTime !== undefined) this.#write({ type: 'bye', source: source.id, time: exitTime });
  }

  #announce(source: Hello): void {
    if (this.#announced.has(source)) return;
    this.#announced.add(source);
    this.#write({ type: 'hello', source: source.id, kind: source.kind, label: source.label });
  }

  #commit(): void {
    this.#write({ type: 'commit', position: this.#position });
    this.#output.write(this.#chunk);
    this.#chunk = '';
  }

  #write(message: ServerMessage): void {
    // A snapshot of a large cache could exceed the maximum length of a string.
    if (this.#chunk.length >= CHUNK_CHARACTERS && message.type === 'batch') {
      this.#output.write(this.#chunk);
      this.#chunk = '';
    }
    this.#chunk += serialize(message);
  }
}
