import { IntList } from '../../analysis/sizing/int-list.js';
import { KeyNumbers } from '../../analysis/sizing/key-numbers.js';
import { ACCESS, encodeStep, getStepKey, MISS_WITHOUT_PUT } from '../../analysis/sizing/steps.js';
import { TraceFileError } from '../files/file-error.js';
import { formatInteger, LIMITS, STREAMING_HINT } from '../files/limits.js';
import type { StepSink } from './step-encoder.js';

/** Keeps the steps of a log in memory, and optionally their weights. */
export class StepList implements StepSink {
  readonly keyTable = new KeyNumbers<string>();
  readonly steps = new IntList();
  accessCount = 0;
  #weights: Float64Array | undefined;

  constructor(hasWeights: boolean) {
    if (hasWeights) this.#weights = new Float64Array(1024);
  }

  add(role: number, key: number, weight: number): void {
    const index = this.steps.length;
    if (role === ACCESS || role === MISS_WITHOUT_PUT) this.accessCount++;
    if (this.accessCount > LIMITS.accesses || index === LIMITS.operations) {
      const limit =
        index === LIMITS.operations
          ? `${formatInteger(index)} operations`
          : `${formatInteger(LIMITS.accesses)} accesses`;
      throw new TraceFileError(`The log exceeds the limit of ${limit}. ${STREAMING_HINT}`);
    }
    this.steps.push(encodeStep(role, key));
    if (this.#weights === undefined) return;
    if (index === this.#weights.length) {
      this.#weights = new Float64Array(
        (this.#weights.buffer as ArrayBuffer).transfer(this.#weights.byteLength * 2),
      );
    }
    this.#weights[index] = weight;
  }

  /** A step with no weight gets its key's previous weight, or else its key's first weight, or else 0. */
  resolveWeights(keyCount: number): Float64Array | undefined {
    const steps = this.steps.items;
    const weights = this.#weights?.subarray(0, this.steps.length);
    if (!weights) return undefined;
    const weightByKey = new Float64Array(keyCount);
    for (let index = weights.length - 1; index >= 0; index--) {
      if (weights[index] >= 0) weightByKey[getStepKey(steps[index])] = weights[index];
    }
    for (let index = 0; index < weights.length; index++) {
      if (weights[index] >= 0) weightByKey[getStepKey(steps[index])] = weights[index];
      else weights[index] = weightByKey[getStepKey(steps[index])];
    }
    return weights;
  }
}
