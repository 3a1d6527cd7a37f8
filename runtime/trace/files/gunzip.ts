// DecompressionStream rejects concatenated gzip members and discards the last output of a truncated file,
// so this uses pako, a port of zlib. It verifies each member's header, CRC-32 and length.
import {
  Z_BUF_ERROR,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  ZStream,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
} from 'pako';
import type { ByteStream, ReadState } from './byte-source.js';
import { TraceFileError } from './file-error.js';
import { formatInteger } from './limits.js';

/** zlib's `windowBits` for a 32 KiB window (15) with a gzip wrapper (16). */
const GZIP_WINDOW_BITS = 15 + 16;
const OUTPUT_CHUNK_SIZE = 1 << 16;

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** Yields the content of every member. If `input` ends inside a member, it sets `state.isTruncated`. */
export async function* gunzip(input: ByteStream, state: ReadState): AsyncGenerator<Uint8Array> {
  const stream = new ZStream();
  zlibInflateInit2(stream, GZIP_WINDOW_BITS);
  let status: number = Z_OK;
  for await (const chunk of input) {
    Object.assign(stream, { input: chunk, next_in: 0, avail_in: chunk.length });
    while (stream.avail_in > 0 || (stream.avail_out === 0 && status === Z_OK)) {
      if (status === Z_STREAM_END) zlibInflateReset(stream);
      if (stream.avail_out === 0) {
        const output = new Uint8Array(OUTPUT_CHUNK_SIZE);
        Object.assign(stream, { output, next_out: 0, avail_out: output.length });
      }
      const { next_in: inputOffset, next_out: outputOffset } = stream;
      status = zlibInflate(stream, Z_NO_FLUSH);
      state.bytesRead += stream.next_in - inputOffset;
      if (status < Z_OK && status !== Z_BUF_ERROR) {
        throw new TraceFileError(
          `The gzip data is corrupt at or before byte ${formatInteger(state.bytesRead)}: ${stream.msg}.`,
        );
      }
      yield stream.output.subarray(outputOffset, stream.next_out);
    }
  }
  state.isTruncated = status !== Z_STREAM_END;
}
