export type { CacheCounts } from './cache-counts.js';
export { CacheState } from './cache-state.js';
export { EventLog } from './event-log.js';
export { Ingest, type IngestHost } from './ingest.js';
export { SourceState } from './source-state.js';
export { TimeCursor } from './time-cursor.js';
export { Timeline } from './timeline.js';
