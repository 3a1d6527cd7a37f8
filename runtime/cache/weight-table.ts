/** The weights of a cache's slots, and their sum. A free slot and a pending promise have no weight. */
export class WeightTable {
  /** How many slots weigh exactly 0. */
  zeroCount = 0;
  private positiveCount = 0;
  private weights: (number | undefined)[] = [];
  // Neumaier's compensated summation: `roundingError` accumulates what `sum` loses, so the total does not drift.
  private sum = 0;
  private roundingError = 0;

  get total(): number {
    return this.sum + this.roundingError;
  }

  getWeight(slot: number): number | undefined {
    return this.weights[slot];
  }

  setWeight(slot: number, weight: number | undefined): void {
    const oldWeight = this.weights[slot];
    if (oldWeight !== undefined) this.#addWeight(oldWeight, -1);
    if (weight !== undefined) this.#addWeight(weight, 1);
    this.weights[slot] = weight;
  }

  /** @param oldSlots By new slot, the current one. */
  createCompacted(oldSlots: number[]): WeightTable {
    const table = new WeightTable();
    for (const [slot, oldSlot] of oldSlots.entries()) table.setWeight(slot, this.weights[oldSlot]);
    return table;
  }

  #addWeight(weight: number, sign: 1 | -1): void {
    if (weight === 0) {
      this.zeroCount += sign;
      return;
    }
    const term = weight * sign;
    this.roundingError += computeRoundingError(this.sum, term);
    this.sum += term;
    this.positiveCount += sign;
    if (this.positiveCount === 0) this.sum = this.roundingError = 0;
  }
}

/** Returns the exact sum of `a` and `b` minus their floating-point sum. */
export function computeRoundingError(a: number, b: number): number {
  return Math.abs(a) >= Math.abs(b) ? a - (a + b) + b : b - (a + b) + a;
}
