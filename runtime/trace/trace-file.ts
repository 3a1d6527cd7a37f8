import { checkOptionNames } from './check-options.js';
import type { FileInput } from './files/byte-source.js';
import { readTrace } from './files/read-trace.js';
import type { SerializeOptions } from './files/redaction/redactor.js';
import { writeTrace } from './files/write-trace.js';
import { getTraceContent, type Trace, toTrace } from './trace.js';

/** The maximum string length in V8, the lowest of any engine. */
const MAX_STRING_LENGTH = 2 ** 29 - 24;

/**
 * Reads a trace file, plain or gzipped. A truncated file is read up to its last complete event, with a
 * warning.
 *
 * @throws TraceFileError if the file is corrupt, of a newer version, too large or not a trace.
 */
export async function parseTrace(input: FileInput): Promise<Trace> {
  return toTrace(await readTrace(input));
}

/** The text of a trace file. Credentials are masked unless `maskCredentials` is false. */
export function serializeTrace(trace: Trace, options: SerializeOptions = {}): string {
  let text = '';
  for (const chunk of serializeTraceInChunks(trace, options)) {
    if (text.length + chunk.length > MAX_STRING_LENGTH) {
      throw new RangeError('This trace is too long for one string. Use serializeTraceInChunks.');
    }
    text += chunk;
  }
  return text;
}

/** Yields the same text in chunks, to write a large trace with little memory. Node's `writeFile` accepts it. */
export function* serializeTraceInChunks(trace: Trace, options: SerializeOptions = {}): Generator<string> {
  checkOptionNames(options, ['anonymize', 'maskCredentials']);
  for (const { text } of writeTrace(getTraceContent(trace), options)) if (text !== '') yield text;
}
