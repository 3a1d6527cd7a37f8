import { Buffer } from 'node:buffer';
import { EventEmitter } from 'node:events';

/** `process.stdin`, over a fixed text. It starts to emit once it has a listener, as a stream does. */
export class StandardInput extends EventEmitter {
  readonly fd = 0;
  readonly isTTY = false;
  #encoding: string | undefined;
  #isRead = false;

  /** @param getText Called when the program first reads its input. */
  constructor(readonly getText: () => string) {
    super();
    this.on('newListener', (name): void => {
      if (name !== 'data' && name !== 'readable') return;
      this.removeAllListeners('newListener');
      setTimeout(() => {
        this.emit('readable');
        const chunk = this.read();
        if (chunk !== null) this.emit('data', chunk);
        this.emit('end');
        this.emit('close');
      });
    });
  }

  read(): string | Buffer | null {
    const text = this.#isRead ? '' : this.getText();
    this.#isRead = true;
    if (text === '') return null;
    return this.#encoding ? text : Buffer.from(text);
  }

  setEncoding(encoding: string): this {
    this.#encoding = encoding;
    return this;
  }

  resume(): this {
    return this;
  }

  pause(): this {
    return this;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<string | Buffer> {
    const chunk = this.read();
    if (chunk !== null) yield chunk;
  }
}

/** The `Interface` of `node:readline`, over a fixed text. */
export class LineReader extends EventEmitter {
  readonly #lines: Iterator<string>;
  readonly #write: (text: string) => void;
  #isClosed = false;

  constructor(text: string, write: (text: string) => void) {
    super();
    this.#lines = (text === '' ? [] : text.replace(/\r?\n$/, '').split(/\r?\n/)).values();
    this.#write = write;
    setTimeout(() => {
      if (this.listenerCount('line') === 0) return;
      for (let line = this.#readLine(); line !== undefined; line = this.#readLine()) this.emit('line', line);
    });
  }

  /** Serves both the callback and the promise form. As in Node, there is no answer after the end of the input. */
  question(query: string, onAnswer?: (line: string) => void): Promise<string> {
    this.#write(query);
    return new Promise((resolve) => {
      setTimeout(() => {
        const line = this.#readLine();
        if (line !== undefined) (onAnswer ?? resolve)(line);
      });
    });
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.emit('close');
  }

  prompt(): void {}

  setPrompt(): void {}

  async *[Symbol.asyncIterator](): AsyncGenerator<string> {
    for (let line = this.#readLine(); line !== undefined; line = this.#readLine()) yield line;
  }

  #readLine(): string | undefined {
    const line = this.#isClosed ? undefined : this.#lines.next().value;
    if (line === undefined) this.close();
    return line;
  }
}
