import type { ErrorReporter } from './error-reporter.js';
import { type EncodedRecord, encodeRecord, type StoredEntry } from './record.js';
import {
  type MaybePromise,
  RecordInUseError,
  type RecordStorage,
  type RecordText,
} from './record-storage.js';

/** Runs the synchronous or asynchronous operations of a storage, reports their errors and tracks failed ones. */
export class RecordWriter {
  /** The checksum of each record that this cache has loaded or written, by id. */
  readonly checksums = new Map<string, string>();
  /** The ids of records in a newer format, which are never overwritten or removed. */
  readonly newerIds = new Set<string>();
  /** The ids for which the storage differs from the cache. */
  readonly #outOfSyncIds = new Set<string>();
  /** The cache key of each failed write, by id. `retry` repeats these and the failed removals. */
  readonly #failedWrites = new Map<string, unknown>();
  readonly #failedRemovals = new Set<string>();
  /** A failed retry is not reported, because an `onError` that flushes would loop forever. */
  #isRetrying = false;
  readonly #runningOperations = new Set<Promise<void>>();
  #syncFailed = false;

  constructor(
    readonly storage: RecordStorage,
    readonly reportError: ErrorReporter,
  ) {}

  /** Returns a promise only if the storage does. After an error, `loaded` receives undefined. */
  load(loaded: (items: RecordText[] | undefined) => void): Promise<void> | undefined {
    return this.#runOperation(
      () => this.storage.load(),
      loaded,
      (error) => {
        this.reportError('the store could not be read', error);
        loaded(undefined);
      },
    );
  }

  /** Calls `onRead` with the text of the record `id`, unless the read fails. */
  read(id: string, onRead: (text: unknown) => void): void {
    this.#runOperation(
      () => this.storage.read(id),
      onRead,
      () => {},
    );
  }

  /** @param key The cache key of `entry`, for error reports and retries. */
  write(id: string, entry: StoredEntry, key: unknown, onlyIfChanged = false): void {
    let record: EncodedRecord;
    try {
      record = encodeRecord(entry);
    } catch (error) {
      this.rejectEntry(id, error, key);
      return;
    }
    const { text, checksum } = record;
    if (onlyIfChanged && this.checksums.get(id) === checksum) return;
    if (this.newerIds.has(id)) {
      this.#outOfSyncIds.add(id);
      return;
    }
    const previousChecksum = this.checksums.get(id);
    const isRetry = this.#isRetrying;
    this.checksums.set(id, checksum);
    this.#clearFailures(id);
    this.#runOperation(
      () => this.storage.write(id, text),
      undefined,
      (error) => {
        // A later write or removal may have superseded this one.
        if (this.checksums.get(id) === checksum) {
          if (error instanceof RecordInUseError) this.#restoreChecksum(id, previousChecksum);
          else this.#markUnsaved(id);
          this.#failedWrites.set(id, key);
        }
        if (!isRetry) this.reportError('an entry could not be written', error, key);
      },
    );
  }

  rejectEntry(id: string, cause: unknown, key: unknown): void {
    this.#markUnsaved(id);
    this.reportError('an entry cannot be serialized and is cached in memory only', cause, key);
  }

  /** Removes the previous record of an entry that was not saved, so that a restart does not load a stale value. */
  #markUnsaved(id: string): void {
    this.checksums.delete(id);
    this.#clearFailures(id);
    this.#outOfSyncIds.add(id);
    if (this.newerIds.has(id)) return;
    // The caller reports the error.
    this.#runOperation(
      () => this.storage.remove(id),
      undefined,
      () => {},
    );
  }

  /** For an evicted or expired entry: removes the record only if this cache loaded or wrote it. */
  release(id: string): void {
    if (this.checksums.has(id)) this.remove(id);
    else if (!this.#failedRemovals.has(id)) this.#clearFailures(id);
  }

  remove(id: string): void {
    const isRetry = this.#isRetrying;
    this.checksums.delete(id);
    this.#clearFailures(id);
    if (this.newerIds.has(id)) return;
    this.#runOperation(
      () => this.storage.remove(id),
      undefined,
      (error) => {
        if (!this.checksums.has(id)) {
          this.#outOfSyncIds.add(id);
          this.#failedRemovals.add(id);
        }
        if (isRetry) return;
        // An eviction may be in progress, and `onError` must not observe the cache until it completes.
        this.#trackOperation(
          Promise.resolve().then(() => this.reportError('an entry could not be removed', error)),
        );
      },
    );
  }

  /** Retries the failed operations. Removals run first, because they free space. */
  retry(save: (key: unknown) => void): void {
    this.#isRetrying = true;
    try {
      for (const id of [...this.#failedRemovals]) this.remove(id);
      for (const key of [...this.#failedWrites.values()]) save(key);
    } finally {
      this.#isRetrying = false;
    }
  }

  removeAll(): void {
    for (const id of new Set([...this.checksums.keys(), ...this.#outOfSyncIds])) this.remove(id);
  }

  /** Waits for the running operations and for those that they start, such as the removals of a load. */
  async waitForOperations(): Promise<void> {
    // Waiting until no operation is running might never end in a busy program.
    await Promise.all(this.#runningOperations);
    await Promise.all(this.#runningOperations);
  }

  /** Resolves to true if all writes and removals so far are durable. */
  async confirm(): Promise<boolean> {
    this.#runOperation(
      () => this.storage.sync?.(),
      () => {
        this.#syncFailed = false;
      },
      (error) => {
        this.#syncFailed = true;
        this.reportError('writes could not be confirmed', error);
      },
    );
    await this.waitForOperations();
    return this.#outOfSyncIds.size === 0 && !this.#syncFailed;
  }

  #restoreChecksum(id: string, checksum: string | undefined): void {
    if (checksum === undefined) this.checksums.delete(id);
    else this.checksums.set(id, checksum);
    this.#outOfSyncIds.add(id);
  }

  #clearFailures(id: string): void {
    this.#outOfSyncIds.delete(id);
    this.#failedWrites.delete(id);
    this.#failedRemovals.delete(id);
  }

  #runOperation<T>(
    operation: () => MaybePromise<T>,
    done: ((result: T) => void) | undefined,
    failed: (error: unknown) => void,
  ): Promise<void> | undefined {
    let result: MaybePromise<T>;
    try {
      result = operation();
    } catch (error) {
      failed(error);
      return undefined;
    }
    if (result instanceof Promise) return this.#trackOperation(result.then(done, failed));
    done?.(result);
    return undefined;
  }

  #trackOperation(operation: Promise<void>): Promise<void> {
    const tracked = operation.finally(() => this.#runningOperations.delete(tracked));
    this.#runningOperations.add(tracked);
    return tracked;
  }
}
