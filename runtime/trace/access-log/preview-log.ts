import { getStepKey } from '../../analysis/sizing/steps.js';
import type { LineBlock } from '../files/line-reader.js';
import { AccessReader, type ReadOptions } from './access-reader.js';
import { detectLayout } from './detect-layout.js';
import { hasFewRepeats } from './read-access-log.js';
import { StepList } from './step-list.js';

/** Lower than the threshold of the import's warning, because the form lets the user correct the column. */
const MIN_ACCESSES_TO_WARN = 10;

export interface LogPreview {
  /** The keys of the first lookups, as an import with the same options reads them. */
  keys: string[];
  hasFewRepeats: boolean;
  /** Rows whose operation is not a lookup. */
  nonLookupCount: number;
  /** The message with which the import would fail, if the first lines cause one. */
  errorMessage: string | undefined;
}

/** Reads the first lines of a log with `options`, and does not throw. */
export function previewLog(start: LineBlock, options: ReadOptions): LogPreview {
  let reader: AccessReader<StepList> | undefined;
  let errorMessage: string | undefined;
  try {
    const layout = detectLayout(start, options);
    reader = new AccessReader(layout, { ...options, lookupsOnly: true }, () => new StepList(false));
    reader.push(start);
    reader.flush();
  } catch (error) {
    errorMessage = (error as Error).message;
  }
  const sink = reader?.encoder.sink;
  const keys = sink?.keyTable.keys ?? [];
  const steps = sink?.steps.toArray() ?? [];
  return {
    keys: Array.from(steps, (step) => keys[getStepKey(step)]),
    hasFewRepeats: hasFewRepeats(steps.length, keys.length, MIN_ACCESSES_TO_WARN),
    nonLookupCount: reader?.nonLookupCount ?? 0,
    errorMessage,
  };
}
