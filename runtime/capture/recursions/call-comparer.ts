// Decides whether a memo would help: the function must recompute subproblems, with equal results. A *run* is one
// outermost call. Results that differ within a run rule a memo out. Results that differ only between runs, because the
// function reads an input that its caller has replaced, allow a memo that is cleared before each run.

import { isObject } from '../../cache/is-object.js';
import * as Code from '../../protocol/event-codes.js';
import { computeCurrentDigest } from '../values/digest.js';
import { type ArgumentNode, ArgumentTrie } from './argument-trie.js';
import type { RecursionSpec } from './recursion-spec.js';

/** Leaves do not count, since every tree walk repeats `visit(null)`. `fib(6)` has 7. */
const MIN_RECOMPUTATIONS = 5;
/** Without overlap inside a run, as in `gcd`, a memo is worth advising only if it saves nearly all of much work. */
const MIN_RECOMPUTATIONS_BETWEEN_RUNS = 10_000;
const MIN_RATIO_BETWEEN_RUNS = 10;
const MIN_CALLS_PER_OBJECT = 8;
/** The number of values that the digest of an argument or a result may read. */
const MAX_DIGEST_WORK = 200;
const MAX_DIGESTS_PER_NODE = 3;
/** A longer result is not retained, and so not compared. */
const MAX_RESULT_LENGTH = 200;

/** Whether a call's arguments are new, were used only in an earlier run, or were used in this run. */
export type Novelty = 'new' | 'earlier-run' | 'same-run';

export class CallComparer {
  /** The number of the current run. */
  run = 0;
  /** Of the call that `compareArguments` saw last. */
  novelty: Novelty = 'new';
  /** Undefined once a memo has been ruled out. */
  #trie: ArgumentTrie | undefined;
  readonly #copiedIndexes: number[] | undefined;
  #distinctCount = 0;
  /** The sum of each run's distinct arguments. */
  #distinctCountPerRun = 0;
  /** By novelty, the calls that made further calls and returned. */
  #newCount = 0;
  #earlierRunCount = 0;
  #sameRunCount = 0;
  #hasEqualResults = false;
  readonly #objects = new WeakSet<object>();
  #objectCount = 0;
  #flags = 0;

  constructor({ isComparable, copiedIndexes, hasOwner }: RecursionSpec) {
    if (isComparable) this.#trie = new ArgumentTrie();
    this.#copiedIndexes = copiedIndexes?.map((index) => (hasOwner ? index + 1 : index));
  }

  get isActive(): boolean {
    return this.#trie !== undefined;
  }

