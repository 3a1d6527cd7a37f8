// The first stage of reading a file: its bytes, decompressed if it is gzip, within the size limit.
import {
  type ByteSource,
  type ByteStream,
  createByteSource,
  type FileInput,
  isStream,
  peek,
  type ReadState,
  readChunks,
  splitBytes,
} from './byte-source.js';
import { TraceFileError } from './file-error.js';
import { gunzip, isGzip } from './gunzip.js';
import { LIMITS, STREAMING_HINT } from './limits.js';

/** A few milliseconds of parsing, so that the caller stays responsive between chunks. */
export const CHUNK_SIZE = 1 << 16;

/** The fraction of `LIMITS.bytes` that is decompressed before the compression ratio is trusted. */
const SAMPLE_RATIO = 1 / 32;

export function readBytes(input: Exclude<FileInput, string> | ByteStream, state: ReadState): ByteStream {
  return isStream(input) ? readStream(input, state) : readSource(createByteSource(input), state);
}

/** A stream has no size limit. */
async function* readStream(input: ByteStream, state: ReadState): AsyncGenerator<Uint8Array> {
  const [head, stream] = await peek(input, 2);
  if (isGzip(head)) return yield* gunzip(stream, state);
  for await (const chunk of stream) {
    state.bytesRead += chunk.length;
    yield* splitBytes(chunk, CHUNK_SIZE);
  }
}

async function* readSource(source: ByteSource, state: ReadState): AsyncGenerator<Uint8Array> {
  state.totalBytes = source.size;
  if (source.size > LIMITS.bytes) throw createSizeError('The file');
  let outputSize = 0;
  let isMeasured = false;
  for await (const chunk of readStream(readChunks(source, CHUNK_SIZE, source.size), state)) {
    outputSize += chunk.length;
    let isOversized = outputSize > LIMITS.bytes;
    // Measuring is faster than parsing, but is a second pass: only a file on course for the limit gets one.
    const projectedSize = (outputSize / state.bytesRead) * source.size;
    if (!isMeasured && outputSize > LIMITS.bytes * SAMPLE_RATIO && projectedSize > LIMITS.bytes) {
      isMeasured = true;
      isOversized ||= yield* exceedsSizeLimit(source);
    }
    if (isOversized) throw createSizeError('The decompressed file');
    yield chunk;
  }
}

/** Yields empty chunks while it decompresses, so that the consumer can pause or cancel. */
async function* exceedsSizeLimit(gzipSource: ByteSource): AsyncGenerator<Uint8Array, boolean> {
  // The trailer's ISIZE field is a lower bound: the size of the last member, modulo 4 GiB.
  const trailer = await gzipSource.read(gzipSource.size - 4, gzipSource.size);
  if (new DataView(trailer.buffer, trailer.byteOffset).getUint32(0, true) > LIMITS.bytes) return true;
  const state = { bytesRead: 0, totalBytes: gzipSource.size, isTruncated: false };
  let outputSize = 0;
  for await (const chunk of gunzip(readChunks(gzipSource, CHUNK_SIZE, gzipSource.size), state)) {
    outputSize += chunk.length;
    if (outputSize > LIMITS.bytes) return true;
    yield new Uint8Array(0);
  }
  return false;
}

function createSizeError(subject: string): TraceFileError {
  return new TraceFileError(
    `${subject} exceeds the limit of ${LIMITS.bytes / 2 ** 30} GiB. ${STREAMING_HINT}`,
  );
}
