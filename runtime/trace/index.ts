export type { FindingKind } from '../analysis/findings/registry.js';
export { lruHits, lruHitsByWeight, optimalHits } from '../analysis/sizing/key-hits.js';
export type { SizePrediction } from '../analysis/sizing/size-model.js';
export type { AccessLogOptions } from './access-log/layout.js';
export { parseAccessLog, parseWeightedLog } from './access-log/read-access-log.js';
export { calls, type TraceCall } from './calls.js';
export { compareTraces, type TraceComparison } from './compare-traces.js';
export type { FileInput } from './files/byte-source.js';
export { TraceFileError } from './files/file-error.js';
export type { SerializeOptions } from './files/redaction/redactor.js';
export { type Dismissal, type FindingsOptions, findings, type TraceFinding } from './findings.js';
export { type Recording, type RecordOptions, recordTrace } from './record-trace.js';
export { stateAt, type TraceEntry, type TraceState } from './state-at.js';
export { type CacheSummary, summarize } from './summarize.js';
export {
  parseTrace,
  serializeTrace,
  serializeTraceInChunks,
  type Trace,
  type TraceCache,
  type TraceEvents,
} from './trace.js';
export type { TraceEvent } from './trace-event.js';
export { predictHits, predictHitsByWeight, serializeAccessIds } from './trace-sizing.js';
