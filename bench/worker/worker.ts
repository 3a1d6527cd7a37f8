// Runs inside one candidate's own process or page.

import { LruCache } from 'lru-lens';
import { CACHES } from './caches.js';
import { createEditDistanceIteration } from './edit-distance.js';
import { type Key, type KeyType, toKeys } from './keys.js';
import { MEMOIZERS } from './memoizers.js';

export interface BenchmarkSpec {
  candidate: string;
  /** 0 measures a cache with get-or-set; 1 to 3 measure a memoizer with that many arguments. */
  arity: number;
  /** Overrides `arity`: a recursion, reading the first key of a full cache, or a new string for each lookup. */
  job?: 'edit-distance' | 'first-key' | 'built-keys';
  keyType: KeyType;
  /** The memoized function returns small objects, and not numbers. */
  returnsObjects?: boolean;
  capacity: number;
  ids: number[];
  /** How many times a round goes through the ids. */
  iterations: number;
}

export interface Round {
  ms: number;
  hits: number;
  accesses: number;
}

function createCacheIteration({ candidate, capacity, ids, keyType }: BenchmarkSpec): () => number {
  const cache = CACHES[candidate](capacity);
  const keys = toKeys(ids, keyType);
  return (): number => {
    let misses = 0;
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index];
      if (cache.get(key) === undefined) {
        cache.set(key, index);
        misses++;
      }
    }
    return misses;
  };
}

function createBuiltKeysIteration({ candidate, capacity, ids }: BenchmarkSpec): () => number {
  const cache = CACHES[candidate](capacity);
  return (): number => {
    let misses = 0;
    for (let index = 0; index < ids.length; index++) {
      const key = `user:${ids[index]}`;
      if (cache.get(key) === undefined) {
        cache.set(key, index);
        misses++;
      }
    }
    return misses;
  };
}

function createMemoizerIteration({
  candidate,
  capacity,
  ids,
  keyType,
  arity,
  returnsObjects,
}: BenchmarkSpec): () => number {
  let misses = 0;
  const compute = returnsObjects ? () => ({ id: ++misses, name: 'Ada', isActive: true }) : () => ++misses;
  const fn = MEMOIZERS[candidate](compute, capacity, arity);
  // The last arguments take five bits of the id each, so that every id is one distinct call.
  const createArgumentKeys = (shift: number, mask: number): Key[] =>
    toKeys(
      ids.map((id) => (id >> shift) & mask),
      keyType,
    );
  const [a, b, c] = [
    createArgumentKeys((arity - 1) * 5, -1),
    createArgumentKeys(0, 31),
    createArgumentKeys(5, 31),
  ];
  return (): number => {
    misses = 0;
    if (arity === 1) for (let index = 0; index < a.length; index++) fn(a[index]);
    else if (arity === 2) for (let index = 0; index < a.length; index++) fn(a[index], b[index]);
    else for (let index = 0; index < a.length; index++) fn(a[index], b[index], c[index]);
    return misses;
  };
}

function createFirstKeyIteration({ capacity, ids }: BenchmarkSpec): () => number {
  const cache = new LruCache<number, number>({ name: 'bench', maxSize: capacity });
  for (let key = 0; key < capacity; key++) cache.set(key, key);
  return (): number => {
    for (const id of ids)
      if (cache.set(id, id).keys().next().value !== id) throw new Error('Not the newest key');
    return 0;
  };
}

function createIteration(spec: BenchmarkSpec): () => number {
  if (spec.job === 'edit-distance') return createEditDistanceIteration(spec.candidate, spec.ids);
  if (spec.job === 'built-keys') return createBuiltKeysIteration(spec);
  if (spec.job === 'first-key') return createFirstKeyIteration(spec);
  return spec.arity === 0 ? createCacheIteration(spec) : createMemoizerIteration(spec);
}

let activeSpec: BenchmarkSpec;
let runIteration: () => number;

export const worker = {
  prepare(nextSpec: BenchmarkSpec): void {
    activeSpec = nextSpec;
    runIteration = createIteration(activeSpec);
  },
  runRound(): Round {
    const accesses = activeSpec.ids.length * activeSpec.iterations;
    let misses = 0;
    const start = performance.now();
    for (let iteration = 0; iteration < activeSpec.iterations; iteration++) misses += runIteration();
    return { ms: performance.now() - start, hits: accesses - misses, accesses };
  },
};
