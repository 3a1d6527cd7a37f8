// Calls that bypass a cache emit no events, so this compares the source with the events: the function calls itself
// by name, yet no computation made a nested call through the cache. It is only suspected, since the name may refer
// to the memoized function and no input may have needed to recurse.

import { KIND_BITS, SETTLE } from '../../../protocol/event-codes.js';
import type { CacheEvent } from '../../../protocol/events.js';
import { getKeyParts } from '../../../protocol/key-id.js';
import { formatPlural } from '../../formatting/quantities.js';
import type { FindingDefinition } from '../definition.js';
import { getCacheOrigin } from '../detection/cache-origin.js';
import type { CacheDetector, CacheStats, Computation, Evidence } from '../detection/detector.js';
import type { Example } from '../detection/examples.js';
import { getIdentifier } from '../message.js';

export interface BypassedEvidence extends Evidence {
  type: 'bypassed';
  /** The name by which the function calls itself. */
  name: string;
  computations: number;
  examples: Example[];
}

/** Typical arguments of a base case, which has no reason to recurse. */
const BASE_CASE_ARGUMENT = /^(-?[0-2]n?|".?"|\[[^,]*\]|\{\}|null|undefined|true|false)$/;

class BypassDetector implements CacheDetector<BypassedEvidence> {
  readonly #name: string;
  #isRuledOut = false;
  #computations = 0;
  #example: Example | undefined;
  /** The example's promise is pending, so it may still make nested calls. */
  #isPending = false;

  constructor(selfCaller: string) {
    this.#name = selfCaller;
  }

  onComputation({ key, args, event }: Computation, isPromise: boolean): void {
    // After an await, a nested call looks like an outer one, so any second call may be nested.
    if (this.#computations++ > 0 && isPromise) this.#isRuledOut = true;
    if (
      this.#isRuledOut ||
      this.#example ||
      getKeyParts(args).every(({ label }) => BASE_CASE_ARGUMENT.test(label))
    )
      return;
    this.#example = { key, count: 1, event };
    this.#isPending = isPromise;
  }

  onEntryChange({ code }: CacheEvent): void {
    if ((code & KIND_BITS) === SETTLE) this.#isPending = false;
  }

  getEvidence({ isRecursive }: CacheStats): BypassedEvidence | undefined {
    if (isRecursive || this.#isRuledOut || this.#isPending || !this.#example) return undefined;
    return {
      type: 'bypassed',
      name: this.#name,
      computations: this.#computations,
      examples: [this.#example],
      suspected: true,
    };
  }
}

export const bypassed: FindingDefinition<BypassedEvidence> = {
  kind: 'bypassed',
  scope: 'cache',
  createDetector: ({ selfCaller }) => (selfCaller ? new BypassDetector(selfCaller) : undefined),
  describe({ name, computations, examples }, meta, formatCall) {
    const others = computations > 1 ? `, nor did ${formatPlural(computations - 1, 'other')}` : '';
    const identifier = getIdentifier(meta);
    return {
      title: 'Cache bypassed: the recursive calls are not memoized',
      evidence: `The source of ${name} calls ${name}, yet ${formatCall(examples[0])} was one miss that made no call through the cache${others}. That name seems to refer to the unmemoized function.`,
      ...(getCacheOrigin(meta) === 'table'
        ? { fix: `Make the recursion call the function that has the table, instead of ${name}.` }
        : {
            fix: 'Make the function call its memoized wrapper. Bind the name to the wrapper only:',
            code: `const ${identifier} = memoize((n) => … ${identifier}(n - 1) …);`,
          }),
    };
  },
};
