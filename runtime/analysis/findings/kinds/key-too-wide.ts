// Simulates the key without each argument, and without each suffix of the arguments. A candidate key is discarded
// at the first two calls that it would merge although their results differ, so a correct function soon costs
// nothing here.

import { KIND_BITS, PENDING, RETURN } from '../../../protocol/event-codes.js';
import type { CacheEvent, CacheMetadata, Preview } from '../../../protocol/events.js';
import { getKeyIdentity, getKeyParts, type KeyPart } from '../../../protocol/key-id.js';
import { formatArgumentNames } from '../../formatting/argument-names.js';
import { formatCount } from '../../formatting/quantities.js';
import type { FindingDefinition } from '../definition.js';
import { getCacheOrigin } from '../detection/cache-origin.js';
import type { Call } from '../detection/call-stack.js';
import type { CacheDetector, CacheStats, Evidence } from '../detection/detector.js';
import { type Example, selectTopExamples } from '../detection/examples.js';
import { isArrayCallback } from '../detection/key-labels.js';
import { getArrayCallbackAdvice } from '../message.js';

export interface KeyTooWideEvidence extends Evidence {
  type: 'key-too-wide';
  /** Counted from 1. */
  argumentNumbers: number[];
  /** The computations that were examined, and those that a key without these arguments would have saved. */
  computations: number;
  repeats: number;
  /** The function was passed directly to `map` or a similar method. */
  isCallback: boolean;
  examples: Example[];
}

const MAX_ARGUMENTS = 8;
const MAX_COMPUTATIONS = 4096;
const MIN_REPEATS = 12;
/** The fraction of the computations that the narrower key must save. */
const MIN_SAVED_RATIO = 2 / 3;
const MIN_REPEATS_PER_HIT = 4;
/** An accumulator grows in at least this fraction of the sub-calls: in half, if each item is taken or skipped. */
const ACCUMULATOR_RATIO = 1 / 3;

type ExampleWithResult = Example & { result: Preview };

interface CandidateKey {
  readonly omittedIndexes: number[];
  readonly entries: Map<string, ExampleWithResult>;
  repeats: number;
}

function createCandidates(argumentCount: number): CandidateKey[] {
  if (argumentCount < 2 || argumentCount > MAX_ARGUMENTS) return [];
  const indexes = Array.from({ length: argumentCount }, (_, index) => index);
  const omissions = [
    ...indexes.map((index) => [index]),
    ...indexes.slice(1, -1).map((index) => indexes.slice(index)),
  ];
  return omissions.map((omittedIndexes) => ({ omittedIndexes, entries: new Map(), repeats: 0 }));
}

class WideKeyDetector implements CacheDetector<KeyTooWideEvidence> {
  #candidates: CandidateKey[] | undefined;
  #computations = 0;
  #subCallCount = 0;
  #firstResult: Preview | undefined;
  #hasVaryingResults = false;
  /** By argument index: the number of sub-calls in which it was longer than the caller's. */
  readonly #growthCounts: number[] = [];
  readonly #isObject: boolean[] = [];
  /** By argument index: two consecutive sub-calls of one call differed in it. */
  readonly #isBranchedOn: boolean[] = [];
  /** By call, the arguments of its last sub-call. */
  readonly #lastSubCalls = new WeakMap<Call, KeyPart[]>();
  readonly #resultParameters: number[];

  constructor({ resultParameters = [] }: CacheMetadata) {
    this.#resultParameters = resultParameters;
  }

  get keyCount(): number {
    return this.#candidates?.reduce((sum, { entries }) => sum + entries.size, 0) ?? 0;
  }

  onCallEnd({ code, value: result }: CacheEvent, call: Call | undefined): void {
    if (!call?.isMiss || (code & (KIND_BITS | PENDING)) !== RETURN) return;
    if (this.#candidates?.length === 0 || this.#computations >= MAX_COMPUTATIONS || !isComparable(result))
      return;
    const { key, args, event, cache, caller } = call;
    const parts = getKeyParts(args);
    this.#candidates ??= createCandidates(parts.length);
    this.#computations++;
    this.#firstResult ??= result;
    this.#hasVaryingResults ||= result !== this.#firstResult;
    if (caller?.cache === cache) this.#compareWithCaller(parts, caller);
    this.#candidates = this.#candidates.filter((candidate) =>
      simulateCall(candidate, parts, { key, event, count: 0, result }),
    );
  }

