export { observe } from '../capture/observe.js';
export type { Adapter, AdapterEntry, Attachment, PutDetails, RemovalCause, Report } from './adapter.js';
export { observeMemoizer } from './memoizers/observe-memoizer.js';
export { type ObserveOptions, unobserve } from './observe.js';
