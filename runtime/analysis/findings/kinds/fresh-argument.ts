// Calls miss although their arguments equal an earlier call's in everything but the identity of an object.

import type { CacheDescriptor, CacheEvent, CacheMetadata } from '../../../protocol/events.js';
import { getKeyIdentity, getKeyParts, type KeyId } from '../../../protocol/key-id.js';
import { formatArgumentNames } from '../../formatting/argument-names.js';
import { formatCount } from '../../formatting/quantities.js';
import { findDifferingArguments, getContentId, getPreviewId } from '../../history/equal-keys.js';
import type { FindingDefinition } from '../definition.js';
import { getCacheOrigin } from '../detection/cache-origin.js';
import type { Call } from '../detection/call-stack.js';
import type { Access, CacheDetector, CacheStats, Evidence } from '../detection/detector.js';
import { type Example, selectTopExamples } from '../detection/examples.js';
import {
  containsInstance,
  isArrayCallback,
  isFunction,
  isSubtreeCall,
  stripStrings,
} from '../detection/key-labels.js';
import { type Advice, formatOptionsCode, getArrayCallbackAdvice } from '../message.js';

export interface FreshArgumentEvidence extends Evidence {
  type: 'fresh-argument';
  /** Counted from 1. */
  argumentNumbers: number[];
  accesses: number;
  hits: number;
  /** The misses that would have been hits with an earlier, equal object. */
  repeats: number;
  /** False if only their previews are equal, because they are functions or too large to compare. */
  isContentEqual: boolean;
  /**
   * What is new on each call: plain data, a class instance, a function, the array that `map` passes to its
   * callback, the result of a key function, or a selector's input whose content differs too.
   */
  valueType: 'data' | 'instance' | 'function' | 'mapped-array' | 'key' | 'input';
  examples: Example[];
}

