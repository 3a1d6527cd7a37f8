import { countBeladyHits } from './belady.js';
import { findReuses, type Reuses } from './reuses.js';
import { getSizeForGeneration, simulatePolicy } from './simulate-policy.js';
import { type Simulation, simulateRecursion } from './simulate-recursion.js';
import { simulateWeights } from './simulate-weights.js';
import { createCountGrid, createWeightGrid, type SizeGrid } from './size-grid.js';
import { computeLruCurve, getHits } from './stack-distances.js';
import type { Caveat, Measure, Weighing, Workload } from './workload.js';

/** The predicted hits and misses of the same program with a cache of another size. */
export interface SizePrediction {
  /** An entry count, or a weight if the measure is weight. */
  size: number;
  hits: number;
  misses: number;
  /** `unfinished`: the simulation exceeded the work limit, so `hits` and `misses` are lower bounds. */
  accuracy: 'exact' | 'estimate' | 'unfinished';
}

/** One simulation may take this many steps, or ten times the recorded steps if that is more. */
const MIN_WORK_LIMIT = 5_000_000;

/** Predicts a workload at any size: by stack distances, or by simulation if it is recursive, weighted or not LRU. */
export class SizeModel {
  readonly workload: Workload;
  readonly reuses: Reuses;
  /** Steps simulated so far. */
  work = 0;
  readonly #caveats: Set<Caveat>;
  /** Caveats that apply to only some of the requested sizes. */
  readonly #partialCaveats = new Set<Caveat>();
  readonly #curve: Int32Array | undefined;
  readonly #simulated = new Map<number, SizePrediction>();
  /** Set if the measure is weight. `maxSize` then keeps its recorded value. */
  readonly #weighing: Weighing | undefined;
  /** Predictions are constant above `grid.max`. */
  readonly grid: SizeGrid;
  /** The peak total weight for each weight limit that was passed to `at`. */
  readonly peakWeights = new Map<number, number>();
  /** The recorded limit, and the recorded hits and misses. */
  readonly present: { size: number; actual: Workload['actual'] };

  /** @param measure `'weight'` applies only if `workload` has weights. */
  constructor(workload: Workload, onProgress?: (done: number) => void, measure: Measure = 'size') {
    const { steps, distinctKeys, recursion } = workload;
    const weighing = measure === 'weight' ? workload.weighing : undefined;
    const { actual } = weighing ?? workload;
    this.workload = workload;
    this.#weighing = weighing;
    this.present = { size: weighing?.maxWeight ?? workload.maxSize, actual };
    this.reuses = findReuses(steps, distinctKeys);
    this.#caveats = new Set([...workload.caveats, ...(weighing?.caveats ?? [])]);
    if (this.reuses.deleteCount > 0 && !this.#caveats.has('expiry')) this.#caveats.add('deletes');
    if (!recursion && this.reuses.missesWithoutPut > 0) this.#caveats.add('no-puts');
    if (weighing) {
      this.grid = createWeightGrid(weighing.weights, this.#run(Infinity).peakWeight);
    } else if (recursion) {
      this.grid = createCountGrid(this.#run(Infinity).peak);
    } else if (workload.policy !== 'lru') {
      const rule = workload.generationRule;
      this.grid = createCountGrid(rule ? getSizeForGeneration(rule, distinctKeys) : distinctKeys);
    } else {
      this.#curve = computeLruCurve(this.reuses, onProgress);
      this.grid = createCountGrid(this.#curve.length - 1);
    }
    // Validate the model at the recorded size, the only one with a known result.
    const { hits, misses } = this.predictHits(this.present.size);
    if (actual && this.#caveats.size === 0 && (hits !== actual.hits || misses !== actual.misses)) {
      this.#caveats.add('mismatch');
      this.#simulated.clear();
    }
  }

  /** The reasons why some or all predictions so far are estimates. */
  get caveats(): Caveat[] {
    return [...new Set([...this.#caveats, ...this.#partialCaveats])];
  }

  get measure(): Measure {
    return this.#weighing ? 'weight' : 'size';
  }

  /** Whether a size is the entry count of two generations, and so about twice the cache's own option. */
  get countsBothGenerations(): boolean | undefined {
    const rule = this.workload.generationRule;
    return rule && rule.scale < 1;
  }

  /** Whether each size needs its own simulation. */
  get isSimulated(): boolean {
    return this.#curve === undefined;
  }

  /** Belady's algorithm needs equal weights, a size that is an entry count, and accesses that do not depend on it. */
  get hasOptimum(): boolean {
    return !this.#weighing && !this.workload.recursion && !this.workload.generationRule;
  }

  predictHits(size: number): SizePrediction {
    const { recursion, knownUpTo } = this.workload;
    const { actual } = this.present;
    // The recorded result is better than the simulation of another policy.
    if (actual && size === this.present.size && this.#caveats.has('policy') && !this.#caveats.has('gaps'))
      return { size, ...actual, accuracy: 'exact' };
    let prediction = this.#curve ? this.#read(this.#curve, size) : this.#simulate(size);
    // By weight, even a smaller cache may have held what this one had evicted.
    const known = this.#weighing && knownUpTo < Infinity ? -1 : knownUpTo;
    if (!recursion && size > known) {
      this.#partialCaveats.add('warm-start');
      prediction = { ...prediction, accuracy: 'estimate' };
    }
    const matchesRecording =
      size === this.present.size && prediction.hits === actual?.hits && prediction.misses === actual.misses;
    return matchesRecording && !this.#caveats.has('gaps') ? { ...prediction, accuracy: 'exact' } : prediction;
  }

  /** Returns the hit count under Belady's algorithm, for the recorded access sequence. */
  getOptimalHits(size: number): number {
    return countBeladyHits(this.reuses, size) + this.reuses.pinnedHits;
  }

  get #workLimit(): number {
    return Math.max(MIN_WORK_LIMIT, this.workload.steps.length * 10);
  }

  #read(curve: Int32Array, size: number): SizePrediction {
    const hits = getHits(curve, size) + this.reuses.pinnedHits;
    const accuracy = this.#caveats.size === 0 ? 'exact' : 'estimate';
    return { size, hits, misses: this.reuses.accesses - hits, accuracy };
  }

  #run(size: number): Simulation {
    const { recursion } = this.workload;
    const weighing = this.#weighing;
    const [maxSize, maxWeight] = weighing ? [weighing.maxSize, size] : [size, Infinity];
    if (recursion) return simulateRecursion(recursion, maxSize, this.#workLimit, maxWeight);
    if (!weighing) return simulatePolicy(this.workload, size);
    return simulateWeights({ ...this.workload, weights: weighing.weights }, maxSize, maxWeight);
  }

  #simulate(size: number): SizePrediction {
    const known = this.#simulated.get(size);
    if (known) return known;
    const { hits, misses, work, finished, hasUnseenCalls, peakWeight } = this.#run(size);
    if (this.#weighing) this.peakWeights.set(size, peakWeight);
    this.work += work + (this.workload.recursion?.cacheOf.length ?? 0);
    if (hasUnseenCalls) this.#partialCaveats.add('unseen-calls');
    const accuracy = hasUnseenCalls || this.#caveats.size > 0 ? 'estimate' : 'exact';
    const prediction: SizePrediction = { size, hits, misses, accuracy: finished ? accuracy : 'unfinished' };
    this.#simulated.set(size, prediction);
    return prediction;
  }
}
