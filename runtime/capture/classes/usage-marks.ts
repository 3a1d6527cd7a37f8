import { isObject } from '../../cache/is-object.js';
import { getContainerType, isCollectionType, readCell } from './state/containers.js';
import type { EntryStore } from './state/entry-store.js';
import { listFields } from './state/fields.js';

/** The primitives that a cache keeps for one entry, by their paths. */
export type MarkSample = Map<string, unknown>;

interface MarkHistory {
  hasChanged: boolean;
  /** Every hit has added 1. */
  isCounter: boolean;
  /** Every hit has left it set. */
  isFlag: boolean;
}

/** Finds what a hit records on its entry: a counter as in LFU, a flag as in SIEVE, or something else, such as a time. */
export class UsageMarks {
  /** The counter selects a bucket of entries. */
  hasBuckets = false;
  readonly #store: EntryStore;
  readonly #histories = new Map<string, MarkHistory>();

  constructor(store: EntryStore) {
    this.#store = store;
  }

  get hasCounter(): boolean {
    return this.#hasMark(({ isCounter }) => isCounter);
  }

  get hasFlag(): boolean {
    return this.#hasMark(({ isFlag }) => isFlag);
  }

  get hasOtherMark(): boolean {
    return this.#hasMark(({ isCounter, isFlag }) => !isCounter && !isFlag);
  }

  sample(key: unknown): MarkSample {
    const store = this.#store;
    const sample: MarkSample = new Map();
    const addMarks = (path: string, value: unknown, depth: number): void => {
      if (!isObject(value)) sample.set(path, value);
      if (depth === 0) return;
      for (const [name, field] of listFields(value)) {
        // A field whose object has the same field is a link, which leads to another entry's marks.
        const isLink = listFields(field).some(([innerName]) => innerName === name);
        if (!isLink && name !== store.payloadField) addMarks(`${path}/${String(name)}`, field, depth - 1);
      }
    };
    if (store.hasNodes) addMarks('', store.index.find(key), 2);
    for (const slot of store.parallelSlots) addMarks(slot.name, readCell(slot.read(), key), 2);
    return sample;
  }

  /** Compares the marks of `key` after a hit with the sample from before it. */
  recordHit(key: unknown, before: MarkSample): void {
    for (const [path, value] of this.sample(key)) {
      const previous = before.get(path);
      if (!before.has(path)) continue;
      const history = this.#histories.get(path) ?? { hasChanged: false, isCounter: true, isFlag: true };
      this.#histories.set(path, history);
      history.hasChanged ||= !Object.is(value, previous);
      history.isCounter &&= typeof previous === 'number' && value === previous + 1;
      history.isFlag &&= value === true || value === 1;
      // A counter in an object that the node refers to, as in `node.bucket.count`, is a bucket's.
      if (history.isCounter) this.hasBuckets ||= path.split('/').length > 2 || this.#hasBucket(key, value);
    }
  }

  #hasBucket(key: unknown, count: unknown): boolean {
    const store = this.#store;

    return store.listSlots(new Set([store.index.find(key)])).some((slot) => {
      const bucket = store.index.slots.includes(slot) ? undefined : readCell(slot.read(), count);
      if (store.parallelSlots.includes(slot)) return isCollectionType(getContainerType(bucket));
      // An array of the cache's nodes also has an object at that offset.
      return isObject(bucket) && !listFields(bucket).some(([name]) => name === store.payloadField);
    });
  }

  #hasMark(isMatch: (history: MarkHistory) => boolean): boolean {
    return this.#histories.values().some((history) => history.hasChanged && isMatch(history));
  }
}
