import { getKeyHash } from '../cache/call-key.js';
import type { FunctionCache } from '../memoize/function-cache.js';
import { createCustomKey, serializeKey } from '../memoize/keys.js';
import { createResolvedPromise } from '../memoize/promises.js';
import type { MemoizeOptions } from '../memoize/types.js';
import { FROM_STORE } from '../protocol/event-codes.js';
import { computeRecordId, decodeRecord, type StoredEntry, type ValidRecord } from './record.js';
import type { RecordText } from './record-storage.js';
import type { RecordWriter } from './record-writer.js';
import { redactArguments } from './redact-arguments.js';

interface LoadedRecord extends ValidRecord {
  id: string;
}

interface EntryLimits {
  expiresAt: number | undefined;
  weight: number;
}

interface AcceptedRecord extends EntryLimits {
  record: LoadedRecord;
  key: unknown;
  /** The id under the current version. It differs from `record.id` for an adopted record. */
  currentId: string;
}

/** Fills a cache from its records. It removes those that the current options reject, and migrates outdated ones. */
export class RecordLoader {
  /** The keys of loaded entries that lack some arguments. */
  readonly redactedKeys: WeakSet<object> = new WeakSet();
  readonly #cache: FunctionCache;
  readonly #writer: RecordWriter;
  readonly #version: string;
  /** Version 0.1 wrote an empty version by default. A function without a `version` option adopts those records. */
  readonly #acceptedVersions: string[];
  readonly #weighUsesArguments: boolean;

  constructor(cache: FunctionCache, writer: RecordWriter, version: string, options: MemoizeOptions) {
    this.#cache = cache;
    this.#writer = writer;
    this.#version = version;
    this.#acceptedVersions = options.version === undefined ? [version, ''] : [version];
    this.#weighUsesArguments = options.weigh !== undefined && options.weigh.length !== 1;
  }

  /**
   * @param changedIds The ids that were written or removed during the load, whose records in `texts` are stale.
   * @param isAsync Whether the function is declared `async`.
   */
  fillCache(texts: RecordText[], changedIds: ReadonlySet<string>, isAsync: boolean): void {
    const cache = this.#cache;
    const records = decodeRecords(
      texts.filter(([id]) => !changedIds.has(id)),
      this.#writer,
    );
    for (const accepted of this.#selectRecords(records, changedIds).reverse()) {
      const { record, key, expiresAt, weight } = accepted;
      const { entry } = record;
      const value = entry.isAsync || isAsync ? createResolvedPromise(entry.value) : entry.value;
      cache.isAsync ||= entry.isAsync;
      if (cache.keyFunction && entry.args.includes(undefined)) this.redactedKeys.add(key as object);
      this.#migrateRecord(accepted);
      cache.onResult?.(key, entry.value);
      // The panel may have added this key while an earlier put was paused at a breakpoint.
      if (!cache.findSlot(key)) cache.put(0, key, value, FROM_STORE, getKeyHash(key), expiresAt, weight);
    }
    cache.callbacks?.runAndLog();
  }

  /** Returns the newest of `records` that fit in the cache, newest first, and removes the others from the storage. */
  #selectRecords(records: LoadedRecord[], changedIds: ReadonlySet<string>): AcceptedRecord[] {
    const cache = this.#cache;
    const accepted = new Map<string, AcceptedRecord>();
    let totalWeight = cache.weight;
    const tryAccept = (record: LoadedRecord): boolean => {
      const { version, args, custom } = record.entry;
      // A record that was written without a `key` function must not reach the current one.
      if (!this.#acceptedVersions.includes(version) || (custom === undefined) !== !cache.keyFunction)
        return false;
      const key = custom === undefined ? cache.createLookupKey([...args]) : createCustomKey(args, custom);
      if (computeRecordId(version, serializeKey(key)) !== record.id) return false;
      const currentId =
        version === this.#version ? record.id : computeRecordId(this.#version, serializeKey(key));
      if (accepted.has(currentId) || changedIds.has(currentId) || cache.findPinnedSlot(key)) return false;
      const limits = cache.size + accepted.size < cache.maxSize && this.#computeLimits(key, record.entry);
      if (!limits || cache.isTooHeavy(totalWeight + limits.weight)) return false;
      totalWeight += limits.weight;
      accepted.set(currentId, { record, key, currentId, ...limits });
      return true;
    };
    for (const record of records) if (!tryAccept(record)) this.#writer.remove(record.id);
    return [...accepted.values()];
  }

  /** Rewrites a record that has no version, or that holds data which must not be stored. */
  #migrateRecord({ record, key, currentId, weight }: AcceptedRecord): void {
    const { id, entry, checksum, hasExcessBytes } = record;
    const args = entry.custom === undefined ? entry.args : redactArguments(entry.args, entry.custom);
    const hasExcessArguments = args.some((arg, index) => !Object.is(arg, entry.args[index]));
    this.#writer.checksums.set(id, checksum);
    if (id === currentId && !hasExcessBytes && !hasExcessArguments) return;
    const storedWeight = hasExcessArguments && this.#weighUsesArguments ? weight : entry.weight;
    this.#writer.write(currentId, { ...entry, version: this.#version, args, weight: storedWeight }, key);
    if (id !== currentId) this.#writer.remove(id);
  }

  /** Applies the current `cacheIf`, `ttl` and `weigh` options to `entry`. Returns undefined if they reject it. */
  #computeLimits(key: unknown, entry: StoredEntry): EntryLimits | undefined {
    const cache = this.#cache;
    try {
      if (!cache.isCacheable(entry.value)) return undefined;
      const expiresAt = this.#computeExpiry(entry);
      if (expiresAt <= Date.now()) return undefined;
      return {
        expiresAt: expiresAt < Infinity ? expiresAt : undefined,
        weight:
          (this.#weighUsesArguments ? entry.weight : undefined) ?? cache.computeWeight(key, entry.value),
      };
    } catch (error) {
      this.#writer.reportError(
        'cacheIf, weigh or ttl threw for a stored result, which was discarded',
        error,
        key,
      );
      return undefined;
    }
  }

  /** A shorter `ttl` applies immediately. Without a `ttl` the cache cannot expire entries, so those expire now. */
  #computeExpiry({ savedAt, expiresAt, value }: StoredEntry): number {
    // The result of a `ttl` function may depend on the current time, so a stored expiry takes precedence.
    if (this.#cache.ttlFunction)
      return expiresAt || (this.#cache.computeResultExpiry(value) as number) - Date.now() + savedAt;
    const { ttl } = this.#cache.metadata;
    if (ttl === undefined) return expiresAt ? 0 : Infinity;
    return Math.min(expiresAt || Infinity, savedAt + ttl);
  }
}

/** Returns the valid records of `texts`, newest first. It reports the others, and removes the corrupt ones. */
export function decodeRecords(texts: RecordText[], writer: RecordWriter): LoadedRecord[] {
  const { reportError, newerIds } = writer;
  const records: LoadedRecord[] = [];
  const previousNewerCount = newerIds.size;
  for (const [id, text] of texts) {
    if (text instanceof Error) {
      reportError(`record ${id} could not be read`, text);
      continue;
    }
    const result = decodeRecord(text);
    if (result.status === 'valid') records.push({ id, ...result });
    else if (result.status === 'newer') newerIds.add(id);
    else {
      writer.remove(id);
      reportError(`record ${id} is corrupt (${result.cause}) and was discarded`);
    }
  }
  if (newerIds.size > previousNewerCount)
    reportError('records in a newer format were skipped and preserved; update lru-lens to use them');
  return records.sort((a, b) => b.entry.savedAt - a.entry.savedAt);
}