  getEvidence({ hits, misses }: CacheStats): KeyTooWideEvidence | undefined {
    const computations = this.#computations;
    const minRepeats = Math.max(
      MIN_REPEATS,
      computations * MIN_SAVED_RATIO,
      ((hits * computations) / misses) * MIN_REPEATS_PER_HIT,
    );
    const [best] = (this.#candidates ?? [])
      .filter((candidate) => candidate.repeats >= minRepeats && this.#isPlausible(candidate))
      .sort((a, b) => b.repeats - a.repeats || a.omittedIndexes.length - b.omittedIndexes.length);
    if (best === undefined) return undefined;
    const examples = selectTopExamples(best.entries.values());
    return {
      type: 'key-too-wide',
      argumentNumbers: best.omittedIndexes.map((index) => index + 1),
      computations,
      repeats: best.repeats,
      isCallback: this.#subCallCount === 0 && examples.every(({ key }) => isArrayCallback(key)),
      examples,
      suspected: true,
    };
  }

  #compareWithCaller(parts: KeyPart[], caller: Call): void {
    const callerParts = getKeyParts(caller.args);
    const siblingParts = this.#lastSubCalls.get(caller) ?? parts;
    this.#lastSubCalls.set(caller, parts);
    this.#subCallCount++;
    for (const [index, { label }] of parts.entries()) {
      const callerLabel = callerParts[index]?.label ?? label;
      const isLonger = label.length > callerLabel.length || (label !== callerLabel && label.includes('…'));
      if (isLonger && /^["[A-Z]/.test(label) && !label.includes(':'))
        this.#growthCounts[index] = (this.#growthCounts[index] ?? 0) + 1;
      this.#isBranchedOn[index] ||= label !== siblingParts[index]?.label;
      this.#isObject[index] ||= label.includes('{');
    }
  }

  /**
   * Equal results are weak evidence if all results are equal, as in a search that fails, or if the argument is the
   * call's main input: the first, or a node of a tree with equal subtrees. An argument that the source tests, or
   * that the recursion branches on, may matter only at a boundary that this run did not reach. Otherwise an
   * accumulator is always suspect.
   */
  #isPlausible({ omittedIndexes }: CandidateKey): boolean {
    const isAccumulator = (index: number): boolean =>
      this.#growthCounts[index] >= this.#subCallCount * ACCUMULATOR_RATIO;
    return omittedIndexes.every(
      (index) =>
        !this.#resultParameters.includes(index) &&
        (isAccumulator(index) ||
          (this.#hasVaryingResults && index > 0 && !this.#isObject[index] && !this.#isBranchedOn[index])),
    );
  }
}

/** Whether equal previews imply equal results. */
function isComparable(result: Preview | undefined): result is Preview {
  return typeof result === 'number' || (result !== undefined && !/…|^undefined$|^ƒ|^Promise/.test(result));
}

/** Returns false if the candidate key would have returned a wrong result for this call. */
function simulateCall(candidate: CandidateKey, parts: KeyPart[], call: ExampleWithResult): boolean {
  const narrowKey = parts
    .map(({ label, tag }, index) => (candidate.omittedIndexes.includes(index) ? '' : label + tag))
    .join();
  const entry = candidate.entries.get(narrowKey);
  if (entry === undefined) candidate.entries.set(narrowKey, call);
  else if (entry.result !== call.result) return false;
  else if (getKeyIdentity(entry.key) !== getKeyIdentity(call.key)) {
    candidate.repeats++;
    Object.assign(entry, call, { count: entry.count + 1 });
  }
  return true;
}

export const keyTooWide: FindingDefinition<KeyTooWideEvidence> = {
  kind: 'key-too-wide',
  scope: 'sample',
  createDetector: (meta) => new WideKeyDetector(meta),
  supersedes: ['thrashing', 'growth'],
  describe({ argumentNumbers, computations, repeats, isCallback, examples }, meta, formatCall) {
    const pronoun = argumentNumbers.length === 1 ? 'it' : 'them';
    const target = getCacheOrigin(meta) === 'table' ? 'the parameters and the key' : 'the parameters';
    const fix = `If no input makes the result depend on ${pronoun}, remove ${pronoun} from ${target}. If it is an accumulator, such as a path or a running total, return the result for the rest of the input and let the caller add its own part.`;
    return {
      title: `Low hit rate: the key includes ${formatArgumentNames(argumentNumbers, meta.parameters)}, which the result does not seem to depend on`,
      evidence: `Without ${pronoun}, ${formatCount(repeats)} of ${formatCount(computations)} computations would have been hits, each with an equal result. One is ${formatCall(examples[0])}.`,
      ...(isCallback ? getArrayCallbackAdvice(meta) : { fix }),
    };
  },
};
