const NO_NUMBERS = new Float64Array(0);

/** A number for each slot. Memory is allocated only up to the last slot that has had a non-default value. */
export class NumberColumn {
  #numbers: Float64Array = NO_NUMBERS;

  constructor(readonly defaultValue: number) {}

  get(slot: number): number {
    return slot < this.#numbers.length ? this.#numbers[slot] : this.defaultValue;
  }

  set(slot: number, number: number): void {
    if (slot >= this.#numbers.length) {
      if (Object.is(number, this.defaultValue)) return;
      this.#setBuffer(this.#numbers, new Float64Array(slot * 2 + 1));
    }
    this.#numbers[slot] = number;
  }

  /** @param reusable Another column that is no longer needed. The copy reuses its buffer if it fits. */
  copy(slots: number, reusable: NumberColumn | undefined): NumberColumn {
    const numbers = this.#numbers.subarray(0, slots);
    const copy = new NumberColumn(this.defaultValue);
    if (numbers.length === 0) return copy;
    const fits = reusable !== undefined && reusable.#numbers.length >= numbers.length;
    copy.#setBuffer(numbers, fits ? reusable.#numbers : new Float64Array(numbers.length));
    return copy;
  }

  #setBuffer(numbers: Float64Array, buffer: Float64Array): void {
    buffer.set(numbers);
    this.#numbers = buffer.fill(this.defaultValue, numbers.length);
  }
}
