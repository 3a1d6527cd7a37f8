// The stack algorithm of stack-distances.ts, for a stream of operations. Only each key's last use matters, so
// when the positions for uses run out, the live ones are compacted to the front.
import { BitTree } from './bit-tree.js';
import { UseMarks } from './stack-distances.js';

const ABSENT = -1;
const MIN_POSITIONS = 1 << 16;
/** A position costs three bits, so spare ones make compaction rare at little cost. */
const POSITIONS_PER_KEY = 8;

/** Counts the hits of an LRU cache of every size, one operation at a time. Keys are small integers from 0. */
export class RunningCurve {
  accesses = 0;
  /** The evictions of a cache of `evictionSize`. */
  evictions = 0;
  /** The entries that an unbounded cache holds. */
  entryCount = 0;
  readonly #evictionSize: number;
  #keyCount = 0;
  /** By key, the position of its last use. */
  #lastUse = new Int32Array(1024).fill(ABSENT);
  /** Hits by stack distance. A count may exceed 32 bits. */
  #hitsByDistance = new Float64Array(1025);
  #positionCount = MIN_POSITIONS;
  #marks = new UseMarks(MIN_POSITIONS);
  /** The stack positions of deleted entries; see `computeLruCurve`. */
  #holes = new BitTree(MIN_POSITIONS);
  #holeCount = 0;
  #nextPosition = 0;

  constructor(evictionSize: number) {
    this.#evictionSize = evictionSize;
  }

  /** Looks up `key` and stores it. Returns the smallest size at which it hits, or 0 if it misses at every size. */
  access(key: number): number {
    const distance = this.put(key);
    if (distance > 0) this.#hitsByDistance[distance]++;
    this.accesses++;
    return distance;
  }

  /** Moves `key` to the top of the stack. Returns its previous stack distance, or 0 if it was absent. */
  put(key: number): number {
    if (this.#nextPosition === this.#positionCount) this.#compact();
    if (key >= this.#keyCount) this.#reserveKey(key);
    const position = this.#nextPosition++;
    const lastUse = this.#lastUse[key];
    const distance = lastUse === ABSENT ? 0 : this.#marks.getDistance(lastUse, position);
    // The entries above the vacated position move down by one, and so past the capacity of a smaller cache.
    let vacated = lastUse;
    let vacatedDistance = distance || this.entryCount + 1;
    if (this.#holeCount > 0) {
      if (lastUse === ABSENT) this.#holeCount--;
      else this.#holes.add(lastUse);
      vacated = this.#holes.takeAtMost(position);
      vacatedDistance = this.#marks.getDistance(vacated, position);
    }
    if (vacatedDistance > this.#evictionSize && this.#evictionSize > 0) this.evictions++;
    if (vacated !== ABSENT) this.#marks.mark(vacated);
    if (lastUse === ABSENT) this.entryCount++;
    this.#lastUse[key] = position;
    return distance;
  }

  has(key: number): boolean {
    return key < this.#keyCount && this.#lastUse[key] !== ABSENT;
  }

  delete(key: number): void {
    if (!this.has(key)) return;
    this.#holes.add(this.#lastUse[key]);
    this.#lastUse[key] = ABSENT;
    this.#holeCount++;
    this.entryCount--;
  }

  /** Element `c` is the number of hits at capacity `c`. Larger capacities have as many as the last element. */
  computeHits(): Float64Array {
    const maxDistance = this.#hitsByDistance.findLastIndex((hits) => hits > 0);
    const hits = this.#hitsByDistance.slice(0, Math.max(maxDistance, 0) + 1);
    for (let size = 1; size < hits.length; size++) hits[size] += hits[size - 1];
    return hits;
  }

  #reserveKey(key: number): void {
    this.#keyCount = key + 1;
    if (key < this.#lastUse.length) return;
    const [lastUse, hitsByDistance] = [this.#lastUse, this.#hitsByDistance];
    this.#lastUse = new Int32Array(key * 2).fill(ABSENT);
    this.#hitsByDistance = new Float64Array(key * 2 + 1);
    this.#lastUse.set(lastUse);
    this.#hitsByDistance.set(hitsByDistance);
  }

  #compact(): void {
    const height = this.entryCount + this.#holeCount;
    const getNewPosition = (position: number): number =>
      height - this.#marks.getDistance(position, this.#nextPosition);
    this.#positionCount = Math.max(MIN_POSITIONS, this.#keyCount * POSITIONS_PER_KEY);
    const holes = new BitTree(this.#positionCount);
    for (let index = 0; index < this.#holeCount; index++) {
      holes.add(getNewPosition(this.#holes.takeAtMost(this.#nextPosition - 1)));
    }
    for (let key = 0; key < this.#keyCount; key++) {
      if (this.#lastUse[key] !== ABSENT) this.#lastUse[key] = getNewPosition(this.#lastUse[key]);
    }
    this.#holes = holes;
    this.#marks = new UseMarks(this.#positionCount);
    this.#nextPosition = height;
  }
}
