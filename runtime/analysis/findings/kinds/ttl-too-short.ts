// Entries expire without a hit, and are then requested again. It is only suspected, since the data may need to be
// that fresh.

import * as Code from '../../../protocol/event-codes.js';
import type { CacheDescriptor, CacheEvent } from '../../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../../protocol/key-id.js';
import { formatCount, formatDuration } from '../../formatting/quantities.js';
import type { FindingDefinition } from '../definition.js';
import { getCacheOrigin } from '../detection/cache-origin.js';
import type { Access, CacheDetector, CacheStats, Evidence } from '../detection/detector.js';
import { RepeatCounter, type RepeatSummary } from '../detection/examples.js';
import { formatOptionsCode } from '../message.js';

export interface TtlTooShortEvidence extends Evidence, RepeatSummary {
  type: 'ttl-too-short';
  accesses: number;
  /** In milliseconds, as are the next two. Undefined for hand-written code, whose ttl is unknown. */
  ttl: number | undefined;
  /** The median age that the expired entries had at their next use. */
  medianAge: number;
  suggestedTtl: number;
  /** The fraction of those entries that `suggestedTtl` would have kept until then. */
  keptRatio: number;
}

const MIN_REPEATS = 8;
/** The fraction of the accesses that must miss an entry that expired unused. */
const MIN_REPEAT_RATIO = 0.5;
const MAX_KEYS = 16_384;
const MAX_AGES = 512;
const SUGGESTED_QUANTILE = 0.9;
/** Event times and expiry times come from different clocks. */
const MAX_CLOCK_DRIFT_MS = 100;

/** An entry that has had no hit since its put. */
interface UnusedEntry {
  putTime: number;
  /** Epoch milliseconds, or Infinity if unknown. */
  expiresAt: number;
  isExpired: boolean;
}

/** Returns the smallest of 1, 2, 5, 10, 20, 50 and so on that exceeds `milliseconds`. */
function roundUpDuration(milliseconds: number): number {
  const magnitude = 10 ** Math.floor(Math.log10(Math.max(1, milliseconds)));
  return [1, 2, 5].map((digit) => digit * magnitude).find((value) => value > milliseconds) ?? magnitude * 10;
}

class ShortTtlDetector implements CacheDetector<TtlTooShortEvidence> {
  readonly #meta: CacheDescriptor;
  /** A hand-written class reports no expiry times, only the expiries that its lookups make. */
  readonly #isClass: boolean;
  readonly #unusedEntries = new Map<KeyId, UnusedEntry>();
  readonly #repeats = new RepeatCounter();
  /** A ring buffer of the ages of expired entries at their next use. */
  readonly #ages: number[] = [];
  #lastTtl: number | undefined;

  constructor(meta: CacheDescriptor) {
    this.#meta = meta;
    this.#isClass = getCacheOrigin(meta) === 'class';
  }

  get keyCount(): number {
    return this.#unusedEntries.size;
  }

  onEntryChange({ code, key, time, amount }: CacheEvent): void {
    const kind = code & Code.KIND_BITS;
    const { checksExpiry } = this.#meta;
    const isStore = (kind === Code.PUT && !(code & Code.REINSERTED)) || kind === Code.SETTLE;
    const canExpire = isStore && (amount > 0 || checksExpiry || this.#isClass);
    if (!canExpire && this.#unusedEntries.size === 0) return;
    const identity = getKeyIdentity(key as KeyId);
    const entry = this.#unusedEntries.get(identity);
    if (kind === Code.SETTLE) {
      // A ttl that is a function of the result starts when the promise settles.
      if (amount > 0 && entry?.expiresAt !== amount) this.#addEntry(identity, time, amount);
    } else if (canExpire) this.#addEntry(identity, time, amount || Infinity);
    // Hand-written code deletes what has expired.
    else if (entry && (kind === Code.EXPIRY || (kind === Code.DELETE && checksExpiry)))
      entry.isExpired = true;
    else if (kind !== Code.MOVE) this.#unusedEntries.delete(identity);
  }

  onAccess({ key, index, isHit, time }: Access): void {
    if (this.#unusedEntries.size === 0) return;
    const identity = getKeyIdentity(key);
    const entry = this.#unusedEntries.get(identity);
    if (entry === undefined) return;
    this.#unusedEntries.delete(identity);
    // Some caches reject an expired entry without removing it.
    if (isHit || !(entry.isExpired || time >= entry.expiresAt || this.#meta.checksExpiry)) return;
    this.#ages[this.#repeats.count % MAX_AGES] = time - entry.putTime;
    this.#repeats.add(key, index);
    if (entry.expiresAt < Infinity) this.#lastTtl = Math.max(1, Math.round(entry.expiresAt - entry.putTime));
  }

  getEvidence({ hits, misses }: CacheStats): TtlTooShortEvidence | undefined {
    const accesses = hits + misses;
    if (this.#repeats.count < Math.max(MIN_REPEATS, accesses * MIN_REPEAT_RATIO)) return undefined;
    const ages = this.#ages.toSorted((a, b) => a - b);
    const suggestedTtl = roundUpDuration(ages[Math.floor(ages.length * SUGGESTED_QUANTILE)]);
    // An entry can override the cache's ttl. Otherwise that is more exact than the difference of two clocks.
    const { ttl = Number.NaN } = this.#meta;
    const isDefaultTtl = Math.abs(ttl - (this.#lastTtl ?? ttl)) <= MAX_CLOCK_DRIFT_MS;
    return {
      type: 'ttl-too-short',
      accesses,
      ttl: isDefaultTtl ? ttl : this.#lastTtl,
      medianAge: ages[ages.length >> 1],
      suggestedTtl,
      keptRatio: ages.filter((age) => age < suggestedTtl).length / ages.length,
      ...this.#repeats.summarize(),
      suspected: true,
    };
  }

  #addEntry(identity: KeyId, putTime: number, expiresAt: number): void {
    if (this.#unusedEntries.size >= MAX_KEYS) this.#unusedEntries.clear();
    this.#unusedEntries.set(identity, { putTime, expiresAt, isExpired: false });
  }
}

export const ttlTooShort: FindingDefinition<TtlTooShortEvidence> = {
  kind: 'ttl-too-short',
  scope: 'sample',
  createDetector: (meta) => new ShortTtlDetector(meta),
  supersedes: ['stampede', 'falsy-result', 'growth'],
  describe({ repeats, accesses, ttl, medianAge, suggestedTtl, keptRatio }, meta) {
    const noun = meta.kind === 'cache' ? 'lookups' : 'calls';
    const current = ttl === undefined ? 'The' : `The ttl is ${formatDuration(ttl)}, and the`;
    const kept = keptRatio === 1 ? 'all' : `${Math.floor(keptRatio * 100)}%`;
    return {
      title: 'TTL too short: entries expire before their next use',
      evidence: `${formatCount(repeats)} of ${formatCount(accesses)} ${noun} missed an entry that had expired without a hit. ${current} next use typically came after ${formatDuration(medianAge)}.`,
      fix: `If the data may be that old, raise the ttl to at least ${formatCount(suggestedTtl)} ms, which would have kept ${kept} of them until their next use. Check that it is not written in seconds.`,
      code: formatOptionsCode(meta, `ttl: ${suggestedTtl}`),
    };
  },
};
