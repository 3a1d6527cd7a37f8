import type { CacheMetadata } from './events.js';

/**
 * Returns the metadata that a cache may reveal only at run time. It was true from the start, so an
 * update applies to the cache's whole history.
 */
export function getLearnedMetadata({
  policy,
  order,
  links,
  generationSize,
  graph,
  causes,
}: CacheMetadata): Partial<CacheMetadata> {
  return { policy, order, links, generationSize, graph, causes };
}