const MIN_REPEATS = 8;
/** The fraction of the accesses that must be repeats. */
const MIN_REPEAT_RATIO = 0.25;
/** Equal objects that are each used many times are no fault, so repeats must far outnumber hits. */
const MIN_REPEATS_PER_HIT = 4;
/** For a selector, whose inputs should be parts of the state: the repeats of the directly preceding miss. */
const MIN_CONSECUTIVE_REPEATS = 4;
const MAX_KEYS = 4096;
/** In a preview: values that JSON omits or conflates, which would give two calls one key; or truncated content. */
const NOT_JSON = /\b(Map|Set)\(|ƒ |Symbol\(|\dn\b|NaN|Infinity|undefined|\[Circular\]|[:[,] ?\/|…/;

class FreshArgumentDetector implements CacheDetector<FreshArgumentEvidence> {
  /** The latest key with each content. */
  readonly #keysByContent = new Map<string, Example>();
  readonly #repeatsByArgument = new Map<number, number>();
  readonly #metadata: CacheMetadata;
  readonly #isSelector: boolean;
  #repeats = 0;
  /** The running misses that are repeats, and the time that the finished ones took. */
  readonly #repeatCalls = new WeakSet<Call>();
  #timeLost = 0;
  #consecutiveRepeats = 0;
  #isContentEqual = true;
  /** The latest event field of this name. */
  #sampledEquality: number | undefined;
  /** For a selector: its last miss, and the inputs that were a different object on every miss. */
  #lastMiss: Example | undefined;
  #unstableInputs: number[] | undefined;
  readonly #missedKeys = new Set<KeyId>();

  constructor(metadata: CacheMetadata) {
    this.#metadata = metadata;
    this.#isSelector = getCacheOrigin(metadata) === 'selector';
  }

  get keyCount(): number {
    return this.#keysByContent.size + this.#missedKeys.size;
  }

  onCallStart({ fields }: CacheEvent): void {
    this.#sampledEquality = fields?.sampledEquality ?? this.#sampledEquality;
  }

  onAccess({ key, index, isHit, isOuter, call }: Access): void {
    if (isHit || typeof key === 'number' || (!isOuter && isSubtreeCall(call))) return;
    const previousKey = this.#lastMiss?.key;
    if (this.#isSelector) this.#trackInputs(key, index);
    const comparedKey = this.#getComparedKey(key);
    const preview = getPreviewId(comparedKey) ?? this.#getStructuralPreview(key);
    const content = preview ?? getContentId(comparedKey);
    if (content === undefined) return;
    const earlier = this.#keysByContent.get(content);
    if (earlier === undefined) {
      if (this.#keysByContent.size < MAX_KEYS)
        this.#keysByContent.set(content, { key, count: 0, event: index });
    } else if (getKeyIdentity(earlier.key) !== getKeyIdentity(key)) {
      for (const argument of this.#findNewArguments(key, earlier.key))
        this.#repeatsByArgument.set(argument, (this.#repeatsByArgument.get(argument) ?? 0) + 1);
      this.#repeats++;
      if (call && isOuter) this.#repeatCalls.add(call);
      if (earlier.key === previousKey) this.#consecutiveRepeats++;
      if (preview !== undefined) this.#isContentEqual = false;
      earlier.count++;
      earlier.key = key;
      earlier.event = index;
    }
  }

  onCallEnd({ amount }: CacheEvent, call: Call | undefined): void {
    if (call && this.#repeatCalls.has(call) && Number.isFinite(amount)) this.#timeLost += amount;
  }

  getEvidence({ hits, misses }: CacheStats): FreshArgumentEvidence | undefined {
    const repeats = this.#repeats;
    const isContentEqual = this.#isContentEqual;
    const isConfirmed = isContentEqual || this.#sampledEquality === 1;
    const accesses = hits + misses;
    const counts = { type: 'fresh-argument', accesses, hits, repeats, timeLost: this.#timeLost } as const;
    const isFrequent =
      repeats >= Math.max(MIN_REPEATS, accesses * MIN_REPEAT_RATIO, hits * MIN_REPEATS_PER_HIT);
    // A selector hits whenever it is called twice with one state, even if its inputs are unstable.
    const isConsecutive =
      this.#consecutiveRepeats >= Math.max(MIN_CONSECUTIVE_REPEATS, misses / 2) &&
      (isConfirmed || hits <= misses);
    const isRefuted = !isContentEqual && this.#sampledEquality === 0;
    if (!isRefuted && (isConsecutive || (isFrequent && (isConfirmed || hits === 0)))) {
      const maxCount = Math.max(...this.#repeatsByArgument.values());
      const argumentNumbers = [...this.#repeatsByArgument]
        .filter(([, count]) => count * 2 > maxCount)
        .map(([argument]) => argument)
        .sort((a, b) => a - b);
      const examples = selectTopExamples(this.#keysByContent.values());
      const valueType = this.#getValueType(examples, argumentNumbers);
      return { ...counts, argumentNumbers, isContentEqual, valueType, examples, suspected: !isContentEqual };
    }
    if (hits > 0 || misses < MIN_REPEATS || !this.#lastMiss || !this.#unstableInputs?.length)
      return undefined;
    const [argumentNumbers, examples] = [this.#unstableInputs, [this.#lastMiss]];
    return {
      ...counts,
      argumentNumbers,
      isContentEqual: false,
      valueType: 'input',
      examples,
      suspected: true,
    };
  }

  /** With a key function, its result is compared instead of the arguments. */
  #getComparedKey(key: string): KeyId {
    const identity = getKeyIdentity(key) as string;
    return identity !== key && this.#metadata.keyMode === 'custom' ? identity.slice(1, -1) : key;
  }

  /** A structural key has no tags, but two with equal, untruncated previews can differ only in an instance. */
  #getStructuralPreview(key: string): string | undefined {
    if (this.#metadata.keyMode !== 'structural' || key.includes('…')) return undefined;
    return getKeyParts(key).some(containsInstance)
      ? key.slice((getKeyIdentity(key) as string).length)
      : undefined;
  }

  #findNewArguments(key: KeyId, earlierKey: KeyId): number[] {
    if (this.#metadata.keyMode !== 'structural') return findDifferingArguments(key, earlierKey);
    return getKeyParts(key).flatMap((part, index) => (containsInstance(part) ? [index + 1] : []));
  }

  #trackInputs(key: KeyId, event: number): void {
    if (this.#lastMiss) {
      const changed = findDifferingArguments(key, this.#lastMiss.key);
      this.#unstableInputs = (this.#unstableInputs ?? changed).filter((input) => changed.includes(input));
    }
    // Inputs that return are not new objects: the selector evicted their result.
    if (this.#missedKeys.has(key)) this.#unstableInputs = [];
    else if (this.#missedKeys.size < MAX_KEYS) this.#missedKeys.add(key);
    this.#lastMiss = { key, count: 1, event };
  }

  #getValueType(examples: Example[], argumentNumbers: number[]): FreshArgumentEvidence['valueType'] {
    const { keyMode, kind, parameters = [] } = this.#metadata;
    const { key } = examples[0];
    if (keyMode === 'custom' && getKeyIdentity(key) !== key) return 'key';
    const mayBeCallback = kind === 'function' && parameters.length < 2 && !this.#isSelector;
    if (
      mayBeCallback &&
      `${argumentNumbers}` === '3' &&
      examples.every((example) => isArrayCallback(example.key))
    )
      return 'mapped-array';
    const parts = getKeyParts(key).filter((_, index) => argumentNumbers.includes(index + 1));
    if (parts.some(isFunction)) return 'function';
    return parts.some(containsInstance) ? 'instance' : 'data';
  }
}

function getAdvice({ valueType, examples }: FreshArgumentEvidence, meta: CacheDescriptor): Advice {
  const origin = getCacheOrigin(meta);
  if (origin === 'selector') {
    return {
      fix: 'An input selector should return the part of the state that is needed, unchanged. Move any filter, map or object literal into the result function:',
      code: 'createSelector([(state) => state.items], (items) => items.filter(isVisible))',
    };
  }
  if (valueType === 'mapped-array') return getArrayCallbackAdvice(meta);
  if (valueType === 'key' && origin !== 'table')
    return { fix: 'Make the key function return a string or a number, not an array or an object.' };
  if (valueType === 'function')
    return { fix: 'Define the function once, outside the caller, and pass the same reference each time.' };
  if (origin === 'table' || meta.kind === 'cache')
    return {
      fix: 'Use the same object each time, or use a string or number derived from its content as the key.',
    };
  if (origin === 'library') {
    return {
      fix: `Pass the same object each time, or pass its fields as separate arguments, or give ${meta.library} a key or an equality function if it takes one.`,
    };
  }
  if (valueType === 'data')
    return {
      fix: 'Pass the same object each time, or compare arguments by content:',
      code: formatOptionsCode(meta, "key: 'structural'"),
    };
  const isJson = examples.every(
    ({ key }) => !getKeyParts(key).some((part) => NOT_JSON.test(stripStrings(part))),
  );
  return {
    fix: `A class instance equals only itself. Pass the same one each time, or build the key from the fields that the result depends on${isJson ? ':' : ', with a function as the key option.'}`,
    code: isJson ? formatOptionsCode(meta, 'key: (...args) => JSON.stringify(args)') : undefined,
  };
}

export const freshArgument: FindingDefinition<FreshArgumentEvidence> = {
  kind: 'fresh-argument',
  scope: 'sample',
  createDetector: (meta) => new FreshArgumentDetector(meta),
  supersedes: ['key-too-wide', 'thrashing', 'growth'],
  // A key that contains a new object never recurs, so the breakpoint is on any miss.
  findFaultSite: (_, [call]) => call && { call, breakpoint: { on: 'miss' } },
  describe(evidence, meta) {
    const { argumentNumbers, repeats, accesses, hits, isContentEqual, valueType } = evidence;
    const origin = getCacheOrigin(meta);
    // A table's key need not correspond to its function's arguments.
    const isKey = meta.kind === 'cache' || valueType === 'key' || origin === 'table';
    const subject = isKey
      ? 'the key'
      : formatArgumentNames(argumentNumbers, meta.parameters, origin === 'selector' ? 'input' : 'argument');
    const qualifier = valueType === 'input' ? '' : isContentEqual ? ', equal' : ', similar';
    const predicate =
      isKey || argumentNumbers.length === 1 ? `is a new${qualifier} object` : `are new${qualifier} objects`;
    const equality = isContentEqual
      ? 'had the same content'
      : 'had the same preview (functions, instances and very large data are not compared in full)';
    // A selector that is read several times between updates has a good hit rate regardless.
    const effect =
      hits * 2 >= accesses - hits
        ? 'every update recomputes the result'
        : `the cache ${hits === 0 ? 'never' : 'rarely'} hits`;
    return {
      title: `Unstable reference: ${subject} ${predicate} each time, so ${effect}`,
      evidence:
        valueType === 'input'
          ? `All ${formatCount(accesses)} calls ran the result function. Inputs are compared by reference.`
          : `${formatCount(repeats)} of ${formatCount(accesses)} ${meta.kind === 'cache' ? 'lookups' : 'calls'} missed although an earlier one ${equality}. Objects are compared by reference.`,
      ...getAdvice(evidence, meta),
    };
  },
};
