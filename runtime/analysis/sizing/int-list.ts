/** A growable list of 32-bit integers, stored off the heap and transferable to a worker. */
export class IntList {
  length = 0;
  items = new Int32Array(16);

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new Int32Array(this.length * 2);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = value;
  }

  /** A view, not a copy. */
  toArray(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}
