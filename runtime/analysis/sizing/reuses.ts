import { IntList } from './int-list.js';
import {
  ACCESS,
  ALWAYS_HIT,
  CLEAR_ALL,
  getStepKey,
  getStepRole,
  INVALIDATE,
  MISS_WITHOUT_PUT,
  REMOVE,
  TOUCH,
} from './steps.js';

export const NO_PREVIOUS = -1;

/** The uses of keys, each linked to the previous use. This is the input of LRU and of Belady's algorithm. */
export interface Reuses {
  /** For each use, the index of the key's previous use since its last removal, or NO_PREVIOUS. */
  previous: Int32Array;
  /** 1 for an access; 0 for a put or a move. */
  counted: Uint8Array;
  /** A pair for each removed entry: the number of uses before the removal, and the index of its last use. */
  removals: Int32Array;
  /** The number of uses with no previous use, which bounds every stack distance. */
  keyCount: number;
  accesses: number;
  /** The hits of an unbounded cache, excluding pinned hits. */
  possibleHits: number;
  pinnedHits: number;
  /** Deletes and expiries. */
  deleteCount: number;
  /** Misses with no put, of a key that a larger cache would still have held. */
  missesWithoutPut: number;
}

export function findReuses(steps: Int32Array, distinctKeys: number): Reuses {
  const previous = new Int32Array(steps.length);
  const counted = new Uint8Array(steps.length);
  const lastUse = new Int32Array(distinctKeys).fill(NO_PREVIOUS);
  const totals = {
    keyCount: 0,
    accesses: 0,
    possibleHits: 0,
    pinnedHits: 0,
    deleteCount: 0,
    missesWithoutPut: 0,
  };
  const removals = new IntList();
  let uses = 0;
  let clearedAt = 0;
  for (let index = 0; index < steps.length; index++) {
    const role = getStepRole(steps[index]);
    const key = getStepKey(steps[index]);
    if (role === ACCESS || role === TOUCH) {
      const isStored = lastUse[key] >= clearedAt;
      previous[uses] = isStored ? lastUse[key] : NO_PREVIOUS;
      if (!isStored) totals.keyCount++;
      if (role === ACCESS) {
        counted[uses] = 1;
        totals.accesses++;
        if (isStored) totals.possibleHits++;
      }
      lastUse[key] = uses++;
    } else if (role === REMOVE || role === INVALIDATE) {
      if (lastUse[key] >= clearedAt) {
        removals.push(uses);
        removals.push(lastUse[key]);
      }
      lastUse[key] = NO_PREVIOUS;
      if (role === REMOVE) totals.deleteCount++;
    } else if (role === CLEAR_ALL) {
      clearedAt = uses;
    } else {
      totals.accesses++;
      if (role === ALWAYS_HIT) totals.pinnedHits++;
      else if (role === MISS_WITHOUT_PUT && lastUse[key] >= clearedAt) totals.missesWithoutPut++;
    }
  }
  return {
    previous: previous.subarray(0, uses),
    counted: counted.subarray(0, uses),
    removals: removals.toArray(),
    ...totals,
  };
}
