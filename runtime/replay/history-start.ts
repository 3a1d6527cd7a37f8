import { CREATED, PINNED } from '../protocol/event-codes.js';
import type { CacheInfo, Snapshot } from '../protocol/events.js';
import type { CacheState } from './cache-state.js';

/**
 * Whether a cache first seen in `state` has no relevant earlier history: it does not exist yet, or is as when
 * created or cleared. Only then is a key's first miss its first use since.
 */
export function isFreshState(state: CacheState | undefined): boolean {
  if (state === undefined || state.status === 'absent') return true;
  return state.status === 'known' && state.size === 0 && hasNoCounts(state);
}

/** Like `isFreshState`, for a cache that enters the history through a SNAPSHOT event. */
export function isFreshSnapshot(code: number, snapshot: Snapshot): boolean {
  if (code & CREATED) return true;
  // An observed cache starts with zero counts regardless of earlier use, so check its entries too.
  return hasNoCounts(snapshot) && snapshot.entries.every((entry) => entry.flags & PINNED);
}

function hasNoCounts({ hits, misses, evictions }: Omit<CacheInfo, 'size'>): boolean {
  return hits === 0 && misses === 0 && evictions === 0;
}
