/** A file's content: text, bytes (a Node Buffer too), or a Blob or File. */
export type FileInput = string | Uint8Array | ArrayBuffer | Blob;

/** A file stream or standard input. */
export type ByteStream = AsyncIterable<Uint8Array>;

/** The progress of one read, which its stages update. */
export interface ReadState {
  /** Input bytes consumed, before decompression. For a string, characters. */
  bytesRead: number;
  /** Infinity for a stream. */
  totalBytes: number;
  /** The input ends inside a gzip member or a multi-byte character. */
  isTruncated: boolean;
}

export interface ByteSource {
  size: number;
  read(from: number, to: number): Promise<Uint8Array>;
}

/** Each read of a Blob is an IPC round trip in a browser, so reads are large. */
const READ_SIZE = 1 << 20;

export function createByteSource(input: Exclude<FileInput, string>): ByteSource {
  if (input instanceof Blob) {
    return {
      size: input.size,
      read: async (from, to) => new Uint8Array(await input.slice(from, to).arrayBuffer()),
    };
  }
  // Unlike `instanceof`, the tag also identifies a buffer from another realm.
  const tag = Object.prototype.toString.call(input).slice(8, -1);
  if (!ArrayBuffer.isView(input) && tag !== 'ArrayBuffer') {
    throw new TypeError(
      `A file's content must be a string, a Uint8Array, an ArrayBuffer or a Blob; got ${tag}`,
    );
  }
  const bytes = ArrayBuffer.isView(input)
    ? new Uint8Array(input.buffer, input.byteOffset, input.byteLength)
    : new Uint8Array(input);
  return { size: bytes.length, read: async (from, to) => bytes.subarray(from, to) };
}

export function* splitBytes(bytes: Uint8Array, size: number): Generator<Uint8Array> {
  for (let offset = 0; offset < bytes.length; offset += size) yield bytes.subarray(offset, offset + size);
}

/** Yields the bytes before offset `end`, in chunks of at most `size`. */
export async function* readChunks(source: ByteSource, size: number, end: number): AsyncGenerator<Uint8Array> {
  for (let offset = 0; offset < end; offset += READ_SIZE) {
    yield* splitBytes(await source.read(offset, Math.min(offset + READ_SIZE, end)), size);
  }
}

export function isStream(input: unknown): input is ByteStream {
  return typeof input === 'object' && input !== null && Symbol.asyncIterator in input;
}

export function concatBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  if (first.length === 0) return second;
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

/**
 * Returns at least the first `length` bytes of `stream`, if it has them, and a stream that still includes
 * them.
 */
export async function peek(stream: ByteStream, length: number): Promise<[Uint8Array, ByteStream]> {
  const iterator = stream[Symbol.asyncIterator]();
  let start: Uint8Array = new Uint8Array(0);
  while (start.length < length) {
    const { done, value } = await iterator.next();
    if (done) break;
    if (!ArrayBuffer.isView(value))
      throw new TypeError(`A stream must yield Uint8Array chunks; got ${typeof value}`);
    start = concatBytes(start, value);
  }
  async function* replayStream(): AsyncGenerator<Uint8Array> {
    yield start;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [start, replayStream()];
}
