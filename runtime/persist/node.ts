export type { Store } from '../memoize/store.js';
export { fileStore } from './file-store.js';
