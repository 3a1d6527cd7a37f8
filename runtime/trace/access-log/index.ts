export { toTraceFinding } from '../findings.js';
export { getTraceContent, toTrace } from '../trace.js';
export { sizeTrace } from '../trace-sizing.js';
export type { ReadOptions } from './access-reader.js';
export { detectLayout } from './detect-layout.js';
export { inferKeyColumn, inferSizeColumn } from './key-column.js';
export { type Layout, SAMPLE_LINES } from './layout.js';
export { collectLogWorkload, type LogLimits, replayLog } from './log-timeline.js';
export { type LogPreview, previewLog } from './preview-log.js';
export { type AccessLog, readAccessLog } from './read-access-log.js';
export {
  type LogSizing,
  readTraceOrSizeLog,
  type SizingOptions,
  sizeLog,
} from './size-log.js';
