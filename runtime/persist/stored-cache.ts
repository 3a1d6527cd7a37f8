import { serializeContent } from '../memoize/content-text.js';
import type { AnyFunction, FunctionCache } from '../memoize/function-cache.js';
import { getKeyArguments, serializeKey } from '../memoize/keys.js';
import { getOutcome } from '../memoize/promises.js';
import type { Persistence } from '../memoize/store.js';
import type { MemoizeOptions } from '../memoize/types.js';
import { DELETE, KIND_BITS, PENDING, RESOLVED } from '../protocol/event-codes.js';
import { DeferredCalls } from './deferred-calls.js';
import { createErrorReporter } from './error-reporter.js';
import { computeRecordId, decodeRecord } from './record.js';
import { decodeRecords, RecordLoader } from './record-loader.js';
import type { RecordStorage, RecordText } from './record-storage.js';
import { RecordWriter } from './record-writer.js';
import { redactArguments } from './redact-arguments.js';
import { isSerializable } from './serialization.js';
import { NAME_CONFLICT, type WriteLease } from './write-lease.js';

/**
 * Synchronizes a function's cache with its storage: it loads the records once, then writes each change through.
 * Without a lease it loads and writes nothing, but explicit deletes and clears still remove records.
 */
export class StoredCache implements Persistence {
  readonly ready: Promise<void>;
  readonly #cache: FunctionCache;
  readonly #writer: RecordWriter;
  readonly #loader: RecordLoader;
  readonly #lease: WriteLease;
  readonly #version: string;
  /** The ids that changed before the storage had loaded, whose loaded records are stale. Undefined after the load. */
  #idsChangedDuringLoad: Set<string> | 'all' | undefined = new Set();
  #deferredCalls: DeferredCalls | undefined;
  #lastSavedAt = 0;
  /** Whether a clear has yet to list the records that this cache never loaded. */
  #isClearPending = false;
  #hasReportedDenial = false;

  constructor(
    cache: FunctionCache,
    storage: RecordStorage,
    lease: WriteLease,
    version: string,
    options: MemoizeOptions,
  ) {
    this.#cache = cache;
    this.#lease = lease;
    this.#version = version;
    this.#writer = new RecordWriter(storage, createErrorReporter(cache, options.onError));
    this.#loader = new RecordLoader(cache, this.#writer, version, options);
    cache.persistence = this;
    cache.onEntryRemoved = (key, code): void => {
      if ((code & KIND_BITS) === DELETE && !(code & PENDING)) this.forget(key);
      else if (!lease.denialReason) this.#writer.release(this.#computeId(key));
    };
    // At this point `isAsync` means that the function is declared `async`, so even its first call can wait.
    const { isAsync } = cache;
    const finishLoad = (texts: RecordText[] = []): undefined => {
      const changedIds = this.#idsChangedDuringLoad;
      this.#idsChangedDuringLoad = this.#deferredCalls = undefined;
      if (changedIds instanceof Set && !lease.denialReason)
        this.#loader.fillCache(texts, changedIds, isAsync);
    };
    const loading = lease.denialReason ? finishLoad() : this.#writer.load(finishLoad);
    this.ready = loading ?? Promise.resolve();
    if (loading && isAsync) this.#deferredCalls = new DeferredCalls(loading);
  }

  get isLoading(): boolean {
    return this.#deferredCalls !== undefined;
  }

