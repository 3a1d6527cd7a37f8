const ABSENT = -1;

/** Widens `maxWeight` by the rounding error of a running sum, so that three weights of 0.1 fit in 0.3. */
export function addWeightTolerance(maxWeight: number): number {
  return maxWeight * (1 + 2 ** -42);
}

/**
 * The recency lists of simulated caches: one circular doubly linked list each, in shared arrays. The sentinel
 * of cache `c` is node `keyCount + c`. Only cache 0, the one being sized, has weights.
 */
export class LinkedLists {
  readonly sizes: number[];
  weight = 0;
  readonly #older: Int32Array;
  readonly #newer: Int32Array;
  readonly #weights: Float64Array;
  readonly #cacheOf: Int32Array;
  readonly #maxSizes: number[];
  readonly #maxWeight: number;

  constructor(cacheOf: Int32Array, maxSizes: number[], maxWeight: number) {
    this.#cacheOf = cacheOf;
    this.#maxSizes = maxSizes;
    this.#maxWeight = addWeightTolerance(maxWeight);
    this.sizes = maxSizes.map(() => 0);
    this.#weights = new Float64Array(cacheOf.length);
    this.#older = new Int32Array(cacheOf.length + maxSizes.length).fill(ABSENT);
    this.#newer = new Int32Array(this.#older.length);
    for (let end = cacheOf.length; end < this.#older.length; end++) this.#older[end] = this.#newer[end] = end;
  }

  has(key: number): boolean {
    return this.#older[key] !== ABSENT;
  }

  /** `key` must be stored. */
  moveToFront(key: number): void {
    this.#unlink(key);
    this.#link(key);
  }

  /** A `weight` above the limit evicts nothing, but still removes the key's old value. */
  put(key: number, weight: number): void {
    const cache = this.#cacheOf[key];
    const end = this.#cacheOf.length + cache;
    this.remove(key);
    if (weight > this.#maxWeight) return;
    this.#link(key);
    this.#weights[key] = weight;
    this.weight += weight;
    if (++this.sizes[cache] > this.#maxSizes[cache]) this.remove(this.#newer[end]);
    while (this.weight > this.#maxWeight && this.sizes[0] > 1) this.remove(this.#newer[this.#cacheOf.length]);
  }

  remove(key: number): void {
    if (!this.has(key)) return;
    this.#unlink(key);
    this.#older[key] = ABSENT;
    this.sizes[this.#cacheOf[key]]--;
    // Resetting to 0 discards the accumulated rounding error of fractional weights.
    this.weight = this.sizes[0] === 0 ? 0 : this.weight - this.#weights[key];
  }

  clearCache(cache: number): void {
    while (this.sizes[cache] > 0) this.remove(this.#older[this.#cacheOf.length + cache]);
  }

  #link(key: number): void {
    const end = this.#cacheOf.length + this.#cacheOf[key];
    this.#older[key] = this.#older[end];
    this.#newer[key] = end;
    this.#newer[this.#older[end]] = key;
    this.#older[end] = key;
  }

  #unlink(key: number): void {
    this.#older[this.#newer[key]] = this.#older[key];
    this.#newer[this.#older[key]] = this.#newer[key];
  }
}
