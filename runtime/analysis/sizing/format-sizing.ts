// Sizing messages and formatters that the panel and the terminal share.
import { formatCount, formatPercent } from '../formatting/quantities.js';
import type { SizePrediction } from './size-model.js';
import type { SizingReport } from './sizing-report.js';
import type { Caveat } from './workload.js';

export const CAVEATS: Record<Caveat, string> = {
  gaps: 'Some events are missing from the history.',
  deletes: 'Entries were deleted, and at another size other entries might have been.',
  expiry: 'Entries expire, and when they do depends on the size.',
  'late-puts':
    'Other accesses came between a miss and its put. If the miss caused them, as in recursion, a hit would skip them.',
  'no-puts': 'Some misses were not followed by a put. They count as misses at every size.',
  refusals: 'cacheIf rejected some results, and at another size it might have rejected others.',
  'warm-start': 'The history starts with a warm cache, whose initial entries at another size are unknown.',
  async: 'Calls were made while a promise was pending. If they came after its await, a hit would skip them.',
  store: 'This cache is backed by a store, which can serve a miss.',
  'varying-calls': 'The same key did not always make the same sub-calls.',
  'unseen-calls': 'At some sizes, keys miss whose sub-calls were never recorded.',
  'partial-calls': 'Some calls began or ended outside the history.',
  'late-weights': 'The weight of a promise is known when it settles, and is assumed to apply from its put.',
  policy: 'This cache evicts by a rule that is not simulated exactly.',
  mismatch: 'At its current size, this cache does not behave as the simulation does.',
};

/** States the policy that the predictions assume. Empty for an LRU cache, which needs no explanation. */
export function describeSimulatedPolicy({
  policy,
  caveats,
  countsBothGenerations,
}: Pick<SizingReport, 'policy' | 'caveats' | 'countsBothGenerations'>): string {
  if (policy === 'lru') return caveats.includes('policy') ? 'The estimates are those of an LRU cache.' : '';
  const method = `Each size is simulated ${policy === 'fifo' ? 'as a FIFO cache' : 'with two generations'}, so a larger one can hit less.`;
  return countsBothGenerations
    ? `${method} A size counts both generations: set maxSize to half of it, rounded up.`
    : method;
}

/** Formats an entry count, or a weight, which may be fractional. */
export function formatCacheSize(size: number): string {
  return size >= 1000 ? formatCount(size) : size.toLocaleString('en-US', { maximumSignificantDigits: 5 });
}

export function computeHitRate({ hits, misses }: SizePrediction): number {
  return hits / (hits + misses);
}

/** `52.1%`; `≈52.1%` for an estimate; a dash for a simulation that did not finish. */
export function formatHitRate(row: SizePrediction): string {
  if (row.accuracy === 'unfinished') return '–';
  return `${row.accuracy === 'estimate' ? '≈' : ''}${formatPercent(computeHitRate(row), 1)}`;
}

export function formatMisses({ misses, accuracy }: SizePrediction): string {
  return `${{ exact: '', estimate: '≈', unfinished: '>' }[accuracy]}${formatCount(misses)}`;
}
