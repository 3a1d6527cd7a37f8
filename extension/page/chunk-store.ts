import type { ChunkStore } from '../panel/model/stores/host.js';

const DATABASE_NAME = 'lru-lens-panel';
const STORE_NAME = 'chunks';
/** A tab that is closed cannot delete its chunks. */
const MAX_AGE_MS = 24 * 60 * 60 * 1000;

function toPromise<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = (): void => resolve(request.result);
    request.onerror = (): void => reject(request.error);
  });
}

const getIdRange = (id: number): IDBKeyRange => IDBKeyRange.bound([id], [id, Infinity]);

/**
 * Stores chunks in the page's IndexedDB, which it creates at the first write. It ignores the errors from a sandbox, a
 * browser setting or a full quota: the reader finds fewer chunks than were written, and says so.
 */
export function createChunkStore(): ChunkStore {
  let database: IDBDatabase | undefined;
  let opening: Promise<IDBDatabase> | undefined;

  async function openDatabase(): Promise<IDBDatabase> {
    const request = indexedDB.open(DATABASE_NAME);
    request.onupgradeneeded = (): unknown => request.result.createObjectStore(STORE_NAME);
    database = await toPromise(request);
    database.onversionchange = (): void => {
      database?.close();
      database = opening = undefined;
    };
    return database;
  }

  /** Once the database is open, it starts synchronously, as an unloading page requires. */
  async function runRequest<T>(
    createRequest: (store: IDBObjectStore) => IDBRequest<T>,
  ): Promise<T | undefined> {
    try {
      opening ??= openDatabase();
      const transaction = (database ?? (await opening)).transaction(STORE_NAME, 'readwrite');
      const request = createRequest(transaction.objectStore(STORE_NAME));
      transaction.commit();
      return await toPromise(request);
    } catch {
      return undefined;
    }
  }

  async function deleteExpiredChunks(): Promise<void> {
    if ((await indexedDB.databases()).some(({ name }) => name === DATABASE_NAME))
      await runRequest((store) => store.delete(IDBKeyRange.upperBound([Date.now() - MAX_AGE_MS])));
  }

  deleteExpiredChunks().catch(() => {});
  return {
    put: (key, chunk) => void runRequest((store) => store.put(chunk, key)),
    getAll: async (id) => (await runRequest((store) => store.getAll(getIdRange(id)))) ?? [],
    delete: (id) => void runRequest((store) => store.delete(getIdRange(id))),
    onUnload(listener): () => void {
      // The runtime's listener is earlier, and delivers the last events synchronously.
      addEventListener('pagehide', listener);
      return () => removeEventListener('pagehide', listener);
    },
  };
}
