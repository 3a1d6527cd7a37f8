import type { ByteStream, FileInput, ReadState } from './byte-source.js';
import { TraceFileError } from './file-error.js';
import { formatInteger, LIMITS } from './limits.js';
import { CHUNK_SIZE, readBytes } from './read-bytes.js';
import { decodeText, InvalidTextError } from './text-decoding.js';

export interface LineBlock {
  /** The lines, without line breaks. */
  lines: string[];
  /** The 1-based number of the first line. */
  first: number;
  /** The last line exceeds `LIMITS.lineLength` and continues in the next block. */
  isPartial?: boolean;
}

/** Called between batches with the progress from 0 to 1. It may await to pause, or throw to cancel. */
export type ProgressCallback = (done: number) => void | Promise<void>;

/**
 * The entry point for reading files: it decompresses, decodes and splits them into lines, within `LIMITS`.
 */
export class LineReader {
  readonly #source: AsyncGenerator<LineBlock>;
  /** The blocks that `start` has read ahead. */
  readonly #bufferedBlocks: LineBlock[] = [];
  readonly #state: ReadState = { bytesRead: 0, totalBytes: Infinity, isTruncated: false };

  constructor(input: FileInput | ByteStream) {
    this.#source = this.#readBlocks(input);
  }

  /** Bytes of the input that have been read. */
  get consumed(): number {
    return this.#state.bytesRead;
  }

  /** After the last block: whether the input ends inside a gzip member or a multi-byte character. */
  get cutOff(): boolean {
    return this.#state.isTruncated;
  }

  /**
   * Returns the first lines, with at least `minLines` non-blank ones unless they are very long. `blocks`
   * yields them again.
   */
  async start(minLines: number): Promise<LineBlock> {
    const lines: string[] = [];
    let content = 0;
    let length = 0;
    for (let index = 0; content < minLines && length < LIMITS.lineLength; index++) {
      const block: LineBlock | undefined = this.#bufferedBlocks[index] ?? (await this.#source.next()).value;
      if (block === undefined) break;
      this.#bufferedBlocks[index] = block;
      for (const line of block.lines) {
        lines.push(line);
        length += line.length + 1;
        if (line.trim() !== '') content++;
      }
      if (block.isPartial) return { lines, first: 1, isPartial: true };
    }
    return { lines, first: 1 };
  }

  /** @param allowsLongLines Yields a line over the length limit in parts, instead of throwing. */
  async *readBlocks(onProgress?: ProgressCallback, allowsLongLines = false): AsyncGenerator<LineBlock> {
    try {
      for (;;) {
        const block: LineBlock | undefined =
          this.#bufferedBlocks.shift() ?? (await this.#source.next()).value;
        if (block === undefined) return;
        if (block.isPartial && !allowsLongLines) throw createLineLengthError(block.first);
        yield block;
        await onProgress?.(this.#state.bytesRead / this.#state.totalBytes);
      }
    } finally {
      await this.#source.return(undefined);
    }
  }

  async *#readBlocks(input: FileInput | ByteStream): AsyncGenerator<LineBlock> {
    let first = 1;
    let rest = '';
    let endsWithCarriageReturn = false;
    let inLongLine = false;
    try {
      for await (let text of this.#readText(input)) {
        if (text === '') {
          // An empty block gives the consumer a chance to pause or cancel.
          yield { lines: [], first };
          continue;
        }
        if (endsWithCarriageReturn && text[0] === '\n') text = text.slice(1);
        endsWithCarriageReturn = text.endsWith('\r');
        const lines = (text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text).split('\n');
        lines[0] = rest + lines[0];
        if (text.includes('\0')) {
          const line = first + lines.findIndex((candidate) => candidate.includes('\0'));
          throw new TraceFileError('this is binary data (a NUL byte), not a trace or a log.', { line });
        }
        // Once a line exceeds the limit, its remaining parts are yielded chunk by chunk.
        if (inLongLine || lines[0].length > LIMITS.lineLength) {
          yield { lines: [lines[0]], first, isPartial: true };
          inLongLine = lines.length === 1;
          lines[0] = '';
        }
        rest = lines.pop() as string;
        if (lines.length > 0) yield { lines, first };
        first += lines.length;
      }
    } catch (error) {
      if (!(error instanceof InvalidTextError)) throw error;
      throw new TraceFileError(error.message, { line: first + error.lineOffset });
    }
    if (rest !== '') yield { lines: [rest], first };
  }

  async *#readText(input: FileInput | ByteStream): AsyncGenerator<string> {
    if (typeof input !== 'string') return yield* decodeText(readBytes(input, this.#state), this.#state);
    this.#state.totalBytes = input.length;
    for (let offset = input[0] === '\ufeff' ? 1 : 0; offset < input.length; offset += CHUNK_SIZE) {
      this.#state.bytesRead = offset;
      yield input.slice(offset, offset + CHUNK_SIZE);
    }
  }
}

export function createLineLengthError(line: number): TraceFileError {
  return new TraceFileError(
    `longer than the limit of ${formatInteger(LIMITS.lineLength)} characters per line.`,
    {
      line,
    },
  );
}
