import type { InferOutput } from 'valibot';
import type { FileInput } from './byte-source.js';
import { formatExcerpt, TraceFileError } from './file-error.js';
import { FlatArrayParser } from './flat-array-parser.js';
import { formatInteger, LIMITS } from './limits.js';
import { LineReader, type ProgressCallback } from './line-reader.js';
import { TraceBuilder } from './trace-builder.js';
import type { TraceContent } from './trace-content.js';
import { FORMAT, findTraceHeader, Header, startsTrace, VERSION } from './trace-format.js';
import { checkNesting, InvalidLineError, parseWithSchema } from './trace-lines.js';

/** Most events are shorter than this, and a shorter line is too short for its nesting to be costly. */
const SHORT_LINE = 64;
/** The header is searched for in at least this many non-blank lines. */
const MIN_SEARCHED_LINES = 200;

export async function readTrace(
  input: FileInput | LineReader,
  onProgress?: ProgressCallback,
): Promise<TraceContent> {
  const reader = input instanceof LineReader ? input : new LineReader(input);
  let header: InferOutput<typeof Header> | undefined;
  let builder: TraceBuilder | undefined;
  // Invalid JSON means corruption if another line follows it, and truncation if none does.
  let syntaxError: TraceFileError | undefined;
  const flatArrays = new FlatArrayParser();
  let line = 0;
  let blankLines = 0;
  const headerLine = findTraceHeader((await reader.start(MIN_SEARCHED_LINES)).lines) + 1;
  try {
    for await (const { lines, first } of reader.readBlocks(onProgress)) {
      for (let index = Math.max(0, headerLine - first); index < lines.length; index++) {
        const text = lines[index];
        if (text[0] !== '[' && text.trim() === '') {
          if (++blankLines <= LIMITS.logLines) continue;
          throw new TraceFileError(
            `The file exceeds the limit of ${formatInteger(LIMITS.logLines)} blank lines.`,
          );
        }
        if (syntaxError) throw syntaxError;
        line = first + index;
        if (builder === undefined) {
          header = readHeader(text);
          builder = new TraceBuilder(header.events);
          continue;
        }
        // Other output may follow a trace, but not the lines of a second one.
        if (builder.ended && !startsTrace(text) && !/^\[\d+,/.test(text)) continue;
        const record = flatArrays.parse(text) ?? parseLine(text);
        if (record !== undefined || builder.ended) builder.add(record);
        else
          syntaxError = new TraceFileError(`${formatExcerpt(text)} is not valid JSON. The file is corrupt.`, {
            line,
          });
      }
    }
  } catch (error) {
    throw error instanceof InvalidLineError ? new TraceFileError(error.message, { line }) : error;
  }
  if (!header || !builder) {
    throw new TraceFileError(
      reader.cutOff ? 'The file is truncated before its first line.' : 'The file is empty.',
    );
  }
  const { timeline, ended } = builder;
  const { anonymized, full } = header;
  if (ended && !reader.cutOff) {
    timeline.endTime = header.endTime;
    return { timeline, anonymized, full, cutOff: header.cutOff };
  }
  builder.abandon();
  const kept = `${formatInteger(timeline.log.end)} of its ${formatInteger(header.events)} events were read`;
  return { timeline, anonymized, cutOff: `The file is truncated at line ${line}: ${kept}.` };
}

function parseLine(text: string): unknown {
  if (text.length > SHORT_LINE) checkNesting(text);
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function readHeader(text: string): InferOutput<typeof Header> {
  const record = parseLine(text) as { format?: unknown; version?: unknown } | undefined;
  if (record?.format !== FORMAT) {
    if (
      record === undefined &&
      (startsTrace(text) || (text.length > 1 && `{"format":"${FORMAT}"`.startsWith(text)))
    ) {
      throw new InvalidLineError("the trace's header is corrupt or truncated.");
    }
    const advice = /^\s*[[{]/.test(text)
      ? `A trace has one JSON value per line, and starts with {"format":"${FORMAT}".`
      : 'A log of keys is read by parseAccessLog.';
    throw new InvalidLineError(
      `this is not an LRU Lens trace: it starts with ${formatExcerpt(text)}. ${advice}`,
    );
  }
  const { version } = record;
  if (typeof version === 'number' && version > VERSION) {
    throw new InvalidLineError(
      `this trace has format version ${version}, which is newer than the ${VERSION} that this LRU Lens reads. Update LRU Lens.`,
    );
  }
  if (!Number.isInteger(version) || (version as number) < 1)
    throw new InvalidLineError("the trace's header has no valid version.");
  return parseWithSchema(Header, record, "the trace's header");
}
