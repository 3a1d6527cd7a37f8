export { retainTableFunctions } from '../../adapters/recording/caller.js';
export { Verifier } from '../../devtools/commands/verify/verifier.js';
export type { EncodedBatch } from '../../protocol/batch-encoder.js';
export { BatchRecorder } from './batch-recorder.js';
export { type GroupCounts, startCounting } from './cache-counter.js';
export { startRecorder } from './recorder.js';
