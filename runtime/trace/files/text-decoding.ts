// The second stage of reading a file: bytes to text. chardet detects the encoding and TextDecoder decodes it.
import { analyse } from 'chardet';
import { type ByteStream, concatBytes, peek, type ReadState } from './byte-source.js';
import { checkFileSignature } from './file-signatures.js';

const SAMPLE_SIZE = 4096;
/** chardet gives UTF-16 a confidence of 20 for one NUL byte in ASCII text. */
const MIN_CONFIDENCE: Record<string, number> = { 'UTF-8': 0, 'UTF-16LE': 30, 'UTF-16BE': 30 };

/** Bytes that are not text in a supported encoding. */
export class InvalidTextError extends Error {
  /** The number of line breaks between the last yielded text and the invalid bytes. */
  readonly lineOffset: number;

  constructor(message: string, precedingText: string) {
    super(message);
    this.lineOffset = precedingText.split(/\r\n?|\n/).length - 1;
  }
}

/** Decodes UTF-8, UTF-16 or Windows-1252. If `input` ends inside a character, it sets `state.isTruncated`. */
export async function* decodeText(input: ByteStream, state: ReadState): AsyncGenerator<string> {
  const [head, stream] = await peek(input, SAMPLE_SIZE);
  checkFileSignature(head);
  const asciiDecoder = new TextDecoder();
  for await (const chunk of stream) {
    // ASCII does not identify the encoding, so detection waits for the first other byte. NUL indicates UTF-16.
    const text = asciiDecoder.decode(chunk);
    // Any other byte shortens the text or decodes to U+FFFD. This is several times faster than a loop over the bytes.
    if (text.length === chunk.length && !text.includes('\ufffd') && !text.includes('\0')) {
      yield text;
      continue;
    }
    const offset = chunk.findIndex((byte) => byte === 0 || byte > 127);
    const [lookahead, rest] = await peek(stream, SAMPLE_SIZE);
    // Rounding down keeps the alignment of UTF-16 code units.
    const sample = concatBytes(chunk.subarray(offset & ~63), lookahead).subarray(0, SAMPLE_SIZE);
    const encoding = detectEncoding(sample);
    if (encoding === 'windows-1252') checkWindows1252(sample, asciiDecoder.decode(chunk.subarray(0, offset)));
    const decoder = new TextDecoder(encoding, { fatal: true });
    yield decodeChunk(decoder, chunk);
    for await (const next of rest) yield decodeChunk(decoder, next);
    try {
      decoder.decode();
    } catch {
      state.isTruncated = true;
    }
  }
}

/** chardet tells legacy code pages apart by natural-language statistics, which do not hold for keys. */
function detectEncoding(sample: Uint8Array): string {
  // Without a final line break, an accent in a file's last byte would pass for the start of a UTF-8 sequence.
  const bytes = sample.length < SAMPLE_SIZE ? concatBytes(sample, Uint8Array.of(10)) : sample;
  return (
    analyse(bytes).find(({ name, confidence }) => confidence >= MIN_CONFIDENCE[name])?.name ?? 'windows-1252'
  );
}

/** Any bytes decode as Windows-1252, so this rejects those that would become mojibake. */
function checkWindows1252(sample: Uint8Array, precedingText: string): void {
  if (sample.filter((byte) => byte < 9 || (byte > 13 && byte < 27)).length > sample.length / 50) {
    throw new InvalidTextError('this is binary data, not a trace or a log.', precedingText);
  }
  // A run of high bytes is another script; 0xC3 and a continuation byte is an accented letter in UTF-8.
  if (/[\x80-\xff]{4}|\xc3[\x80-\xbf]/.test(String.fromCharCode(...sample))) {
    throw new InvalidTextError(
      'the text is not UTF-8, UTF-16 or Windows-1252, or it mixes encodings. Save the file as UTF-8.',
      precedingText,
    );
  }
}

function decodeChunk(decoder: TextDecoder, chunk: Uint8Array): string {
  try {
    return decoder.decode(chunk, { stream: true });
  } catch {
    // The first three characters may be the rest of a sequence that began in the previous chunk.
    const text = new TextDecoder(decoder.encoding).decode(chunk);
    throw new InvalidTextError(
      `these bytes are not valid ${decoder.encoding.toUpperCase()}. The file is corrupt or mixes encodings.`,
      text.slice(0, Math.max(0, text.indexOf('\ufffd', 3))),
    );
  }
}
