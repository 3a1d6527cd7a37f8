// An unbounded cache gains entries that are rarely read again.

import { CLEAR, KIND_BITS, RESIZE } from '../../../protocol/event-codes.js';
import type { CacheEvent, CacheMetadata } from '../../../protocol/events.js';
import { formatCount, formatPercent } from '../../formatting/quantities.js';
import type { FindingDefinition } from '../definition.js';
import { getCacheOrigin } from '../detection/cache-origin.js';
import type { Access, CacheDetector, CacheStats, Evidence } from '../detection/detector.js';
import { formatOptionsCode } from '../message.js';

export interface GrowthEvidence extends Evidence {
  type: 'growth';
  size: number;
  /** Among the recent accesses. */
  hits: number;
  misses: number;
}

const MIN_SIZE = 1000;
const MAX_HIT_RATE = 0.1;

/** Whether an unbounded cache of `size` entries has too few hits to justify its memory. */
export function isGrowth(size: number, hits: number, misses: number): boolean {
  return size >= MIN_SIZE && misses >= MIN_SIZE && hits < (hits + misses) * MAX_HIT_RATE;
}

const EMPTY_WINDOW = { hits: 0, misses: 0, outerMisses: 0 };

/** Counts the recent accesses in two consecutive windows, which lengthen as the cache grows. */
class GrowthDetector implements CacheDetector<GrowthEvidence> {
  readonly #metadata: CacheMetadata;
  #previousWindow = EMPTY_WINDOW;
  #currentWindow = { ...EMPTY_WINDOW };
  #totalMisses = 0;

  constructor(metadata: CacheMetadata) {
    this.#metadata = metadata;
  }

  onAccess({ isHit, isOuter }: Access): void {
    const window = this.#currentWindow;
    if (isHit) {
      window.hits++;
      return;
    }
    this.#totalMisses++;
    window.misses++;
    if (isOuter) window.outerMisses++;
    if (window.misses < Math.max(MIN_SIZE, this.#totalMisses / 2)) return;
    this.#previousWindow = window;
    this.#currentWindow = { ...EMPTY_WINDOW };
  }

  onCacheChange({ code }: CacheEvent): void {
    const kind = code & KIND_BITS;
    if (kind !== CLEAR && kind !== RESIZE) return;
    this.#previousWindow = EMPTY_WINDOW;
    this.#currentWindow = { ...EMPTY_WINDOW };
    this.#totalMisses = 0;
  }

  getEvidence({ head: { size, maxSize, evictions } }: CacheStats): GrowthEvidence | undefined {
    const { keyMode, library, order } = this.#metadata;
    // With an unknown order, `size` counts the keys seen and not the library's entries.
    if (order === 'unknown') return undefined;
    // Weak entries are garbage collected, and lru-cache requires some limit, which need not be a count.
    if (Number.isFinite(maxSize) || evictions > 0 || keyMode === 'weak' || library === 'lru-cache')
      return undefined;
    const [hits, misses, outerMisses] = (['hits', 'misses', 'outerMisses'] as const).map(
      (field) => this.#previousWindow[field] + this.#currentWindow[field],
    );
    // A cache that retains few of its misses is bounded by expiry or by explicit deletes.
    const retainsMisses = size >= this.#totalMisses / 2;
    // One deep recursion fills a cache once. Growth takes many outer calls that each add entries.
    const isGrowing = retainsMisses && outerMisses >= MIN_SIZE / 10;
    return isGrowing && isGrowth(size, hits, misses) ? { type: 'growth', size, hits, misses } : undefined;
  }
}

export const growth: FindingDefinition<GrowthEvidence> = {
  kind: 'growth',
  scope: 'cache',
  createDetector: (meta) => new GrowthDetector(meta),
  describe({ size, hits, misses }, meta) {
    const limit = getCacheOrigin(meta) === 'lru-lens' ? 'set maxSize' : 'use a cache with a size limit';
    return {
      title: 'Possible memory leak: an unbounded cache keeps growing, with few hits',
      evidence: `It holds ${formatCount(size)} entries and evicts none. ${formatPercent(hits / (hits + misses))} of its last ${formatCount(hits + misses)} accesses hit.`,
      fix: `Remove from the key whatever differs on each call, such as a timestamp; or stop caching this; or ${limit}.`,
      code: formatOptionsCode(meta, 'maxSize: 128'),
    };
  },
};
