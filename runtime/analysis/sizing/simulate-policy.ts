// FIFO and two generations lack LRU's inclusion property: a larger cache need not hold what a smaller one does.
// Stack distances therefore do not apply, and each size needs its own simulation.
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
import type { GenerationRule, Workload } from './workload.js';

interface SimulatedCache {
  /** Looks `key` up, and stores it on a miss. A put has the same effect. Returns whether it was present. */
  use(key: number): boolean;
  remove(key: number): void;
  clear(): void;
}

function createFifoCache(keyCount: number, maxSize: number): SimulatedCache {
  const lists = new LinkedLists(new Int32Array(keyCount), [maxSize], Infinity);
  return {
    use(key): boolean {
      if (lists.has(key)) return true;
      lists.put(key, 0);
      return false;
    },
    remove: (key) => lists.remove(key),
    clear: () => lists.clearCache(0),
  };
}

/** A used key joins the recent generation. When that is full, it replaces the old one. */
function createTwoGenerationCache(keyCount: number, generationSize: number): SimulatedCache {
  /** By key, the number of the last generation that it joined. */
  const generationByKey = new Int32Array(keyCount);
  let recent = 2;
  let recentCount = 0;
  return {
    use(key): boolean {
      const age = recent - generationByKey[key];
      if (age === 0 || generationSize < 1) return age === 0;
      generationByKey[key] = recent;
      if (++recentCount >= generationSize) {
        recent++;
        recentCount = 0;
      }
      return age === 1;
    },
    remove(key): void {
      if (generationByKey[key] === recent) recentCount--;
      generationByKey[key] = 0;
    },
    clear(): void {
      recent += 2;
      recentCount = 0;
    },
  };
}

/** Returns the smallest size at which one generation holds `entryCount` entries. */
export function getSizeForGeneration({ scale, offset }: GenerationRule, entryCount: number): number {
  return Math.ceil((entryCount - offset) / scale);
}

/** Simulates two generations if `workload` has a `generationRule`, and otherwise FIFO. */
export function simulatePolicy(
  { steps, distinctKeys, generationRule: rule }: Workload,
  size: number,
): Simulation {
  const cache = rule
    ? createTwoGenerationCache(distinctKeys, size === 0 ? 0 : Math.floor(size * rule.scale + rule.offset))
    : createFifoCache(distinctKeys, size);
  let [hits, misses] = [0, 0];
  for (let index = 0; index < steps.length; index++) {
    const role = getStepRole(steps[index]);
    const key = getStepKey(steps[index]);
    if (role === TOUCH) cache.use(key);
    else if (role === REMOVE || role === INVALIDATE) cache.remove(key);
    else if (role === CLEAR_ALL) cache.clear();
    else if (role === ALWAYS_HIT || (role === ACCESS && cache.use(key))) hits++;
    else misses++;
  }
  return {
    hits,
    misses,
    work: steps.length,
    finished: true,
    hasUnseenCalls: false,
    peak: distinctKeys,
    peakWeight: 0,
  };
}
