import type { CacheMetadata } from '../../../protocol/events.js';

/** What implements a cache, which determines the advice that applies. `table` is a hand-written memo table, and `class` a hand-written cache class or factory. */
export type CacheOrigin = 'lru-lens' | 'table' | 'class' | 'selector' | 'library';

export function getCacheOrigin({ kind, library, isSelector }: CacheMetadata): CacheOrigin {
  if (library === undefined) return 'lru-lens';
  if (library === 'hand-written') return kind === 'cache' ? 'class' : 'table';
  return isSelector ? 'selector' : 'library';
}