  /** Undefined if it is unknown. */
  get distinctCount(): number | undefined {
    if (!this.#trie) return undefined;
    return this.#flags & Code.VARIES_BETWEEN_RUNS ? this.#distinctCountPerRun : this.#distinctCount;
  }

  /** The flags of a CALL_COUNTS event. */
  get flags(): number {
    if (!this.#trie) return 0;
    return this.#flags & Code.TRUNCATED ? this.#flags : this.#flags | this.#findOverlap();
  }

  /** Counts a call's start. Returns the node of its arguments, if they are tracked. */
  compareArguments(args: readonly unknown[]): ArgumentNode | undefined {
    const node = this.#trie?.findOrAdd(this.#copiedIndexes ? this.#digestCopies(args) : args);
    if (node === undefined) {
      this.#handleFullTrie();
      return undefined;
    }
    this.novelty = node.run === this.run ? 'same-run' : node.run === 0 ? 'new' : 'earlier-run';
    if (node.run === 0) {
      this.#distinctCount++;
      for (const argument of args) {
        if (!isObject(argument) || this.#objects.has(argument)) continue;
        this.#objects.add(argument);
        this.#objectCount++;
      }
    }
    if (node.run !== this.run) this.#distinctCountPerRun++;
    node.run = this.run;
    return node;
  }

  /** Counts a call that made further calls and has returned. */
  countComputation(novelty: Novelty): void {
    if (novelty === 'same-run') this.#sameRunCount++;
    else if (novelty === 'new') this.#newCount++;
    else this.#earlierRunCount++;
  }

  /** Whether a call with the arguments of `node` repeats a finished call, so that all the calls under it repeat too. */
  isRepeat({ resultRun }: ArgumentNode): boolean {
    // Under a repeat of an earlier run, the repeats within this run would go uncounted.
    return (
      resultRun === this.run || (resultRun > 0 && this.#sameRunCount === 0 && this.#canShareBetweenRuns())
    );
  }

  /** Counts the calls under a call that `isRepeat` accepted. */
  countNestedRepeats(novelty: Novelty, count: number): void {
    if (novelty === 'same-run') this.#sameRunCount += count;
    else {
      this.#earlierRunCount += count;
      this.#distinctCountPerRun += count;
    }
  }

  compareResult(node: ArgumentNode, result: unknown): void {
    const isObjectResult = isObject(result);
    // A sort has equal subarrays by coincidence.
    if (isObjectResult && this.#flags & Code.COPIED_ARGUMENTS) this.#trie = undefined;
    if (isObjectResult) this.#flags |= Code.OBJECT_RESULTS;
    else if (typeof result === 'string' && result.length > MAX_RESULT_LENGTH) return;
    // The first result of a node is not read, so a function that never repeats a call pays for no digest.
    const digestIndex = isObjectResult ? node.digestCount++ : 0;
    if (digestIndex > MAX_DIGESTS_PER_NODE) return;
    const value = isObjectResult ? digestIndex > 0 && computeCurrentDigest(result, MAX_DIGEST_WORK) : result;
    const isKnown = !isObjectResult || (Boolean(value) && (!node.isObjectResult || Boolean(node.result)));
    if (node.resultRun > 0 && (isKnown || isObjectResult !== node.isObjectResult)) {
      if (isObjectResult === node.isObjectResult && Object.is(value, node.result))
        this.#hasEqualResults = true;
      else if (node.resultRun === this.run) this.#trie = undefined;
      else this.#flags |= Code.VARIES_BETWEEN_RUNS;
    }
    node.result = value;
    node.isObjectResult = isObjectResult;
    node.resultRun = this.run;
  }

  /** A few objects are constant inputs, such as a grid. Many are the nodes of a tree, which is simply walked again. */
  #canShareBetweenRuns(): boolean {
    return (
      !(this.#flags & Code.VARIES_BETWEEN_RUNS) &&
      this.#objectCount * MIN_CALLS_PER_OBJECT <= this.#distinctCount
    );
  }

  #findOverlap(): number {
    if (!this.#hasEqualResults) return 0;
    const firstInRunCount = this.#newCount + this.#earlierRunCount;
    if (this.#sameRunCount >= MIN_RECOMPUTATIONS && this.#sameRunCount > firstInRunCount)
      return Code.OVERLAPS;
    const minCount = Math.max(MIN_RECOMPUTATIONS_BETWEEN_RUNS, this.#newCount * MIN_RATIO_BETWEEN_RUNS);
    return this.#canShareBetweenRuns() && this.#earlierRunCount + this.#sameRunCount >= minCount
      ? Code.OVERLAPS_BETWEEN_RUNS
      : 0;
  }

  /** With an overlap so far, the known arguments stay tracked. Without one, comparing ends. */
  #handleFullTrie(): void {
    if (this.#flags & Code.TRUNCATED) return;
    const overlap = this.#findOverlap();
    if (overlap) this.#flags |= Code.TRUNCATED | overlap;
    else this.#trie = undefined;
  }

  #digestCopies(args: readonly unknown[]): unknown[] {
    return args.map((argument, index) => {
      if (!isObject(argument) || !this.#copiedIndexes?.includes(index)) return argument;
      this.#flags |= Code.COPIED_ARGUMENTS;
      return computeCurrentDigest(argument, MAX_DIGEST_WORK) ?? argument;
    });
  }
}
