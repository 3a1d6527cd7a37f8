import { IntList } from '../../analysis/sizing/int-list.js';
import { growHashTable } from '../../protocol/hash-pairs.js';
import { hashInteger } from '../../protocol/text-hash.js';

/** A code unit below ESCAPE takes one byte. Any other takes this byte and two more. */
const ESCAPE = 0xff;
/** From this length on, a native call copies ASCII text faster than a loop. */
const MIN_NATIVE_LENGTH = 24;
const encoder = new TextEncoder();

/** Writes the code units of `key` to `bytes`, and returns the number of bytes. */
function encodeKey(key: string, bytes: Uint8Array): number {
  if (key.length >= MIN_NATIVE_LENGTH && encoder.encodeInto(key, bytes).written === key.length)
    return key.length;
  let offset = 0;
  for (let index = 0; index < key.length; index++) {
    const unit = key.charCodeAt(index);
    if (unit >= ESCAPE) {
      bytes[offset++] = ESCAPE;
      bytes[offset++] = unit >> 8;
    }
    bytes[offset++] = unit;
  }
  return offset;
}

/**
 * Numbers string keys from 0 in order of first use, like `KeyNumbers`, but stores them in typed arrays. A streamed log
 * can have millions of keys, which as strings would exhaust the JavaScript heap.
 */
export class PackedKeys {
  /** Each key is its length in bytes, then its bytes, padded with zeros to a whole word. */
  readonly #words = new IntList();
  /** By key number, the index of its first word. */
  readonly #starts = new IntList();
  /** The key that is being looked up, in the same layout. */
  #candidate = new Int32Array(256);
  #candidateBytes = new Uint8Array(this.#candidate.buffer, 4);
  #candidateLength = 0;
  #candidateHash = 0;
  /** Pairs of a hash and its key number plus one, with linear probing. The load factor is at most 0.5. */
  #table = new Int32Array(64);

  get size(): number {
    return this.#starts.length;
  }

  getNumber(key: string): number {
    const index = this.#probe(key);
    const table = this.#table;
    if (table[index + 1] !== 0) return table[index + 1] - 1;
    this.#starts.push(this.#words.length);
    for (let word = 0; word < this.#candidateLength; word++) this.#words.push(this.#candidate[word]);
    table[index] = this.#candidateHash;
    table[index + 1] = this.size;
    if (this.size * 4 > table.length) this.#table = growHashTable(table);
    return this.size - 1;
  }

  /** Returns the number of `key`, or -1 if it has none. */
  findNumber(key: string): number {
    return this.#table[this.#probe(key) + 1] - 1;
  }

  getKey(number: number): string {
    const start = this.#starts.items[number];
    const words = this.#words.items;
    const bytes = new Uint8Array(words.buffer, (start + 1) * 4, words[start]);
    const characters: string[] = [];
    for (let index = 0; index < bytes.length; index++) {
      const unit = bytes[index] === ESCAPE ? (bytes[++index] << 8) | bytes[++index] : bytes[index];
      characters.push(String.fromCharCode(unit));
    }
    return characters.join('');
  }

  #setCandidate(key: string): void {
    if (key.length + 2 > this.#candidate.length) {
      this.#candidate = new Int32Array(key.length * 2);
      this.#candidateBytes = new Uint8Array(this.#candidate.buffer, 4);
    }
    const candidate = this.#candidate;
    let byteCount = encodeKey(key, this.#candidateBytes);
    candidate[0] = byteCount;
    let hash = hashInteger(byteCount);
    while (byteCount % 4 !== 0) this.#candidateBytes[byteCount++] = 0;
    this.#candidateLength = 1 + (byteCount >> 2);
    for (let index = 1; index < this.#candidateLength; index++) {
      hash = Math.imul(hash ^ candidate[index], 0x2c1b3c6d);
      hash ^= hash >>> 15;
    }
    this.#candidateHash = Math.imul(hash, 0x297a2d39) >> 2;
  }

  /** Returns the index of the pair that holds `key`, or of the empty pair where it belongs. */
  #probe(key: string): number {
    this.#setCandidate(key);
    const words = this.#words.items;
    const candidate = this.#candidate;
    const length = this.#candidateLength;
    const table = this.#table;
    const mask = table.length - 1;
    for (let index = (this.#candidateHash << 1) & mask; ; index = (index + 2) & mask) {
      if (table[index + 1] === 0) return index;
      if (table[index] !== this.#candidateHash) continue;
      const start = this.#starts.items[table[index + 1] - 1];
      let word = 0;
      while (word < length && candidate[word] === words[start + word]) word++;
      if (word === length) return index;
    }
  }
}
