// The input of sizing, as plain arrays that can be transferred to a worker.

/** Why a prediction is an estimate. docs/guides/sizing.md explains each. */
export type Caveat =
  | 'gaps'
  | 'deletes'
  | 'expiry'
  | 'late-puts'
  | 'no-puts'
  | 'refusals'
  | 'warm-start'
  | 'async'
  | 'store'
  | 'varying-calls'
  | 'unseen-calls'
  | 'partial-calls'
  | 'late-weights'
  | 'policy'
  | 'mismatch';

/** What a limit applies to: the entry count or the total weight. */
export type Measure = 'size' | 'weight';

/** The steps of each key's computation, for recursive and mutually recursive functions. */
export interface Recursion {
  /** The steps outside any call of these functions. */
  roots: Int32Array;
  /**
   * The steps of key `k` are `bodies[bodyStart[k]]` up to `bodies[bodyEnd[k]]`. The start is -1 if `k` was
   * never computed.
   */
  bodies: Int32Array;
  bodyStart: Int32Array;
  bodyEnd: Int32Array;
  /** 1 for a key whose computation stores nothing: it throws, or `cacheIf` rejects its result. */
  throws: Int32Array;
  /** For each key, its cache. Cache 0 is the one being sized. */
  cacheOf: Int32Array;
  /** For each key of cache 0, the last weight that it had. */
  weights: Float64Array;
  maxSizes: number[];
}

/** The additional input of sizing by weight. */
export interface Weighing extends Pick<Workload, 'maxSize' | 'actual' | 'caveats'> {
  /** For each step, the weight of the value that it would store. */
  weights: Float64Array;
  maxWeight: number;
}

/** With two generations, each holds `floor(size * scale + offset)` entries. */
export interface GenerationRule {
  scale: number;
  offset: number;
}

export interface Workload {
  /** The policy to simulate. LRU approximates any other, with the caveat `policy`. */
  policy: 'lru' | 'fifo' | 'two-generation';
  generationRule?: GenerationRule | undefined;
  /** The cache's steps in the order recorded: see steps.ts. */
  steps: Int32Array;
  distinctKeys: number;
  recursion: Recursion | undefined;
  maxSize: number;
  /** The recorded hits and misses; undefined if the cache was resized during the recording. */
  actual: { hits: number; misses: number } | undefined;
  /** The largest size whose initial state is known. It is finite if evictions preceded the recording. */
  knownUpTo: number;
  caveats: Caveat[];
  /** For a cache with a `maxWeight`, or a log with a size column. */
  weighing: Weighing | undefined;
}
