import type { TargetEntry } from '../../cache/probe.js';

export interface ShadowEntry<IndexKey = unknown> extends TargetEntry {
  /** What the index finds the entry by. It equals `key` unless the cache has an index of its own. */
  readonly indexKey: IndexKey;
  older: this | undefined;
  newer: this | undefined;
}

/** The part of a Map that a ShadowCache needs. */
export interface ShadowIndex<IndexKey, Entry> {
  get(indexKey: IndexKey): Entry | undefined;
  set(indexKey: IndexKey, entry: Entry): unknown;
  delete(indexKey: IndexKey): unknown;
  clear(): void;
}

/** Returns the entry without its links. */
export function copyEntry({ key, value, hits, flags, expiresAt, weight }: TargetEntry): TargetEntry {
  return weight === undefined
    ? { key, value, hits, flags, expiresAt }
    : { key, value, hits, flags, expiresAt, weight };
}

/**
 * A foreign cache's entries as they were last reported, in order. Snapshots are read from it and not from the cache,
 * so they agree with the events even in the middle of an operation. It reports nothing itself.
 *
 * The order is a linked list, because repeatedly deleting and setting one key of a large Map takes more than
 * constant time in V8.
 */
export class ShadowCache<Entry extends ShadowEntry = ShadowEntry> {
  newest: Entry | undefined;
  oldest: Entry | undefined;
  size = 0;
  /** The sum of the entries' weights. */
  weight = 0;
  readonly #index: ShadowIndex<Entry['indexKey'], Entry>;

  /** @param index Replaces the Map for keys that have another equality. */
  constructor(index: ShadowIndex<Entry['indexKey'], Entry> = new Map()) {
    this.#index = index;
  }

  get(indexKey: Entry['indexKey']): Entry | undefined {
    return this.#index.get(indexKey);
  }

  /** Adds an entry at the front, for the caller to fill in. `indexKey` must be absent. */
  add(key: unknown, indexKey: Entry['indexKey'] = key): Entry {
    const entry = {
      key,
      indexKey,
      value: undefined,
      hits: 0,
      flags: 0,
      expiresAt: 0,
      weight: undefined,
      older: undefined,
      newer: undefined,
    } as Entry;
    this.#index.set(indexKey, entry);
    this.size++;
    this.#link(entry, this.newest);
    return entry;
  }

  moveToFront(entry: Entry): void {
    if (entry === this.newest) return;
    this.#unlink(entry);
    this.#link(entry, this.newest);
  }

  /** Moves `entry` to just ahead of `older`, or to the end if that is undefined. */
  moveAhead(entry: Entry, older: Entry | undefined): void {
    this.#unlink(entry);
    this.#link(entry, older);
  }

  setWeight(entry: Entry, weight: number | undefined): void {
    this.weight += (weight ?? 0) - (entry.weight ?? 0);
    entry.weight = weight;
  }

  /** `entry` must be present. */
  remove(entry: Entry): void {
    this.weight -= entry.weight ?? 0;
    this.#index.delete(entry.indexKey);
    this.size--;
    this.#unlink(entry);
  }

  clear(): void {
    this.#index.clear();
    this.newest = this.oldest = undefined;
    this.size = this.weight = 0;
  }

  /** Returns copies, newest first. */
  list(): TargetEntry[] {
    const list: TargetEntry[] = [];
    for (let entry = this.newest; entry; entry = entry.older) list.push(copyEntry(entry));
    return list;
  }

  /** Yields the entries, oldest first. Entries may be removed meanwhile, and one that was may still be yielded. */
  *[Symbol.iterator](): Generator<Entry, undefined> {
    for (let entry = this.oldest; entry; entry = entry.newer) yield entry;
  }

  #link(entry: Entry, older: Entry | undefined): void {
    const newer = older ? older.newer : this.oldest;
    entry.older = older;
    entry.newer = newer;
    if (older) older.newer = entry;
    else this.oldest = entry;
    if (newer) newer.older = entry;
    else this.newest = entry;
  }

  #unlink({ older, newer }: Entry): void {
    if (older) older.newer = newer;
    else this.oldest = newer;
    if (newer) newer.older = older;
    else this.newest = older;
  }
}
