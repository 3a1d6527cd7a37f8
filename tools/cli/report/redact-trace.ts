import {
  parseTrace,
  type SerializeOptions,
  serializeTraceInChunks,
  type Trace,
} from '../../../runtime/trace/index.js';

/**
 * Returns the trace as an export would contain it. `--json` reports on that, because the finished report
 * abbreviates labels and has no parameter names, so its credentials could no longer be found.
 */
export async function redactTrace(trace: Trace, options: SerializeOptions): Promise<Trace> {
  if (!options.anonymize && options.maskCredentials === false) return trace;
  return parseTrace(new Blob([...serializeTraceInChunks(trace, options)]));
}
