import { growHashTable } from '../../protocol/hash-pairs.js';
import { hashText } from '../../protocol/text-hash.js';

/** A Map caches a string's hash, which outweighs its slower lookup for longer strings. */
const MAX_HASHED_LENGTH = 24;

/** V8 represents a longer substring as a slice, which keeps its parent string alive. */
const MAX_COPIED_LENGTH = 12;

/** Copies `key` if it may be a slice, so that it does not retain the file's text. */
function detachString<K>(key: K): K {
  return typeof key === 'string' && key.length > MAX_COPIED_LENGTH
    ? ([key[0], key.slice(1)].join('') as K)
    : key;
}

/**
 * Interns keys as the integers 0, 1, 2… in order of first use. Keys compare as in a Map.
 *
 * This dominates the cost of reading and sizing a log. Short strings use an open-addressing table of hashes,
 * because a Map dereferences each string in a bucket, which misses the CPU cache when there are many keys.
 */
export class KeyNumbers<K> {
  /** Indexed by key number. */
  readonly keys: K[] = [];
  readonly #others = new Map<K, number>();
  /** Pairs of a hash and its key number plus one, with linear probing. The load factor is at most 0.5. */
  #table = new Int32Array(64);

  get size(): number {
    return this.keys.length;
  }

  getNumber(key: K): number {
    if (typeof key === 'string' && key.length <= MAX_HASHED_LENGTH)
      return this.#internText(key, hashText(key, 0, key.length));
    let number = this.#others.get(key);
    if (number === undefined) {
      number = this.keys.push(detachString(key)) - 1;
      this.#others.set(this.keys[number], number);
    }
    return number;
  }

  /** Returns the number of `key`, or -1 if it has none. */
  findNumber(key: K): number {
    if (typeof key !== 'string' || key.length > MAX_HASHED_LENGTH) return this.#others.get(key) ?? -1;
    return this.#table[this.#probe(key, hashText(key, 0, key.length)) + 1] - 1;
  }

  /** Returns the index of the pair that holds `key`, or of the empty pair where it belongs. */
  #probe(key: K, hash: number): number {
    const table = this.#table;
    const mask = table.length - 1;
    let index = (hash << 1) & mask;
    while (table[index + 1] !== 0 && (table[index] !== hash || this.keys[table[index + 1] - 1] !== key)) {
      index = (index + 2) & mask;
    }
    return index;
  }

  #internText(key: K, hash: number): number {
    const table = this.#table;
    const index = this.#probe(key, hash);
    if (table[index + 1] !== 0) return table[index + 1] - 1;
    table[index] = hash;
    table[index + 1] = this.keys.push(detachString(key));
    if ((this.keys.length - this.#others.size) * 4 > table.length) this.#table = growHashTable(table);
    return this.keys.length - 1;
  }
}
