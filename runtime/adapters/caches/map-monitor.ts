import { FROM_PANEL } from '../../protocol/event-codes.js';
import { AccessClassifier } from '../access-classifier.js';
import type { CacheTracker } from '../cache-tracker.js';
import { MethodPatches } from '../method-patches.js';
import { WeakKeySlot } from '../weak-key-slot.js';

export interface Table {
  has(key: unknown): boolean;
  get(key: unknown): unknown;
  set(key: unknown, value: unknown): unknown;
  delete(key: unknown): boolean;
  clear(): void;
}

/** Reports the operations of a table that has a Map's methods and evicts nothing by itself. */
export class MapMonitor {
  readonly patches: MethodPatches;
  /** The key that an iterator has just given. Deleting it while it is the oldest is an eviction. */
  readonly yielded = new WeakKeySlot();
  readonly #tracker: CacheTracker;
  readonly #accesses = new AccessClassifier();
  /** The key that the last operation deleted. Setting it next is how a hand-written LRU moves an entry. */
  readonly #deleted = new WeakKeySlot();
  #deletedHits = 0;
  /** The deleted entry's value, if it came from the panel. */
  readonly #deletedEdit = new WeakKeySlot();

  constructor(table: Table, tracker: CacheTracker) {
    this.#tracker = tracker;
    this.patches = new MethodPatches(tracker);
    const { has } = table;
    this.patches.after(table, 'has', ([key], found) => {
      if (this.#accesses.has(key, found as boolean)) this.recordAccess(key, found as boolean);
    });
    this.patches.after(table, 'get', ([key], value) => {
      const gaveValue = value !== undefined;
      this.#reconcileValue(key, value);
      if (this.#accesses.get(key, gaveValue)) this.recordAccess(key, gaveValue || has.call(table, key));
    });
    this.patches.after(table, 'set', ([key, value]) => this.recordStore(key, value));
    this.patches.after(table, 'delete', ([key]) => this.#recordRemoval(key));
    this.patches.after(table, 'clear', () => {
      this.#accesses.interrupt();
      this.#deleted.forget();
      tracker.clear();
    });
  }

  recordAccess(key: unknown, found: boolean): void {
    this.#deleted.forget();
    if (found) this.#tracker.hit(key, true);
    else this.#tracker.miss(key);
  }

  recordStore(key: unknown, value: unknown): void {
    const reinserted = this.#deleted.is(key) && !this.#tracker.edit;
    this.#deleted.forget();
    this.yielded.forget();
    this.#accesses.set(key);
    this.#tracker.put(key, value, {
      inPlace: true,
      hits: reinserted ? this.#deletedHits : undefined,
      flags: reinserted && this.#deletedEdit.is(value) ? FROM_PANEL : 0,
    });
  }

  /** Reports a value that was replaced through a method that is not patched, which no change of size reveals. */
  #reconcileValue(key: unknown, value: unknown): void {
    const entry = value === undefined ? undefined : this.#tracker.shadow.get(key);
    if (entry && !Object.is(entry.value, value)) this.#tracker.put(key, value, { inPlace: true });
  }

  #recordRemoval(key: unknown): void {
    const { shadow, edit } = this.#tracker;
    const entry = shadow.get(key);
    const evicted = !edit && entry === shadow.oldest && this.yielded.is(key);
    this.#accesses.interrupt();
    this.#deleted.forget();
    if (entry === undefined) return;
    this.yielded.forget();
    if (!evicted && !edit) {
      this.#deleted.set(key);
      this.#deletedHits = entry.hits;
      if (entry.flags & FROM_PANEL) this.#deletedEdit.set(entry.value);
      else this.#deletedEdit.forget();
    }
    this.#tracker.remove(key, evicted ? 'eviction' : 'delete');
  }
}
