/** A set of integers as a 32-way tree of bits, which finds a predecessor in a few word operations. */
export class BitTree {
  readonly #levels: Int32Array[] = [];

  constructor(limit: number) {
    for (let words = limit; this.#levels.length === 0 || words > 1;) {
      words = (words >>> 5) + 1;
      this.#levels.push(new Int32Array(words));
    }
  }

  add(member: number): void {
    const levels = this.#levels;
    for (let level = 0, position = member; level < levels.length; level++, position >>>= 5) {
      const word = levels[level][position >>> 5];
      levels[level][position >>> 5] = word | (1 << (position & 31));
      if (word !== 0) return;
    }
  }

  /** Removes the largest member that is at most `bound`. Returns it, or -1 if there is none. */
  takeAtMost(bound: number): number {
    const levels = this.#levels;
    let level = 0;
    let position = bound;
    let bits = levels[0][position >>> 5] & (-1 >>> (31 - (position & 31)));
    while (bits === 0) {
      position = (position >>> 5) - 1;
      if (position < 0) return -1;
      bits = levels[++level][position >>> 5] & (-1 >>> (31 - (position & 31)));
    }
    position = (position & ~31) | (31 - Math.clz32(bits));
    while (level > 0) position = (position << 5) | (31 - Math.clz32(levels[--level][position]));
    const member = position;
    for (; level < levels.length; level++, position >>>= 5) {
      levels[level][position >>> 5] &= ~(1 << (position & 31));
      if (levels[level][position >>> 5] !== 0) break;
    }
    return member;
  }
}
