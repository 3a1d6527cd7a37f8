/** The weight of each step, for a cache with a `maxWeight`. */
export class StepWeights {
  /** Whether other steps came between a promise's put and its weight. */
  hasLateWeights = false;
  readonly #byStep: number[] = [];
  /** By key: the last weight seen, which is what a hit would have stored had it missed. */
  readonly #byKey: number[] = [];
  /** By key: the steps since the put of a promise whose weight is still unknown. */
  readonly #pending = new Map<number, number[]>();

  /** Assigns the last known weight of `key` to `step`. */
  mark(step: number, key: number): void {
    while (this.#byStep.length < step) this.#byStep.push(0);
    this.#byStep[step] = this.#byKey[key] ?? 0;
    this.#pending.get(key)?.push(step);
  }

  put(key: number, weight: number | undefined, isPending: boolean): void {
    this.#byKey[key] = weight ?? 0;
    if (isPending) this.#pending.set(key, []);
    else this.#pending.delete(key);
  }

  /** @param steps The current step count. */
  settle(key: number, weight: number, steps: number): void {
    for (const step of this.#pending.get(key) ?? []) {
      this.#byStep[step] = weight;
      if (step < steps - 1) this.hasLateWeights = true;
    }
    this.put(key, weight, false);
  }

  toArray(steps: number): Float64Array {
    const weights = new Float64Array(steps);
    weights.set(this.#byStep.length > steps ? this.#byStep.slice(0, steps) : this.#byStep);
    return weights;
  }
}