  defer(key: unknown, args: unknown[], call: AnyFunction): Promise<unknown> {
    return (this.#deferredCalls as DeferredCalls).add(serializeKey(key), args, call);
  }

  hasRedactedArguments(key: unknown): boolean {
    return this.#loader.redactedKeys.has(key as object);
  }

  save(key: unknown, onlyIfChanged = false): void {
    const cache = this.#cache;
    const slot = cache.findSlot(key);
    if (slot === 0) return;
    const id = this.#markChanged(key);
    const { flags, value } = getOutcome(cache.getValue(slot));
    if (this.#lease.denialReason) {
      if (flags === PENDING) return;
      this.#checkForConflictingResult(id, value);
      this.#reportDenial();
    } else if (flags === PENDING) {
      this.#writer.release(id);
    } else if (serializeKey(key).includes('\0')) {
      this.#writer.rejectEntry(id, new TypeError('its key contains a value that compares by identity'), key);
    } else {
      const custom = cache.keyFunction && serializeKey(key);
      const args = custom ? redactArguments(getKeyArguments(key), custom) : getKeyArguments(key);
      // The fraction preserves the order of saves within one millisecond.
      this.#lastSavedAt = Math.max(Date.now(), this.#lastSavedAt + 0.001);
      const entry = {
        version: this.#version,
        args,
        custom,
        value,
        weight: custom && args.includes(undefined) ? cache.weights?.getWeight(slot) : undefined,
        isAsync: flags === RESOLVED,
        savedAt: this.#lastSavedAt,
        expiresAt: cache.getExpiry(slot),
      };
      this.#writer.write(id, entry, key, onlyIfChanged);
    }
  }

  forget(key: unknown): void {
    this.#writer.remove(this.#markChanged(key));
  }

  clear(): void {
    if (this.#idsChangedDuringLoad) this.#idsChangedDuringLoad = 'all';
    this.#writer.removeAll();
    this.#finishClear();
  }

  async flush(): Promise<boolean> {
    await this.#writer.waitForOperations();
    this.#writer.retry((key) => this.save(key));
    if (this.#isClearPending) this.#finishClear();
    await this.#writer.waitForOperations();
    if (!this.#lease.denialReason) await this.#enforceMaxSize();
    const isConfirmed = await this.#writer.confirm();
    this.#reportDenial();
    return isConfirmed && !this.#isClearPending && !this.#lease.denialReason;
  }

  #reportDenial(): void {
    const { denialReason } = this.#lease;
    if (!denialReason || this.#hasReportedDenial) return;
    this.#hasReportedDenial = true;
    this.#writer.reportError(`results are cached in memory only, because ${denialReason}`);
  }

  /**
   * If the lease holder stored another result for the same key, the two functions are not equivalent. After a
   * restart either may get the lease, so the records are removed and the holder stops writing.
   */
  #checkForConflictingResult(id: string, value: unknown): void {
    const { conflictingLease } = this.#lease;
    if (!conflictingLease || conflictingLease.denialReason) return;
    this.#writer.read(id, (text) => {
      const result = decodeRecord(text);
      if (result.status !== 'valid') return;
      if (isSerializable(value) && serializeContent(result.entry.value) === serializeContent(value)) return;
      conflictingLease.denialReason = NAME_CONFLICT;
      this.clear();
    });
  }

  /** Several writers together may have stored more than `maxSize` records. */
  async #enforceMaxSize(): Promise<void> {
    const { maxSize } = this.#cache;
    const { storage, newerIds, checksums } = this.#writer;
    try {
      if (maxSize === Infinity || (await storage.count()) <= maxSize + newerIds.size) return;
      this.#trimForeignRecords(() => this.#cache.maxSize - checksums.size);
      await this.#writer.waitForOperations();
    } catch {
      // If `count` fails, a load or a write has failed too, and that error was reported.
    }
  }

  #finishClear(): void {
    this.#isClearPending = true;
    this.#trimForeignRecords(() => {
      this.#isClearPending = false;
      return 0;
    });
  }

  /** Removes the records of other tabs or processes, except the newest `getRetainedCount()`. */
  #trimForeignRecords(getRetainedCount: () => number): void {
    const writer = this.#writer;
    writer.load((texts) => {
      if (!texts) return;
      const foreignTexts = texts.filter(([id]) => !writer.checksums.has(id));
      const records = decodeRecords(foreignTexts, writer);
      for (const { id } of records.slice(Math.max(getRetainedCount(), 0))) writer.remove(id);
    });
  }

  #computeId(key: unknown): string {
    return computeRecordId(this.#version, serializeKey(key));
  }

  /** Returns the record id of `key`. */
  #markChanged(key: unknown): string {
    const id = this.#computeId(key);
    if (this.#idsChangedDuringLoad instanceof Set) this.#idsChangedDuringLoad.add(id);
    return id;
  }
}
