import { getStepKey } from '../../analysis/sizing/steps.js';
import { checkOptionNames } from '../check-options.js';
import type { FileInput } from '../files/byte-source.js';
import { TraceFileError } from '../files/file-error.js';
import { formatInteger, LIMITS, STREAMING_HINT } from '../files/limits.js';
import { type LineBlock, LineReader, type ProgressCallback } from '../files/line-reader.js';
import { TRACE_HEADER_PREFIX } from '../files/trace-format.js';
import {
  AccessReader,
  type AccessReaderOptions,
  type LogWarning,
  type ReadOptions,
} from './access-reader.js';
import { detectLayout } from './detect-layout.js';
import { createSizeColumnError, inferSizeColumn } from './key-column.js';
import { type AccessLogOptions, SAMPLE_LINES } from './layout.js';
import type { StepEncoder, StepSink } from './step-encoder.js';
import { StepList } from './step-list.js';

export interface AccessLog {
  /** The distinct keys, in the order of first use. */
  keys: string[];
  /** The lookups, writes and deletes, encoded as in sizing's steps.ts with an index into `keys`. */
  steps: Int32Array;
  /** How many of the steps are lookups. */
  accessCount: number;
  /** The weight of each step, if a size column was read. */
  weights: Float64Array | undefined;
  warnings: string[];
}

const OPTION_NAMES = ['column', 'header', 'wholeLine', 'delimiter', 'allRows', 'onWarning'];

/** A shorter log may have no repeated key by chance. */
const MIN_SAMPLE_SIZE = 100;
const MIN_REPEAT_RATIO = 0.02;

/**
 * Returns the key of each lookup in a log, in order; writes and deletes are skipped. It reads key lists,
 * tables, server logs, Redis MONITOR, JSON, HAR and saved console output; plain or gzipped; in UTF-8, UTF-16
 * or Windows-1252.
 *
 * @throws TraceFileError. If the key column is ambiguous, its `columns` lists the choices.
 */
export async function parseAccessLog(input: FileInput, options: AccessLogOptions = {}): Promise<string[]> {
  checkOptionNames(options, OPTION_NAMES);
  return (await readLookups(new LineReader(input), options)).keys;
}

/** Like `parseAccessLog`, and also returns the weight of each lookup from the log's size column. */
export async function parseWeightedLog(
  input: FileInput,
  options: ReadOptions = {},
): Promise<{ keys: string[]; weights: Float64Array }> {
  checkOptionNames(options, [...OPTION_NAMES, 'sizeColumn']);
  checkOptions(options);
  const reader = new LineReader(input);
  const layout = detectLayout(await reader.start(SAMPLE_LINES), options);
  const sizeColumn = options.sizeColumn ?? inferSizeColumn(layout);
  if (sizeColumn === undefined) throw createSizeColumnError(layout);
  const { keys, weights } = await readLookups(reader, { ...options, sizeColumn });
  return { keys, weights: weights as Float64Array };
}

/** Returns the key and the weight of each lookup. Without `onWarning`, severe warnings go to the console. */
async function readLookups(
  reader: LineReader,
  options: ReadOptions,
): Promise<{ keys: string[]; weights: Float64Array | undefined }> {
  const { encoder, warnings } = await scanIntoList(reader, { ...options, lookupsOnly: true });
  for (const { message, isSevere } of warnings) {
    if (options.onWarning) options.onWarning(message);
    else if (isSevere) console.warn(`lru-lens: ${message}`);
  }
  const { sink } = encoder;
  const distinctKeys = sink.keyTable.keys;
  const steps = sink.steps.toArray();
  const keys = new Array<string>(steps.length);
  for (let index = 0; index < steps.length; index++) keys[index] = distinctKeys[getStepKey(steps[index])];
  return { keys, weights: sink.resolveWeights(distinctKeys.length) };
}

