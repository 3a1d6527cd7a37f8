import { countBeladyHits } from './belady.js';
import { IntList } from './int-list.js';
import { KeyNumbers } from './key-numbers.js';
import { findReuses, type Reuses } from './reuses.js';
import { simulateWeights } from './simulate-weights.js';
import { computeLruCurve, getHits } from './stack-distances.js';
import { ACCESS, encodeStep } from './steps.js';

/**
 * Returns the hit count of `keys` in an LRU cache of each size in `sizes`, from a cold start, with a put
 * after each miss. Keys compare as in a Map. One pass serves any number of sizes.
 */
export function lruHits(keys: Iterable<unknown>, sizes: Iterable<number>): number[] {
  const checked = checkSizes(sizes);
  const curve = computeLruCurve(computeReuses(keys));
  return checked.map((size) => getHits(curve, size));
}

/**
 * Like `lruHits`, for Belady's algorithm: the maximum hit count of any cache that stores every missed key.
 */
export function optimalHits(keys: Iterable<unknown>, sizes: Iterable<number>): number[] {
  const checked = checkSizes(sizes);
  const reuses = computeReuses(keys);
  return checked.map((size) => countBeladyHits(reuses, size));
}

/**
 * Like `lruHits`, for each `maxWeight` in `limits`. A miss stores its weight from `weights`; a value heavier
 * than the limit is not stored and evicts nothing. Each limit takes one pass.
 */
export function lruHitsByWeight(
  keys: Iterable<unknown>,
  weights: Iterable<number>,
  limits: Iterable<number>,
): number[] {
  const checked = checkWeights(limits, 'limits');
  const workload = { ...encodeSteps(keys), weights: checkWeights(weights, 'weights') };
  if (workload.weights.length !== workload.steps.length) {
    throw new RangeError(
      `Each key needs a weight; got ${workload.steps.length} keys and ${workload.weights.length} weights`,
    );
  }
  if (workload.weights.includes(Infinity))
    throw new RangeError('Each of weights must be finite; got Infinity');
  return checked.map((limit) => simulateWeights(workload, Infinity, limit).hits);
}

export function checkWeights(weights: Iterable<number>, name: string): number[] {
  if (!isIterable(weights))
    throw new TypeError(`${name} must be an array of numbers; got ${String(weights)}`);
  return Array.from(weights, (weight) => {
    if (typeof weight === 'number' && weight >= 0) return weight;
    const formatted = typeof weight === 'string' ? JSON.stringify(weight) : String(weight);
    throw new RangeError(`Each of ${name} must be a number ≥ 0; got ${formatted}`);
  });
}

function isIterable(value: unknown): boolean {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}

export function checkSizes(sizes: Iterable<number>): number[] {
  if (!isIterable(sizes))
    throw new TypeError(`sizes must be an array, such as [100, 1000]; got ${String(sizes)}`);
  return Array.from(sizes, (size) => {
    if (size === Number.POSITIVE_INFINITY || (Number.isInteger(size) && size >= 0)) return size;
    const formatted = typeof size === 'string' ? JSON.stringify(size) : String(size);
    throw new RangeError(`Each of sizes must be an integer ≥ 0 or Infinity; got ${formatted}`);
  });
}

function computeReuses(keys: Iterable<unknown>): Reuses {
  const { steps, distinctKeys } = encodeSteps(keys);
  return findReuses(steps, distinctKeys);
}

function encodeSteps(keys: Iterable<unknown>): { steps: Int32Array; distinctKeys: number } {
  if (!isIterable(keys)) {
    const got = keys instanceof Promise ? 'a promise, which needs an await' : typeof keys;
    throw new TypeError(`keys must be an array or another iterable; got ${got}`);
  }
  const numbers = new KeyNumbers<unknown>();
  const steps = new IntList();
  for (const key of keys) steps.push(encodeStep(ACCESS, numbers.getNumber(key)));
  return { steps: steps.toArray(), distinctKeys: numbers.keys.length };
}
