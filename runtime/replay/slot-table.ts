import { growHashTable } from '../protocol/hash-pairs.js';
import { getKeyIdentity, type KeyId } from '../protocol/key-id.js';
import { hashInteger, hashText } from '../protocol/text-hash.js';

const MIN_BUCKETS = 4;

function computeHash(identity: KeyId): number {
  if (typeof identity === 'number' && identity === (identity | 0)) return hashInteger(identity);
  const text = String(identity);
  return hashText(text, 0, text.length);
}

/**
 * A hash table from keys to slots. A Map dereferences each key in a bucket, and all keys when deletions force
 * a rehash; in a large cache each dereference is a CPU cache miss. This table reads a key only if its hash
 * matches.
 */
export class SlotTable {
  size = 0;
  /** Pairs of a hash and a slot, with linear probing. At most half are in use. */
  #pairs = new Int32Array(MIN_BUCKETS * 2);
  #lastHash = 0;
  #lastOffset = 0;

  /**
   * The key's slot, or 0. `add` or `remove` may follow.
   *
   * @param keys By slot.
   */
  findSlot(key: KeyId, keys: (KeyId | undefined)[]): number {
    const identity = getKeyIdentity(key);
    const hash = computeHash(identity);
    const pairs = this.#pairs;
    const mask = pairs.length - 1;
    let offset = (hash << 1) & mask;
    for (; pairs[offset + 1] !== 0; offset = (offset + 2) & mask) {
      if (pairs[offset] !== hash) continue;
      const storedKey = keys[pairs[offset + 1]] as KeyId;
      if (storedKey === key || getKeyIdentity(storedKey) === identity) break;
    }
    this.#lastHash = hash;
    this.#lastOffset = offset;
    return pairs[offset + 1];
  }

  /** Inserts `slot` for the key of the last `findSlot` call, which must have returned 0. */
  add(slot: number): void {
    this.#pairs[this.#lastOffset] = this.#lastHash;
    this.#pairs[this.#lastOffset + 1] = slot;
    if (++this.size * 4 > this.#pairs.length) this.#pairs = growHashTable(this.#pairs);
  }

  /** Removes the key that the last `findSlot` call found, using backward-shift deletion. */
  remove(): void {
    const pairs = this.#pairs;
    const mask = pairs.length - 1;
    let hole = this.#lastOffset;
    for (let offset = (hole + 2) & mask; pairs[offset + 1] !== 0; offset = (offset + 2) & mask) {
      const probeDistance = (offset - (pairs[offset] << 1)) & mask;
      if (probeDistance < ((offset - hole) & mask)) continue;
      pairs[hole] = pairs[offset];
      pairs[hole + 1] = pairs[offset + 1];
      hole = offset;
    }
    pairs[hole + 1] = 0;
    this.size--;
  }
}
