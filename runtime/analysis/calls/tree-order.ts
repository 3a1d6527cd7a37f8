/** The part of a call tree that is needed to order it. */
interface TreeStructure {
  readonly first: number;
  getParent(call: number): number;
  getSubtreeEnd(call: number): number;
}

/**
 * The preorder of a call tree: each call is followed by its descendants. A call's index equals its id until a
 * call is LATE: it began after other calls but descends from an earlier one. The calls in [`first`, `end`)
 * are then reindexed in two passes, which suffice because a parent's id is less than its children's.
 */
export class TreeOrder {
  readonly #first: number;
  readonly #end: number;
  // All three are relative to `first`.
  readonly #indexes: Int32Array;
  readonly #calls: Int32Array;
  readonly #sizes: Int32Array;

  /** @param end No call with this id or greater is LATE, or descends from a call before `end`. */
  constructor(
    readonly tree: TreeStructure,
    end: number,
  ) {
    const { first } = tree;
    const count = Math.max(0, end - first);
    this.#first = first;
    this.#end = end;
    this.#indexes = new Int32Array(count);
    this.#calls = new Int32Array(count);
    this.#sizes = new Int32Array(count).fill(1);
    for (let offset = count - 1; offset >= 0; offset--) {
      const parent = tree.getParent(first + offset) - first;
      if (parent >= 0) this.#sizes[parent] += this.#sizes[offset];
    }
    const nextChildIndex = new Int32Array(count);
    let nextRoot = 0;
    for (let offset = 0; offset < count; offset++) {
      const parent = tree.getParent(first + offset) - first;
      const orderIndex = parent < 0 ? nextRoot : nextChildIndex[parent];
      if (parent < 0) nextRoot += this.#sizes[offset];
      else nextChildIndex[parent] += this.#sizes[offset];
      nextChildIndex[offset] = orderIndex + 1;
      this.#indexes[offset] = orderIndex;
      this.#calls[orderIndex] = offset;
    }
  }

  getIndex(call: number): number {
    return this.#isReordered(call) ? this.#first + this.#indexes[call - this.#first] : call;
  }

  getCall(orderIndex: number): number {
    return this.#isReordered(orderIndex) ? this.#first + this.#calls[orderIndex - this.#first] : orderIndex;
  }

  /** Returns the index that follows the last descendant of `call`. */
  getSubtreeEnd(call: number): number {
    return this.#isReordered(call)
      ? this.getIndex(call) + this.#sizes[call - this.#first]
      : this.tree.getSubtreeEnd(call);
  }

  #isReordered(call: number): boolean {
    return call >= this.#first && call < this.#end;
  }
}
