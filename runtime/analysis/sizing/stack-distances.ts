// Mattson's stack algorithm. An access hits in every LRU cache at least as large as its stack distance: the
// number of distinct keys used since the key's last use, itself included. One pass gives every capacity.
import { BitTree } from './bit-tree.js';
import { NO_PREVIOUS, type Reuses } from './reuses.js';

const PROGRESS_INTERVAL = 1 << 18;

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * A use is marked once its key is used again, so a stack distance is the length of a range minus its marks.
 * The marks are a bitset with a Fenwick tree of counts per word: at 5 million uses, both fit in the CPU
 * cache.
 */
export class UseMarks {
  readonly #bits: Int32Array;
  readonly #tree: Int32Array;
  #marked = 0;

  constructor(uses: number) {
    this.#bits = new Int32Array((uses >>> 5) + 1);
    this.#tree = new Int32Array(this.#bits.length + 1);
  }

  /** Counts the unmarked uses in the range [`last`, `now`), where `now` is one past the newest use. */
  getDistance(last: number, now: number): number {
    const tree = this.#tree;
    let before = countBits(this.#bits[last >>> 5] & ~(-1 << (last & 31)));
    for (let node = last >>> 5; node > 0; node &= node - 1) before += tree[node];
    return now - last - (this.#marked - before);
  }

  mark(use: number): void {
    const tree = this.#tree;
    this.#bits[use >>> 5] |= 1 << (use & 31);
    this.#marked++;
    for (let node = (use >>> 5) + 1; node < tree.length; node += node & -node) tree[node]++;
  }
}

/**
 * Element `c` is the number of hits at capacity `c`. Larger capacities have as many as the last element.
 *
 * A removed entry leaves a hole in the stack. A key that comes from further down fills the topmost hole, so it
 * pushes out nothing below that, and leaves a hole where it was.
 */
export function computeLruCurve(
  { previous, counted, keyCount, removals }: Reuses,
  onProgress?: (done: number) => void,
): Int32Array {
  const steps = previous.length;
  const marks = new UseMarks(steps);
  const hits = new Int32Array(keyCount + 1);
  const holes = removals.length > 0 ? new BitTree(steps) : undefined;
  let removal = 0;
  let maxDistance = 0;
  for (let step = 0; step < steps; step++) {
    if (step % PROGRESS_INTERVAL === 0) onProgress?.(step / steps);
    const last = previous[step];
    if (last !== NO_PREVIOUS && counted[step]) {
      const distance = marks.getDistance(last, step);
      hits[distance]++;
      if (distance > maxDistance) maxDistance = distance;
    }
    let vacated = last;
    if (holes) {
      for (; removal < removals.length && removals[removal] === step; removal += 2)
        holes.add(removals[removal + 1]);
      if (last !== NO_PREVIOUS) holes.add(last);
      vacated = holes.takeAtMost(step);
    }
    if (vacated >= 0) marks.mark(vacated);
  }
  for (let size = 1; size <= maxDistance; size++) hits[size] += hits[size - 1];
  return hits.slice(0, maxDistance + 1);
}

export function getHits(curve: Int32Array | Float64Array, size: number): number {
  return curve[Math.min(size, curve.length - 1)];
}
