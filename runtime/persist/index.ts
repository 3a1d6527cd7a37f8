export type { Store } from '../memoize/store.js';
export { indexedDbStore } from './indexed-db-store.js';
export { localStorageStore } from './local-storage-store.js';
