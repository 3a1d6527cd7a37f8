import { openDB } from 'idb';
import { indexedDbStore, localStorageStore } from '../../runtime/persist/index.js';
import type { Candidates } from './store-timing.js';

export { measureStore } from './store-timing.js';

export function createLocalStorageCandidates(): Candidates {
  localStorage.clear();
  const prefix = crypto.randomUUID().slice(0, 4);
  return {
    createStore: () => localStorageStore(prefix),
    plain: {
      write: (id, text) => localStorage.setItem(`plain:${id}`, text),
      flush: () => undefined,
      readAll: () =>
        Object.keys(localStorage).flatMap((key) => (key.startsWith('plain:') ? localStorage[key] : [])),
    },
  };
}

export async function createIndexedDbCandidates(): Promise<Candidates> {
  const name = crypto.randomUUID();
  const database = await openDB(`${name}-plain`, 1, {
    upgrade: (created) => created.createObjectStore('records'),
  });
  const pendingWrites = new Map<string, string>();
  return {
    createStore: () => indexedDbStore(name),
    plain: {
      write: (id, text) => pendingWrites.set(id, text),
      flush(): Promise<unknown> {
        const { store, done } = database.transaction('records', 'readwrite', { durability: 'strict' });
        for (const [id, text] of pendingWrites) void store.put(text, id);
        return done;
      },
      readAll: () => database.getAll('records'),
    },
  };
}