/** Reads all of a log's operations into memory, for replay. */
export async function readAccessLog(
  input: FileInput,
  options: ReadOptions,
  onProgress?: ProgressCallback,
): Promise<AccessLog> {
  const { encoder, warnings } = await scanIntoList(new LineReader(input), options, onProgress);
  const { accessCount, sink } = encoder;
  const { keys } = sink.keyTable;
  return {
    keys,
    steps: sink.steps.toArray(),
    accessCount,
    weights: sink.resolveWeights(keys.length),
    warnings: warnings.map(({ message }) => message),
  };
}

function scanIntoList(
  reader: LineReader,
  options: AccessReaderOptions,
  onProgress?: ProgressCallback,
): Promise<ScanResult<StepList>> {
  const createSink = (): StepList => new StepList(options.sizeColumn !== undefined);
  return scanLog(reader, options, { createSink, maxLines: LIMITS.logLines, onProgress });
}

interface ScanSettings<Sink> {
  createSink(): Sink;
  maxLines: number;
  onProgress: ((done: number, accessCount: number) => void | Promise<void>) | undefined;
}

interface ScanResult<Sink extends StepSink> {
  encoder: StepEncoder<Sink>;
  format: string;
  warnings: LogWarning[];
}

/** Detects a log's format and passes each of its steps to a sink. */
export async function scanLog<Sink extends StepSink>(
  reader: LineReader,
  options: AccessReaderOptions,
  { createSink, maxLines, onProgress: progressCallback }: ScanSettings<Sink>,
): Promise<ScanResult<Sink>> {
  checkOptions(options);
  const start = await reader.start(SAMPLE_LINES);
  const layout = detectLayout(start, options);
  const accessReader = new AccessReader(layout, options, createSink);
  const onProgress =
    progressCallback && ((done: number) => progressCallback(done, accessReader.encoder.accessCount));
  let line = 1;
  for await (const block of reader.readBlocks(onProgress, layout.hasLongLines)) {
    line = block.first + block.lines.length - 1;
    if (line > maxLines) {
      throw new TraceFileError(
        `The log exceeds the limit of ${formatInteger(maxLines)} lines. ${STREAMING_HINT}`,
      );
    }
    if (block.first > start.lines.length && !options.wholeLine) checkForTraceHeader(block);
    accessReader.push(block);
  }
  if (reader.cutOff) throw new TraceFileError('the file is truncated here.', { line });
  const warnings = accessReader.end();
  const { encoder } = accessReader;
  if (hasFewRepeats(encoder.accessCount + encoder.writeCount, encoder.sink.keyTable.size)) {
    const message =
      'Almost no key repeats. Check that the key column is correct and has no timestamp or request id.';
    warnings.push({ message, isSevere: false });
  }
  return { encoder, format: layout.format, warnings };
}

/** A trace below more output than format detection samples must not be read as a list of keys. */
function checkForTraceHeader({ lines, first }: LineBlock): void {
  const index = lines.findIndex((line) => line[0] === '{' && line.startsWith(TRACE_HEADER_PREFIX));
  if (index < 0) return;
  throw new TraceFileError('an LRU Lens trace starts here. Remove the lines above it.', {
    line: first + index,
  });
}

export function hasFewRepeats(
  accesses: number,
  distinctKeys: number,
  minAccesses = MIN_SAMPLE_SIZE,
): boolean {
  return accesses >= minAccesses && accesses - distinctKeys <= accesses * MIN_REPEAT_RATIO;
}

function checkOptions({ column, sizeColumn, delimiter, onWarning }: ReadOptions): void {
  for (const [name, value] of Object.entries({ column, sizeColumn })) {
    if (value === undefined || typeof value === 'string' || (Number.isInteger(value) && value >= 0)) continue;
    throw new TypeError(`${name} must be a header name or an integer ≥ 0; got ${String(value)}`);
  }
  if (delimiter !== undefined && !(typeof delimiter === 'string' && /^[^"\r\n]$/.test(delimiter))) {
    throw new TypeError(
      `delimiter must be one character, other than a quote or a line break; got ${JSON.stringify(delimiter)}`,
    );
  }
  if (onWarning !== undefined && typeof onWarning !== 'function') {
    throw new TypeError(`onWarning must be a function; got ${typeof onWarning}`);
  }
}
