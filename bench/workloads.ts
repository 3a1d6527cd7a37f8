import { hasSharedTraces, readSharedTraceKeys } from '../runtime/trace/fixtures/shared-traces.js';

export interface Workload {
  name: string;
  capacity: number;
  ids: number[];
}

/** Uniform in [0, 1), from a linear congruential generator. */
function createRandom(seed: number): () => number {
  let state = seed;
  return (): number => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

function createShuffledIds(count: number, random: () => number): number[] {
  const ids = Array.from({ length: count }, (_, id) => id);
  for (let index = count - 1; index > 0; index--) {
    const other = Math.floor(random() * (index + 1));
    [ids[index], ids[other]] = [ids[other], ids[index]];
  }
  return ids;
}

const MIN_LENGTH = 75_000;

/** Zipf-like popularity (exponent 1) over `keyCount` keys. */
export function createSkewedWorkload(capacity: number, keyCount: number = capacity * 10): Workload {
  const random = createRandom(capacity);
  const byRank = createShuffledIds(keyCount, random);
  const pickId = (): number => byRank[Math.floor((byRank.length + 1) ** random()) - 1];
  // Long enough to name more keys than fit, or every iteration after the first would only hit.
  const length = Math.max(MIN_LENGTH, capacity * 7);
  return { name: 'skewed', capacity, ids: Array.from({ length }, pickId) };
}

/** A loop over `loopRatio` times the capacity. Below 1 every access hits, and above 1 every one evicts. */
export function createLoopWorkload(capacity: number, loopRatio: number): Workload {
  const loop = createShuffledIds(Math.round(capacity * loopRatio), createRandom(capacity));
  const length = Math.ceil(MIN_LENGTH / loop.length) * loop.length;
  const ids = Array.from({ length }, (_, index) => loop[index % loop.length]);
  return { name: loopRatio > 1 ? 'loop, too long' : 'loop that fits', capacity, ids };
}

/** Any of `capacity` ids, each as likely. */
export function createUniformWorkload(capacity: number, length: number): Workload {
  const random = createRandom(capacity);
  return { name: 'uniform', capacity, ids: Array.from({ length }, () => Math.floor(random() * capacity)) };
}

/** Empty where the real traces are absent. */
export function loadTraceWorkloads(name: string, capacity: number): Workload[] {
  return hasSharedTraces ? [{ name, capacity, ids: readSharedTraceKeys(name).map(Number) }] : [];
}
