const CHANGES_PER_CHUNK = 8192;

interface Chunk {
  /** For each change: the position from which it applies, and the delta of its cell. */
  numbers: Float64Array;
  cells: Int32Array;
}

/**
 * A table of integers that can be read at any position. It logs each change, and applies or reverts them on
 * one copy of the cells, so a seek is linear in its distance.
 */
export class RewindableTable {
  #head: Float64Array = new Float64Array(256);
  #past: Float64Array = new Float64Array(0);
  readonly #chunks: Chunk[] = [];
  /** Changes have absolute indexes. Those before `#first` are dropped; `#past` includes those before `#cursor`. */
  #first = 0;
  #end = 0;
  #cursor = -1;

  /** `position` must not decrease. If omitted, `value` applies at all positions and `cell` must be unset. */
  set(cell: number, value: number, position?: number): void {
    if (cell >= this.#head.length) this.#head = growArray(this.#head, cell * 2);
    const change = value - this.#head[cell];
    if (change === 0) return;
    this.#head[cell] = value;
    if (position === undefined) {
      this.#cursor = -1;
      return;
    }
    const offset = this.#end++ % CHANGES_PER_CHUNK;
    if (offset === 0) {
      this.#chunks.push({
        numbers: new Float64Array(CHANGES_PER_CHUNK * 2),
        cells: new Int32Array(CHANGES_PER_CHUNK),
      });
    }
    const { numbers, cells } = this.#chunks[this.#chunks.length - 1];
    numbers[offset * 2] = position;
    numbers[offset * 2 + 1] = change;
    cells[offset] = cell;
  }

  /** Returns the cells at `position`, or the latest. The array is valid until the next call. */
  getCells(position?: number): Float64Array {
    if (position === undefined) return this.#head;
    if (this.#cursor < this.#first || this.#past.length < this.#head.length) {
      this.#past = this.#head.slice();
      this.#cursor = this.#end;
    }
    while (this.#cursor > this.#first && this.#applyChange(this.#cursor - 1, -1, position)) this.#cursor--;
    while (this.#cursor < this.#end && this.#applyChange(this.#cursor, 1, position)) this.#cursor++;
    return this.#past;
  }

  dropBefore(position: number): void {
    while (this.#chunks.length > 1 && this.#chunks[0].numbers[CHANGES_PER_CHUNK * 2 - 2] <= position) {
      this.#chunks.shift();
      this.#first += CHANGES_PER_CHUNK;
    }
  }

  /** Applies or reverts a change if `position` requires it, and returns whether it did. */
  #applyChange(change: number, sign: 1 | -1, position: number): boolean {
    const { numbers, cells } = this.#chunks[Math.floor((change - this.#first) / CHANGES_PER_CHUNK)];
    const offset = change % CHANGES_PER_CHUNK;
    if (numbers[offset * 2] <= position !== sign > 0) return false;
    this.#past[cells[offset]] += sign * numbers[offset * 2 + 1];
    return true;
  }
}

function growArray(cells: Float64Array, length: number): Float64Array {
  const larger = new Float64Array(length);
  larger.set(cells);
  return larger;
}
