const COMPARISONS_PER_STEP = 4096;

type Compare = (a: number, b: number) => number;

/** A stable, resumable bottom-up merge sort. It is a class because the loop is slower in a generator. */
class MergeSort {
  from: Int32Array;
  #to: Int32Array;
  readonly #compare: Compare;
  #width = 1;
  /** The next output index, and the index of the next item in the left run. */
  #outputIndex = 0;
  #left = 0;

  constructor(items: Int32Array, compare: Compare) {
    this.from = items;
    this.#to = new Int32Array(items.length);
    this.#compare = compare;
  }

  get isDone(): boolean {
    return this.#width >= this.from.length;
  }

  step(): void {
    const { from } = this;
    const [to, compare, width] = [this.#to, this.#compare, this.#width];
    const stop = Math.min(this.#outputIndex + COMPARISONS_PER_STEP, from.length);
    let [outputIndex, left] = [this.#outputIndex, this.#left];
    while (outputIndex < stop) {
      const start = outputIndex - (outputIndex % (2 * width));
      const middle = Math.min(start + width, from.length);
      const end = Math.min(middle + width, from.length);
      if (outputIndex === start) left = start;
      for (let right = middle + outputIndex - left; outputIndex < end && outputIndex < stop; outputIndex++) {
        const takeLeft = right === end || (left < middle && compare(from[left], from[right]) <= 0);
        to[outputIndex] = takeLeft ? from[left++] : from[right++];
      }
    }
    [this.#outputIndex, this.#left] = [outputIndex % from.length, left];
    if (outputIndex === from.length) [this.from, this.#to, this.#width] = [to, from, 2 * width];
  }
}

/** Sorts in steps and yields between them. Overwrites `items`, and returns the array that holds the result. */
export function* sortIncrementally(items: Int32Array, compare: Compare): Generator<undefined, Int32Array> {
  const sort = new MergeSort(items, compare);
  for (; !sort.isDone; yield) sort.step();
  return sort.from;
}
