import { IntList } from '../../analysis/sizing/int-list.js';
import { ACCESS, INVALIDATE, MISS_WITHOUT_PUT, TOUCH } from '../../analysis/sizing/steps.js';
import type { Operation } from './layout.js';

/** Numbers keys from 0, in order of first use. */
interface KeyTable {
  readonly size: number;
  getNumber(key: string): number;
  /** Returns -1 if `key` has no number. */
  findNumber(key: string): number;
}

export interface StepSink {
  readonly keyTable: KeyTable;
  /**
   * @param role ACCESS, TOUCH, INVALIDATE or MISS_WITHOUT_PUT, from sizing's steps.ts.
   * @param key A number from `keyTable`.
   * @param weight NaN if the row has no size.
   */
  add(role: number, key: number, weight: number): void;
}

/** An unbounded cache holds the key. */
const IS_STORED = 1;
/** The key is in its namespace's list. */
const IS_LISTED = 2;

/**
 * Translates a log's operations into steps, which mean the same at every capacity. A lookup stores its key on a
 * miss, because the log has no row for the put that a smaller cache would have needed.
 */
export class StepEncoder<Sink extends StepSink> {
  readonly sink: Sink;
  accessCount = 0;
  writeCount = 0;
  /** Recorded hits on entries whose put precedes the log. */
  warmHitCount = 0;
  readonly #numbers: KeyTable;
  /** IS_STORED and IS_LISTED, by key. */
  readonly #flags = new IntList();
  /** The keys that each namespace has stored since it was last cleared. */
  readonly #keysByNamespace = new Map<string, IntList>();
  /** Recorded misses that no put has followed yet. */
  readonly #pendingMisses = new Set<number>();

  constructor(sink: Sink) {
    this.sink = sink;
    this.#numbers = sink.keyTable;
  }

  /** The fast path for a log of nothing but lookups. Do not mix it with `addOperation`. */
  addLookup(key: string, weight: number): void {
    this.accessCount++;
    this.sink.add(ACCESS, this.#numbers.getNumber(key), weight);
  }

  addOperation(operation: Operation, key: string, weight: number, namespace: string): void {
    if (operation === 'clear-all') for (const name of this.#keysByNamespace.keys()) this.#clear(name);
    else if (operation === 'clear') this.#clear(namespace);
    else if (operation === 'delete') this.#delete(this.#numbers.findNumber(key));
    else if (operation !== 'update' || this.#isStored(this.#numbers.findNumber(key))) {
      const number = this.#numbers.getNumber(key);
      if (number === this.#flags.length) this.#flags.push(0);
      this.#use(operation, number, weight, namespace);
    }
  }

  end(): void {
    for (const key of this.#pendingMisses) this.sink.add(MISS_WITHOUT_PUT, key, Number.NaN);
    this.#pendingMisses.clear();
  }

  #use(operation: Operation, key: number, weight: number, namespace: string): void {
    const isWrite = operation === 'write' || operation === 'update';
    if (isWrite) this.writeCount++;
    else this.accessCount++;
    if (operation === 'recorded-miss') {
      // The access is emitted at its put, which in recursion or async code comes after other accesses.
      if (this.#pendingMisses.has(key)) this.sink.add(MISS_WITHOUT_PUT, key, weight);
      this.#pendingMisses.add(key);
      return;
    }
    if (operation === 'recorded-hit' && !this.#isStored(key)) {
      this.warmHitCount++;
      this.sink.add(TOUCH, key, weight);
    }
    if (!(this.#flags.items[key] & IS_LISTED)) {
      this.#keysByNamespace.getOrInsertComputed(namespace, () => new IntList()).push(key);
    }
    this.#flags.items[key] = IS_STORED | IS_LISTED;
    this.sink.add(isWrite && !this.#pendingMisses.delete(key) ? TOUCH : ACCESS, key, weight);
  }

  #isStored(key: number): boolean {
    return key >= 0 && (this.#flags.items[key] & IS_STORED) !== 0;
  }

  #delete(key: number): void {
    if (!this.#isStored(key)) return;
    this.#flags.items[key] &= ~IS_STORED;
    this.sink.add(INVALIDATE, key, Number.NaN);
  }

  #clear(namespace: string): void {
    const keys = this.#keysByNamespace.get(namespace);
    if (!keys) return;
    for (const key of keys.toArray()) {
      this.#delete(key);
      this.#flags.items[key] = 0;
    }
    keys.length = 0;
  }
}
