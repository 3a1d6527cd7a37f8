// Any full LRU cache evicts keys that are requested later, so that alone is no finding. Two patterns are: a loop,
// in which most accesses recompute one of the same few keys; and a recursion that evicts its own intermediate
// results, which can take exponential time while its hit rate still looks good.

import * as Code from '../../../protocol/event-codes.js';
import type { CacheDescriptor, CacheEvent } from '../../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../../protocol/key-id.js';
import { formatCount, formatDuration, formatPlural, formatWeight } from '../../formatting/quantities.js';
import type { FindingDefinition } from '../definition.js';
import type { Access, CacheDetector, CacheStats, Evidence } from '../detection/detector.js';
import { type Example, selectTopExamples } from '../detection/examples.js';
import { type Advice, formatOptionsCode } from '../message.js';

export interface ThrashingEvidence extends Evidence {
  type: 'thrashing';
  accesses: number;
  misses: number;
  /** The misses of a key that had been evicted. */
  recomputations: number;
  /** The number of distinct keys among them. */
  keyCount: number;
  /** The milliseconds spent in them, or NaN if the cache's computations are not timed. */
  wastedTime: number;
  maxSize: number;
  /** The size of the working set: every key in these accesses. */
  workingSetSize: number;
  /** The total weight of the working set, in a cache with weights. */
  workingSetWeight?: number;
  examples: Example[];
}

const MIN_RECOMPUTATIONS = 32;
/** For a loop: the fraction of accesses that are recomputations, and the recomputations per key. */
const LOOP_RATIO = 0.6;
const MIN_RECOMPUTATIONS_PER_KEY = 2;
/** For a recursion: the ratio of recomputations within one outer call to all other misses. */
const RECURSION_RATIO = 2;

/** For a selector: how often a row may read it in one render, and the fewest keys that are a list and not a toggle. */
const MAX_REREADS = 3;
const MIN_ROW_COUNT = 3;

interface EvictedKey extends Example {
  /** The event index of its eviction, or -1 once it has missed or been removed for another reason. */
  evictionIndex: number;
}

/** Whether most accesses recompute one of `keyCount` evicted keys. */
export function isLoop(accesses: number, recomputations: number, keyCount: number): boolean {
  return (
    recomputations >=
    Math.max(MIN_RECOMPUTATIONS, accesses * LOOP_RATIO, keyCount * MIN_RECOMPUTATIONS_PER_KEY)
  );
}

class ThrashingDetector implements CacheDetector<ThrashingEvidence> {
  readonly #evictedKeys = new Map<KeyId, EvictedKey>();
  /** The maximum weight of each key, in a cache with weights. */
  readonly #weights = new Map<KeyId, number>();
  #recomputations = 0;
  #recomputationsWithinCall = 0;
  #recomputedKeyCount = 0;
  #wastedTime = Number.NaN;
  /** The depth of the outermost running recomputation, whose duration includes the nested ones. */
  #timedDepth = -1;

  /** The library hides its evictions, so a miss of a key that it stored earlier is taken as one. */
  readonly #infersEvictions: boolean;
  readonly #isSelector: boolean;
  #lastKey: KeyId | undefined;
  #remainingRereads = 0;
  /** A selector's hits directly after the miss of their key. A cache of any size has them. */
  #rereads = 0;

  constructor({ order, ttl, isSelector = false }: CacheDescriptor) {
    this.#infersEvictions = order === 'unknown' && ttl === undefined;
    this.#isSelector = isSelector;
  }

  get keyCount(): number {
    return this.#evictedKeys.size + this.#weights.size;
  }

  onEntryChange({ code, key, value, fields }: CacheEvent, index: number): void {
    // Some memoizers take a stored undefined for a missing entry, which is `falsy-result`.
    const mayBeIgnored = value === 'undefined' && !this.#isSelector;
    const isInferred = this.#infersEvictions && (code & Code.KIND_BITS) === Code.PUT && !mayBeIgnored;
    const kind = isInferred ? Code.EVICTION : code & Code.KIND_BITS;
    if (key === undefined || !(Code.isRemoval(kind) || fields?.weight)) return;
    const identity = getKeyIdentity(key);
    if (Code.isRemoval(kind)) {
      // After a delete or an expiry, the next miss is not caused by an eviction.
      const evicted = this.#evictedKeys.get(identity);
      if (evicted) evicted.evictionIndex = kind === Code.EVICTION ? index : -1;
      else if (kind === Code.EVICTION)
        this.#evictedKeys.set(identity, { key, count: 0, event: index, evictionIndex: index });
    }
    if (fields?.weight)
      this.#weights.set(identity, Math.max(fields.weight, this.#weights.get(identity) ?? 0));
  }

