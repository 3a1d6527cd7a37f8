import { type IDBPDatabase, openDB } from 'idb';
import { throwInvalidOption } from '../cache/options.js';
import type { Store } from '../memoize/store.js';
import { createStore } from './create-store.js';
import type { RecordText } from './record-storage.js';

const DATABASE_VERSION = 1;
// All functions share one object store, because adding one requires every other tab to close its connection.
const RECORDS = 'records';

/** The open timeout counts timer ticks, so that it does not elapse while the page is busy or paused. */
const TICK_MS = 500;
const MAX_TICKS = 6;

/** By key: the text to write, or undefined to remove the record. */
type Changes = Map<string, string | undefined>;

/** One database. Changes that are made during a transaction are batched into the next transaction. */
class Database {
  readonly #name: string;
  #connection: Promise<IDBPDatabase> | undefined;
  #nextBatch: { changes: Changes; errors: Promise<Map<string, unknown>> } | undefined;
  #lastCommit: Promise<unknown> = Promise.resolve();

  constructor(name: string) {
    this.#name = name;
  }

  async load(prefix: string): Promise<RecordText[]> {
    await this.#lastCommit;
    const { store } = (await this.#open()).transaction(RECORDS);
    const [keys, texts] = await Promise.all([
      store.getAllKeys(createPrefixRange(prefix)),
      store.getAll(createPrefixRange(prefix)),
      store.transaction.done,
    ]);
    return keys.map((key, index) => [(key as string).slice(prefix.length), texts[index]]);
  }

  async read(key: string): Promise<unknown> {
    await this.#lastCommit;
    return (await this.#open()).get(RECORDS, key);
  }

  async count(prefix: string): Promise<number> {
    return (await this.#open()).count(RECORDS, createPrefixRange(prefix));
  }

  async change(key: string, text: string | undefined): Promise<void> {
    if (!this.#nextBatch) {
      const changes: Changes = new Map();
      const errors = this.#lastCommit.then(() => {
        this.#nextBatch = undefined;
        return this.#commitEach(changes);
      });
      this.#nextBatch = { changes, errors };
      this.#lastCommit = errors;
    }
    this.#nextBatch.changes.set(key, text);
    const errors = await this.#nextBatch.errors;
    if (errors.has(key)) throw errors.get(key);
  }

  /** Returns the errors by key. One record over the quota aborts its transaction, so each is retried separately. */
  async #commitEach(changes: Changes): Promise<Map<string, unknown>> {
    const errors = new Map<string, unknown>();
    try {
      await this.#commit(changes);
    } catch {
      // Removals run first, because they free space.
      for (const [key, text] of [...changes].sort(([, a], [, b]) => (a?.length ?? 0) - (b?.length ?? 0))) {
        await this.#commit(new Map([[key, text]])).catch((error) => errors.set(key, error));
      }
    }
    return errors;
  }

  async #commit(changes: Changes): Promise<void> {
    const { store, done } = (await this.#open()).transaction(RECORDS, 'readwrite', { durability: 'strict' });
    const requests = [...changes].map(([key, text]) =>
      text === undefined ? store.delete(key) : store.put(text, key),
    );
    await Promise.all([...requests, done]);
  }

  #open(): Promise<IDBPDatabase> {
    const resetConnection = (): void => {
      this.#connection = undefined;
    };
    if (this.#connection) return this.#connection;
    const opening = openDB(this.#name, DATABASE_VERSION, {
      upgrade: (database) => database.createObjectStore(RECORDS),
      // Another tab is deleting or upgrading the database, and is blocked until this connection closes.
      blocking(_current: number, _next: number | null, event: IDBVersionChangeEvent): void {
        (event.target as IDBDatabase).close();
        resetConnection();
      },
      terminated: resetConnection,
    }).then(
      (database) => {
        if (database.objectStoreNames.contains(RECORDS)) return database;
        database.close();
        throw new Error(
          'the database was created by other code; pass an unused database name to indexedDbStore',
        );
      },
      (error) => {
        resetConnection();
        if (error?.name !== 'VersionError') throw error;
        throw new Error('the database has a newer format and was not modified', { cause: error });
      },
    );
    // After the timeout every operation fails immediately, until the database opens.
    this.#connection = withOpenTimeout(opening);
    opening.then(
      () => {
        this.#connection = opening;
      },
      () => {},
    );
    return this.#connection;
  }
}

/** An open request that is queued behind a blocked delete or upgrade receives no event, so it needs a timeout. */
function withOpenTimeout<T>(opening: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    let ticks = 0;
    const timer = setInterval(() => {
      if (++ticks < MAX_TICKS) return;
      clearInterval(timer);
      const message = `the database did not open in ${(TICK_MS * MAX_TICKS) / 1000} s`;
      reject(new Error(`${message}; a delete or upgrade of it may be blocked by a connection in some tab`));
    }, TICK_MS);
    opening.then(resolve, reject).finally(() => clearInterval(timer));
  });
}

function createPrefixRange(prefix: string): IDBKeyRange {
  return IDBKeyRange.bound(prefix, `${prefix}\uffff`);
}

/**
 * Creates a store in the IndexedDB database `name`, and creates that database if needed. Calls of an `async`
 * function wait for its records to load. Before calling any other function, `await fn.cacheReady`.
 */
export function indexedDbStore(name: string): Store {
  if (typeof name !== 'string' || name === '')
    throwInvalidOption('The database name', 'a non-empty string', name);
  const database = new Database(name);
  return createStore(`IndexedDB "${name}"`, (storage) => ({
    load: () => database.load(`${storage}:`),
    read: (id) => database.read(`${storage}:${id}`),
    count: () => database.count(`${storage}:`),
    write: (id, text) => database.change(`${storage}:${id}`, text),
    remove: (id) => database.change(`${storage}:${id}`, undefined),
  }));
}
