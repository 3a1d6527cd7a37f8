// A hit skips its call's sub-calls, so a recursive function looks up different keys at each size. This module
// simulates the recursion from each key's recorded sub-calls, with an explicit stack.
import { IntList } from './int-list.js';
import { LinkedLists } from './linked-lists.js';
import { ACCESS, ALWAYS_HIT, CLEAR_ALL, getStepKey, getStepRole, REMOVE, RERUN, TOUCH } from './steps.js';
import type { Recursion } from './workload.js';

export interface Simulation {
  hits: number;
  misses: number;
  /** The number of steps executed. */
  work: number;
  /** False if it stopped at the work limit. */
  finished: boolean;
  /** A key with no recorded sub-calls missed, and was assumed to have none. */
  hasUnseenCalls: boolean;
  /** An upper bound on the number of entries stored at once. */
  peak: number;
  peakWeight: number;
}

/**
 * Simulates the recursion with cache 0 at `size` and `maxWeight`, and the other caches at their recorded
 * sizes.
 */
export function simulateRecursion(
  recursion: Recursion,
  size: number,
  workLimit: number,
  maxWeight = Infinity,
): Simulation {
  const { roots, bodies, bodyStart, bodyEnd, throws, cacheOf, weights, maxSizes } = recursion;
  const lists = new LinkedLists(cacheOf, maxSizes.with(0, size), maxWeight);
  const result = {
    hits: 0,
    misses: 0,
    work: 0,
    finished: true,
    hasUnseenCalls: false,
    peak: 0,
    peakWeight: 0,
  };
  // For each open call, its step and then the index of its next sub-step.
  const stack = new IntList();
  let nextRoot = 0;
  for (;;) {
    if (lists.sizes[0] > result.peak) result.peak = lists.sizes[0];
    if (lists.weight > result.peakWeight) result.peakWeight = lists.weight;
    let step: number;
    if (stack.length > 0) {
      const call = stack.items[stack.length - 2];
      const key = getStepKey(call);
      const next = stack.items[stack.length - 1]++;
      if (next >= bodyEnd[key]) {
        stack.length -= 2;
        // A key that its own sub-calls stored keeps its position.
        if (!throws[key] && (getStepRole(call) === RERUN || !lists.has(key))) lists.put(key, weights[key]);
        continue;
      }
      step = bodies[next];
    } else if (nextRoot < roots.length) {
      step = roots[nextRoot++];
    } else {
      return result;
    }
    if (++result.work > workLimit) return { ...result, finished: false };

    const role = getStepRole(step);
    const key = getStepKey(step);
    if (role === CLEAR_ALL) lists.clearCache(key);
    else if (role === REMOVE) lists.remove(key);
    else if (role === TOUCH) lists.put(key, weights[key]);
    else if (role === ALWAYS_HIT || (role === ACCESS && lists.has(key))) {
      if (cacheOf[key] === 0) result.hits++;
      if (role === ACCESS) lists.moveToFront(key);
    } else {
      if (role === ACCESS && cacheOf[key] === 0) result.misses++;
      if (bodyStart[key] < 0) result.hasUnseenCalls = true;
      stack.push(step);
      stack.push(bodyStart[key]);
    }
  }
}
