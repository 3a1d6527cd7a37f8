// Keys are recomputed although they are stored, always with a result that the lookup mistakes for a missing entry.

import type { CacheEvent, CacheMetadata, Preview } from '../../../protocol/events.js';
import type { KeyId } from '../../../protocol/key-id.js';
import { formatTimes } from '../../formatting/quantities.js';
import type { FindingDefinition } from '../definition.js';
import { getCacheOrigin } from '../detection/cache-origin.js';
import type { Call } from '../detection/call-stack.js';
import type {
  CacheDetector,
  CacheStats,
  Computation,
  Evidence,
  Recomputation,
} from '../detection/detector.js';
import { RepeatCounter, type RepeatSummary } from '../detection/examples.js';
import { type Advice, formatList } from '../message.js';

export interface FalsyResultEvidence extends Evidence, RepeatSummary {
  type: 'falsy-result';
  values: Preview[];
  /** Every call that combined the results of other calls gave this one number, as a wrong initial value makes it do. */
  isConstant: boolean;
}

const MIN_REPEATS = 3;
const FALSY = new Set<Preview | undefined>([0, '-0', '0n', 'NaN', '""', 'false', 'null', 'undefined']);
/** The values that tables are filled with to mean "not computed". An equal result is lost in the same way. */
const SENTINELS = new Set<Preview | undefined>([-1, 'Infinity', '-Infinity']);
/** The values that a minimum, a maximum or a product may wrongly start at. */
const INITIAL_VALUES = new Set<Preview | undefined>([0, '-0', '0n', 'NaN', ...SENTINELS]);

class FalsyResultDetector implements CacheDetector<FalsyResultEvidence> {
  readonly #repeats = new RepeatCounter();
  readonly #recomputedValues = new Set<Preview>();
  /** The falsy values and sentinels that a hit did return. */
  readonly #reusedValues = new Set<Preview | undefined>();
  readonly #hasUnknownOrder: boolean;
  /** Either the evictions or the computations of this cache are not observed. */
  readonly #isInferred: boolean;
  #hasHits = false;
  #repeatsSubCalls = false;
  #hasOtherRepeats = false;
  #hasConsecutiveRepeats = false;
  #lastKey: KeyId | undefined;
  /** Up to two distinct results of the calls that made calls of their own. */
  readonly #combinedResults = new Set<Preview | undefined>();

  constructor({ order, kind }: CacheMetadata) {
    this.#hasUnknownOrder = order === 'unknown';
    this.#isInferred = this.#hasUnknownOrder || kind === 'cache';
  }

  onCallEnd({ value }: CacheEvent, call: Call | undefined): void {
    if (call?.isMiss && call.subCallCount > 0 && this.#combinedResults.size < 2)
      this.#combinedResults.add(value);
  }

  onResultReused({ result }: Computation): void {
    this.#hasHits = true;
    if (FALSY.has(result) || SENTINELS.has(result)) this.#reusedValues.add(result);
  }

  onRecomputation({
    previous,
    current: { key, event, result, isStored },
    subCallCount,
  }: Recomputation): void {
    if (previous.isRemoved || !previous.isStored || !isStored) return;
    const looksMissing = FALSY.has(result) || (!this.#isInferred && SENTINELS.has(result));
    if (result === undefined || result !== previous.result || !looksMissing) {
      this.#hasOtherRepeats = true;
      return;
    }
    this.#recomputedValues.add(result);
    this.#repeats.add(key, event);
    this.#repeatsSubCalls ||= subCallCount > 0;
    this.#hasConsecutiveRepeats ||= key === this.#lastKey;
    this.#lastKey = key;
  }

  getEvidence({ isRecursive }: CacheStats): FalsyResultEvidence | undefined {
    // Repeating only the leaves of a recursion costs no more than a base case does.
    if (isRecursive && !this.#repeatsSubCalls) return undefined;
    if (this.#repeats.count < MIN_REPEATS || this.#hasOtherRepeats) return undefined;
    if (!this.#recomputedValues.isDisjointFrom(this.#reusedValues)) return undefined;
    // A memoizer with a single entry recomputes everything, and its results may all happen to be falsy.
    if (this.#hasUnknownOrder && !this.#hasHits && !this.#hasConsecutiveRepeats) return undefined;
    const [combined] = this.#combinedResults;
    const isConstant =
      this.#combinedResults.size === 1 &&
      this.#recomputedValues.has(combined as Preview) &&
      INITIAL_VALUES.has(combined);
    return {
      type: 'falsy-result',
      isConstant,
      values: [...this.#recomputedValues],
      ...this.#repeats.summarize(),
      suspected: this.#isInferred || isConstant,
    };
  }
}

function getAdvice(metadata: CacheMetadata): Advice {
  const fix = 'Test for the presence of the key instead of its value:';
  if (getCacheOrigin(metadata) === 'table') {
    return {
      fix: `${fix} key in memo, or memo.has(key). In a prefilled array, use a sentinel that no result can equal.`,
    };
  }
  if (metadata.kind === 'cache') return { fix, code: 'if (cache.has(key)) return cache.get(key);' };
  return {
    fix: `${metadata.library} seems to treat this value as a missing entry. Return another value, or wrap the result in an object.`,
  };
}

export const falsyResult: FindingDefinition<FalsyResultEvidence> = {
  kind: 'falsy-result',
  scope: 'cache',
  createDetector: (meta) => new FalsyResultDetector(meta),
  describe({ values, repeats, examples, isConstant }, meta, formatCall) {
    const advice = getAdvice(meta);
    const evidence = `Keys that were stored with this result were recomputed ${formatTimes(repeats)}, such as ${formatList(examples.slice(0, 3).map(formatCall))}.`;
    const cause = values.some((value) => SENTINELS.has(value)) ? 'Sentinel collision' : 'Falsy result';
    const title = `${cause}: a cached ${formatList(values.map(String), 'disjunction')} is treated as a cache miss`;
    if (!isConstant) return { title, evidence: `${evidence} No other result was.`, ...advice };
    return {
      ...advice,
      title,
      evidence: `${evidence} Every call that made calls of its own returned ${values[0]}, so the recurrence may be wrong.`,
      fix: `If ${values[0]} is not the right answer, check the initial value first: a minimum starts at Infinity, a maximum at -Infinity and a product at 1. If it is right, only time is lost. ${advice.fix}`,
    };
  },
};
