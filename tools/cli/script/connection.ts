import { readSync, writeSync } from 'node:fs';
import type { Message, Pipes, Response, SupervisorService } from './messages.js';

/** Captured before the script can replace them. */
const { parse, stringify } = JSON;
const [read, write] = [readSync, writeSync];
const NEWLINE = 10;

function retryUntilReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== 'EAGAIN' && code !== 'EINTR') throw error;
    }
  }
}

const isSystemError = (error: unknown): boolean => (error as NodeJS.ErrnoException).syscall !== undefined;

/** A thread's synchronous connection to the supervisor. */
export class Connection {
  /** The supervisor has exited. A child process that outlives it runs on, unwatched. */
  isClosed = false;
  readonly #descriptors: Omit<Pipes<number>, 'control'>;
  readonly #queue: Message[] = [];
  readonly #readBuffer = Buffer.alloc(1 << 16);
  #line: Uint8Array | undefined;
  #writtenBytes = 0;

  constructor(descriptors: Omit<Pipes<number>, 'control'>) {
    this.#descriptors = descriptors;
  }

  enqueue(message: Message): void {
    if (!this.isClosed) this.#queue.push(message);
  }

  /** Writes the queued messages in order. After a stack overflow at any call, the next flush resumes. */
  flush(): void {
    try {
      this.#writeQueue();
    } catch (error) {
      if (isSystemError(error)) this.#close();
    }
  }

  /** Calls a method in the supervisor, and blocks until it returns. Returns undefined once `isClosed`. */
  request<Method extends keyof SupervisorService>(
    method: Method,
    ...args: Parameters<SupervisorService[Method]>
  ): Awaited<ReturnType<SupervisorService[Method]>> | undefined {
    if (this.isClosed) return undefined;
    const line = Buffer.from(`${stringify([method, ...args])}\n`);
    try {
      // On a socket, the request must not follow a partially written message.
      if (this.#line) this.#writeQueue();
      for (let offset = 0; offset < line.length;) offset += this.#write('requests', line, offset);
    } catch (error) {
      if (!isSystemError(error)) throw error;
      this.#close();
    }
    const { result, error } = this.readResponse();
    if (error) {
      const ErrorClass = error.name === 'SyntaxError' ? SyntaxError : Error;
      throw Object.assign(new ErrorClass(error.message), { stack: error.stack });
    }
    return result as Awaited<ReturnType<SupervisorService[Method]>>;
  }

  /** Returns an empty response once `isClosed`. */
  readResponse(): Response {
    const chunks: Buffer[] = [];
    while (!this.isClosed && chunks.at(-1)?.at(-1) !== NEWLINE) {
      const length = this.#read();
      if (length === 0) this.#close();
      chunks.push(Buffer.from(this.#readBuffer.subarray(0, length)));
    }
    return this.isClosed ? {} : parse(Buffer.concat(chunks).toString());
  }

  #close(): void {
    this.isClosed = true;
    this.#queue.length = 0;
  }

  #writeQueue(): void {
    while (this.#queue.length > 0) {
      this.#line ??= Buffer.from(`${stringify(this.#queue[0])}\n`);
      while (this.#writtenBytes < this.#line.length)
        this.#writtenBytes += this.#write('events', this.#line, this.#writtenBytes);
      this.#queue.shift();
      this.#line = undefined;
      this.#writtenBytes = 0;
    }
  }

  /** Returns 0 at the end of the stream, and after a reset. */
  #read(): number {
    try {
      return retryUntilReady(() => read(this.#descriptors.responses, this.#readBuffer));
    } catch (error) {
      if (isSystemError(error)) return 0;
      throw error;
    }
  }

  #write(pipe: 'events' | 'requests', bytes: Uint8Array, offset: number): number {
    return retryUntilReady(() => write(this.#descriptors[pipe], bytes, offset));
  }
}
