import { CallKey } from '../../cache/call-key.js';
import { serializeIdentity } from '../../memoize/identity.js';
import { PENDING } from '../../protocol/event-codes.js';
import type { FullEntry, FullPutDetails } from '../cache-tracker.js';
import type { CallTracker } from './call-tracker.js';
import type { FunctionEntries } from './function-entries.js';
import { unwrapWeakValue, wrapWeakValue } from './weak-value.js';

/** For a library whose evictions are unknown, how many of the most recently used keys are listed. */
export const MAX_SEEN_KEYS = 1000;

export const serializeArgs = (args: readonly unknown[]): string => args.map(serializeIdentity).join();

export class SeenKey extends CallKey {
  constructor(
    args: readonly unknown[],
    readonly text: string,
  ) {
    super(0, args.map(wrapWeakValue));
  }

  override args(): readonly unknown[] {
    return super.args().map(unwrapWeakValue);
  }
}

export interface SeenOptions {
  /** The arguments that the library makes its key of. The default is all of them. */
  getKeyArguments?(args: readonly unknown[]): readonly unknown[];
  /** Set where the library is known to hold exactly this many of the keys used last, and no others. */
  maxSize?: number | undefined;
  /** Milliseconds that an entry lives. */
  ttl?: number | undefined;
}

/** A function's entries, inferred from its calls. Arguments and results are held weakly. */
export class SeenKeys implements FunctionEntries {
  readonly maxSize: number | undefined;
  readonly order: 'recency' | 'insertion';
  readonly metadata: FunctionEntries['metadata'];
  readonly #keys = new Map<string, SeenKey>();
  readonly #tracker: CallTracker;
  readonly #options: SeenOptions;

  constructor(tracker: CallTracker, options: SeenOptions = {}) {
    this.#tracker = tracker;
    this.#options = options;
    this.maxSize = options.maxSize;
    this.order = options.maxSize === Infinity ? 'insertion' : 'recency';
    this.metadata = { ttl: options.ttl, ...(options.maxSize === undefined && { order: 'unknown' }) };
  }

  getKey(args: readonly unknown[]): SeenKey {
    const keyed = this.#options.getKeyArguments?.(args) ?? args;
    const text = serializeArgs(keyed);
    return this.#keys.get(text) ?? new SeenKey(keyed, text);
  }

  store(key: unknown, value: unknown, details: FullPutDetails = {}): void {
    const { shadow } = this.#tracker;
    const { ttl } = this.#options;
    const known = this.#keys.get((key as SeenKey).text);
    const evicted: SeenKey[] = [];
    if (!known && shadow.size >= (this.maxSize ?? MAX_SEEN_KEYS)) {
      const oldest = shadow.oldest?.key as SeenKey;
      this.#keys.delete(oldest.text);
      // The library may well hold it still, so this is no eviction.
      if (this.maxSize === undefined) this.#tracker.remove(oldest, 'delete');
      else evicted.push(oldest);
    }
    const stored = known ?? (key as SeenKey);
    this.#keys.set(stored.text, stored);
    this.#tracker.put(stored, wrapWeakValue(value), {
      evicted,
      expiresAt: ttl && Date.now() + ttl,
      ...details,
    });
  }

  /** Makes sure that a hit on `key` has an entry with `value`. Returns that entry's key. */
  serve(key: unknown, value: unknown): unknown {
    const { shadow } = this.#tracker;
    // With a custom equality function, a library may serve its one entry for other arguments.
    const onlyKey = this.maxSize === 1 ? shadow.newest?.key : undefined;
    const servedKey = onlyKey ?? this.#keys.get((key as SeenKey).text) ?? key;
    const entry = shadow.get(servedKey);
    // An entry with flags represents a promise, and holds what is known of its result.
    if (!entry || (!entry.flags && !Object.is(unwrapWeakValue(entry.value), value)))
      this.store(servedKey, value);
    return servedKey;
  }

  /** Whether the key's entry still waits for this promise. */
  isPending(key: unknown, promise: unknown): boolean {
    const entry = this.#tracker.shadow.get(this.#keys.get((key as SeenKey).text));
    return entry !== undefined && (entry.flags & PENDING) !== 0 && unwrapWeakValue(entry.value) === promise;
  }

  /** The one key that is known to have this value, if there is just one. */
  findKeyByValue(value: unknown): SeenKey | undefined {
    const holders = this.entries().filter((entry) => Object.is(unwrapWeakValue(entry.value), value));
    return holders.length === 1 ? (holders[0].key as SeenKey) : undefined;
  }

  getValue(key: SeenKey): unknown {
    return unwrapWeakValue(this.#tracker.shadow.get(this.#keys.get(key.text))?.value);
  }

  has(key: SeenKey): boolean {
    return this.#keys.has(key.text);
  }

  settle(key: unknown, result: unknown): void {
    this.#tracker.settle(this.#keys.get((key as SeenKey).text), wrapWeakValue(result));
  }

  remove(key: unknown, cause: 'delete' | 'expiry', flags = 0): void {
    const known = this.#keys.get((key as SeenKey).text);
    if (known && this.#keys.delete(known.text)) this.#tracker.remove(known, cause, flags);
  }

  recordClear(): void {
    this.#keys.clear();
    this.#tracker.clear();
  }

  entries(): FullEntry[] {
    return this.#tracker.shadow.list();
  }

  size(): number {
    return this.#tracker.shadow.size;
  }

  detach(): void {}
}
