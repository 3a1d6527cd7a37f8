// A value that is too heavy for one limit evicts other entries at a larger one, so the inclusion property
// does not hold. Stack distances therefore do not apply, and each limit needs its own simulation.
import { LinkedLists } from './linked-lists.js';
import type { Simulation } from './simulate-recursion.js';
import {
  ACCESS,
  ALWAYS_HIT,
  CLEAR_ALL,
  getStepKey,
  getStepRole,
  INVALIDATE,
  REMOVE,
  TOUCH,
} from './steps.js';

export interface WeightedSteps {
  steps: Int32Array;
  distinctKeys: number;
  /** For each step, the weight of the value that it would store. */
  weights: ArrayLike<number>;
}

export function simulateWeights(
  { steps, distinctKeys, weights }: WeightedSteps,
  maxSize: number,
  maxWeight: number,
): Simulation {
  const lists = new LinkedLists(new Int32Array(distinctKeys), [maxSize], maxWeight);
  let [hits, misses, peakWeight] = [0, 0, 0];
  for (let index = 0; index < steps.length; index++) {
    const role = getStepRole(steps[index]);
    const key = getStepKey(steps[index]);
    if (role === ACCESS && lists.has(key)) {
      hits++;
      lists.moveToFront(key);
    } else if (role === ACCESS || role === TOUCH) {
      if (role === ACCESS) misses++;
      lists.put(key, weights[index]);
      if (lists.weight > peakWeight) peakWeight = lists.weight;
    } else if (role === REMOVE || role === INVALIDATE) lists.remove(key);
    else if (role === CLEAR_ALL) lists.clearCache(0);
    else if (role === ALWAYS_HIT) hits++;
    else misses++;
  }
  return {
    hits,
    misses,
    work: steps.length,
    finished: true,
    hasUnseenCalls: false,
    peak: distinctKeys,
    peakWeight,
  };
}
