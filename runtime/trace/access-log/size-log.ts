import { IntList } from '../../analysis/sizing/int-list.js';
import { RunningCurve } from '../../analysis/sizing/running-curve.js';
import { type SizeSummary, summarizeCurve } from '../../analysis/sizing/size-summary.js';
import { ACCESS, MISS_WITHOUT_PUT, TOUCH } from '../../analysis/sizing/steps.js';
import type { ByteStream, FileInput } from '../files/byte-source.js';
import { TraceFileError } from '../files/file-error.js';
import { formatInteger, LIMITS } from '../files/limits.js';
import { LineReader } from '../files/line-reader.js';
import { readTrace } from '../files/read-trace.js';
import { looksLikeTrace } from '../files/trace-format.js';
import { type Trace, toTrace } from '../trace.js';
import { type AccessLogOptions, SAMPLE_LINES } from './layout.js';
import { PackedKeys } from './packed-keys.js';
import { type AccessLog, scanLog } from './read-access-log.js';
import type { StepSink } from './step-encoder.js';
import { StepList } from './step-list.js';

export interface SizingOptions extends AccessLogOptions {
  /** The cache size for which `evictions` and `evictedKeys` are counted. */
  size?: number | undefined;
  /** The number of accesses to keep in `start`. */
  keep?: number;
}

export interface LogSizing extends SizeSummary {
  /** A noun phrase that completes "read as …". */
  format: string;
  warnings: string[];
  /** The number of keys that were looked up again after a cache of the given size had evicted them. */
  evictedKeys: number;
  /** The evictions of a cache of the given size. */
  evictions: number;
  /** The entries that an unbounded cache holds at the end. */
  finalEntryCount: number;
  /** The log's first steps. */
  start: AccessLog;
}

/** Called after about every 64 kB of text. `bytes` counts the input before decompression. */
export type OnProgress = (progress: { bytes: number; accesses: number }) => void | Promise<void>;

/** Bounds the writes and deletes that are kept with the first accesses. */
const MAX_KEPT_STEPS_PER_ACCESS = 4;

class RunningSizer implements StepSink {
  readonly keyTable = new PackedKeys();
  readonly curve: RunningCurve;
  readonly kept = new StepList(false);
  /** The kept steps refer to the keys below this number. */
  keptKeyCount = 0;
  evictedKeys = 0;
  /** Whether a miss with no put was of a key that a larger cache holds. */
  hasMissesWithoutPut = false;
  readonly #size: number;
  readonly #keep: number;
  /** By key, 1 or 0. */
  readonly #wasEvicted = new IntList();

  constructor({ size = Infinity, keep = 0 }: SizingOptions) {
    this.curve = new RunningCurve(size);
    this.#size = size;
    this.#keep = keep;
  }

  add(role: number, key: number): void {
    const { curve, kept } = this;
    if (key >= LIMITS.distinctKeys) {
      const limit = `The log exceeds the limit of ${formatInteger(LIMITS.distinctKeys)} distinct keys`;
      throw new TraceFileError(
        `${limit}, after ${formatInteger(curve.accesses)} accesses. Check the key column.`,
      );
    }
    if (curve.accesses < this.#keep && kept.steps.length < this.#keep * MAX_KEPT_STEPS_PER_ACCESS) {
      kept.add(role, key, Number.NaN);
      this.keptKeyCount = Math.max(this.keptKeyCount, key + 1);
    }
    while (this.#wasEvicted.length <= key) this.#wasEvicted.push(0);
    if (role === ACCESS) {
      if (curve.access(key) <= this.#size || this.#wasEvicted.items[key]) return;
      this.#wasEvicted.items[key] = 1;
      this.evictedKeys++;
    } else if (role === TOUCH) curve.put(key);
    else if (role === MISS_WITHOUT_PUT) {
      curve.accesses++;
      this.hasMissesWithoutPut ||= curve.has(key);
    } else curve.delete(key);
  }
}

/**
 * Sizes a log in one streaming pass, with memory proportional to its distinct keys, outside the JavaScript heap. A stream has no length
 * limit.
 */
export async function sizeLog(
  input: FileInput | ByteStream | LineReader,
  options: SizingOptions = {},
  onProgress?: OnProgress,
): Promise<LogSizing> {
  const reader = input instanceof LineReader ? input : new LineReader(input);
  const scan = await scanLog(reader, options, {
    createSink: () => new RunningSizer(options),
    maxLines: Number.POSITIVE_INFINITY,
    onProgress: onProgress && ((_, accesses) => onProgress({ bytes: reader.consumed, accesses })),
  });
  const { keyTable, curve, kept, keptKeyCount, evictedKeys, hasMissesWithoutPut } = scan.encoder.sink;
  const keys = Array.from({ length: keptKeyCount }, (_, number) => keyTable.getKey(number));
  const warnings = scan.warnings.map(({ message }) => message);
  return {
    ...summarizeCurve(
      curve.computeHits(),
      curve.accesses,
      keyTable.size,
      hasMissesWithoutPut ? ['no-puts'] : [],
    ),
    format: scan.format,
    warnings,
    evictedKeys,
    evictions: curve.evictions,
    finalEntryCount: curve.entryCount,
    start: { keys, steps: kept.steps.toArray(), accessCount: kept.accessCount, weights: undefined, warnings },
  };
}

/** Reads `input` in a single pass: parses it if it is a trace, and otherwise sizes it as a log. */
export async function readTraceOrSizeLog(
  input: FileInput | ByteStream,
  options: SizingOptions = {},
  onProgress?: OnProgress,
): Promise<{ trace: Trace } | { log: LogSizing }> {
  const reader = new LineReader(input);
  if (!looksLikeTrace((await reader.start(SAMPLE_LINES)).lines)) {
    return { log: await sizeLog(reader, options, onProgress) };
  }
  return {
    trace: toTrace(await readTrace(reader, () => onProgress?.({ bytes: reader.consumed, accesses: 0 }))),
  };
}
