import type { CacheMetadata, Policy } from '../../protocol/events.js';
import type { CacheState } from '../../replay/cache-state.js';

type PolicyEvidence = Pick<CacheState, 'maxSize' | 'evictions' | 'hasReinsertions'>;

/**
 * Returns the declared policy, or else the one that the cache's order and its latest state `head` imply. Undefined
 * if the order is unknown, if the cache is React's, or if it is a plain table that has evicted nothing.
 */
export function inferPolicy(
  { policy, order = 'recency', react }: CacheMetadata,
  head: PolicyEvidence,
): Policy | undefined {
  if (policy !== undefined) return policy;
  if (react) return undefined;
  if (order === 'recency') return 'lru';
  if (order !== 'insertion') return order === 'none' ? 'other' : undefined;
  // Code that deletes a key of a Map only to set it again keeps that Map in recency order.
  if (head.hasReinsertions) return 'lru';
  return head.evictions > 0 || Number.isFinite(head.maxSize) ? 'fifo' : undefined;
}

/** Whether the order of the cache's entries is its own list of recent uses. */
export function hasRecencyOrder(meta: CacheMetadata, head: PolicyEvidence): boolean {
  return inferPolicy(meta, head) === 'lru' && meta.order !== 'none' && meta.order !== 'unknown';
}