  onAccess({ key, index, isHit, depth, outerCallIndex }: Access): void {
    const isSameKey = key === this.#lastKey;
    this.#lastKey = key;
    if (isHit && isSameKey && this.#remainingRereads > 0) this.#rereads++;
    this.#remainingRereads = isHit
      ? isSameKey
        ? this.#remainingRereads - 1
        : 0
      : this.#isSelector
        ? MAX_REREADS
        : 0;
    // With no other key between, the library had no reason to evict.
    if (isHit || (isSameKey && this.#infersEvictions)) return;
    if (depth <= this.#timedDepth) this.#timedDepth = -1;
    const evicted = this.#evictedKeys.size === 0 ? undefined : this.#evictedKeys.get(getKeyIdentity(key));
    if (evicted === undefined || evicted.evictionIndex < 0) return;
    if (evicted.evictionIndex > outerCallIndex) this.#recomputationsWithinCall++;
    if (evicted.count++ === 0) this.#recomputedKeyCount++;
    evicted.evictionIndex = -1;
    evicted.event = index;
    this.#recomputations++;
    if (this.#timedDepth < 0) this.#timedDepth = depth;
  }

  onCallEnd({ code, depth, amount: duration }: CacheEvent): void {
    // An async call is timed only until it returns its promise, which is not its cost.
    const isTimed = duration >= 0 && (code & Code.PENDING) === 0;
    if (depth === this.#timedDepth && isTimed) this.#wastedTime = (this.#wastedTime || 0) + duration;
    if (depth <= this.#timedDepth) this.#timedDepth = -1;
  }

  getEvidence({ hits, misses, head }: CacheStats): ThrashingEvidence | undefined {
    const recomputations = this.#recomputations;
    const withinCall = this.#recomputationsWithinCall;
    const accesses = hits + misses;
    const isRecursion = withinCall >= (misses - withinCall) * RECURSION_RATIO;
    if (recomputations < MIN_RECOMPUTATIONS) return undefined;
    const rereads = this.#recomputedKeyCount < MIN_ROW_COUNT ? 0 : this.#rereads;
    if (!isRecursion && !isLoop(accesses - rereads, recomputations, this.#recomputedKeyCount))
      return undefined;
    let neverEvictedCount = 0;
    let totalWeight = this.#weights.values().reduce((sum, weight) => sum + weight, 0);
    for (const [slot, key] of head.keys.entries()) {
      if (key === undefined) continue;
      if (!this.#evictedKeys.has(getKeyIdentity(key))) neverEvictedCount++;
      if (!this.#weights.has(getKeyIdentity(key))) totalWeight += head.weights?.[slot] ?? 0;
    }
    return {
      type: 'thrashing',
      accesses,
      misses,
      recomputations,
      keyCount: this.#recomputedKeyCount,
      wastedTime: this.#wastedTime,
      maxSize: head.maxSize,
      workingSetSize: this.#evictedKeys.size + neverEvictedCount - head.pinned.length,
      ...(totalWeight > 0 && { workingSetWeight: Math.ceil(totalWeight) }),
      examples: selectTopExamples(this.#evictedKeys.values()),
      // The application may have deleted the entries.
      ...(this.#infersEvictions && !this.#isSelector && { suspected: true }),
    };
  }
}

/** Whether the working set is heavier than `maxWeight`, so that a larger size alone would not help. */
export function exceedsMaxWeight(
  { workingSetWeight = 0 }: ThrashingEvidence,
  { maxWeight = Infinity }: CacheDescriptor,
): boolean {
  return workingSetWeight > maxWeight;
}

function getAdvice(evidence: ThrashingEvidence, meta: CacheDescriptor): Advice {
  const { maxSize, workingSetSize, workingSetWeight = 0 } = evidence;
  if (meta.isSelector) {
    return {
      fix: `The selector keeps too few results for the callers that share it; lruMemoize, the default before reselect 5, keeps one. Create a selector for each row, or keep all ${formatCount(workingSetSize)}:`,
      code: `createSelector(inputs, resultFunction, { memoizeOptions: { maxSize: ${workingSetSize} } })`,
    };
  }
  const limits: { name: string; option: string; from: number; to: number }[] = [];
  if (exceedsMaxWeight(evidence, meta))
    limits.push({
      name: 'weight limit',
      option: 'maxWeight',
      from: meta.maxWeight ?? Infinity,
      to: workingSetWeight,
    });
  if (limits.length === 0 || workingSetSize > maxSize)
    limits.push({ name: 'size', option: 'maxSize', from: maxSize, to: workingSetSize });
  const increases = limits.map(
    ({ name, from, to }) =>
      `the ${name}${Number.isFinite(from) ? ` from ${formatWeight(from)}` : ''} to ${formatWeight(to)}`,
  );
  const change =
    meta.library === 'memoize-one'
      ? `memoize-one keeps only the last call. Use a memoizer with a size of ${formatCount(workingSetSize)}`
      : `Raise ${increases.join(' and ')}`;
  return {
    fix: `${change}, which holds the whole working set. Sizing shows whether a smaller limit is enough.`,
    code: formatOptionsCode(meta, limits.map(({ option, to }) => `${option}: ${to}`).join(', ')),
  };
}

export const thrashing: FindingDefinition<ThrashingEvidence> = {
  kind: 'thrashing',
  scope: 'sample',
  createDetector: (meta) => new ThrashingDetector(meta),
  supersedes: ['growth', 'stampede'],
  describe(evidence, meta) {
    const { recomputations, misses, keyCount, wastedTime } = evidence;
    const cost = Number.isNaN(wastedTime)
      ? "This cache's computations are not timed."
      : `That wasted ${wastedTime > 0 ? formatDuration(wastedTime) : 'less than a clock tick'}.`;
    return {
      title: 'Cache thrashing: the same keys are evicted and recomputed',
      evidence: `${formatCount(recomputations)} of ${formatCount(misses)} misses recomputed one of ${formatPlural(keyCount, 'key')} that had been evicted. ${cost}`,
      ...getAdvice(evidence, meta),
    };
  },
};
