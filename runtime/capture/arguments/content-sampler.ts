// A key id has no digest of an argument that is too large to read at every call, so two such arguments with one preview
// may or may not be equal. This reads a few of them in full, and lets those stand for the others.

import { isObject } from '../../cache/is-object.js';
import { getKeyParts } from '../../protocol/key-id.js';
import { describePart } from '../values/describe-key.js';
import { computeCurrentDigest } from '../values/digest.js';
import { WorkBudget } from '../work-budget.js';

const MAX_WORK_PER_DIGEST = 50_000;
const MAX_BURST_SAMPLES = 4;
const SAMPLE_INTERVAL_MS = 20_000;
const MAX_PREVIEWS = 64;

export class ContentSampler {
  /** The previews of recent misses. */
  readonly #previews = new Set<string>();
  #sample: { preview: string; digest: string } | undefined;
  /** The outcomes of the latest comparisons. */
  #outcomes: boolean[] = [];
  readonly #budget = new WorkBudget(MAX_BURST_SAMPLES, { intervalMs: SAMPLE_INTERVAL_MS });

  /** Returns whether large arguments that repeat an earlier preview have had equal content. Undefined if unknown. */
  checkMiss(args: readonly unknown[]): boolean | undefined {
    const parts = args.map((argument) => getKeyParts(describePart(argument))[0]);
    const isLarge = (argument: unknown, index: number): boolean =>
      isObject(argument) && typeof argument !== 'function' && !parts[index].tag?.includes('~');
    if (!args.some(isLarge)) return undefined;
    const preview = parts.map(({ label }) => label).join();
    if (this.#previews.size >= MAX_PREVIEWS) {
      this.#previews.clear();
      this.#sample = undefined;
    }
    if (!this.#previews.has(preview)) this.#previews.add(preview);
    else if ((this.#sample?.preview ?? preview) === preview && this.#budget.isAvailable())
      this.#compare(preview, args.filter(isLarge));
    return this.#outcomes.length === 0 ? undefined : this.#outcomes.every(Boolean);
  }

  #compare(preview: string, largeArguments: unknown[]): void {
    this.#budget.spend(1);
    const digests = largeArguments.map((argument) =>
      computeCurrentDigest(argument as object, MAX_WORK_PER_DIGEST),
    );
    if (digests.includes(undefined)) return;
    const digest = digests.join();
    if (this.#sample)
      this.#outcomes = [...this.#outcomes.slice(2 - MAX_BURST_SAMPLES), digest === this.#sample.digest];
    this.#sample = { preview, digest };
  }
}
