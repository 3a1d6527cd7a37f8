import { type CacheMetadata, formatKeyLabel, type KeyId } from '../../../../runtime/protocol/index.js';
import { type FilterQuery, getTextFilter } from './text-filter.js';

export type KeyMatcher = (cache: Pick<CacheMetadata, 'name' | 'kind'>, key: KeyId) => boolean;

/** Returns whether the label of `key` matches the filter. */
export function createKeyMatcher(query: FilterQuery): KeyMatcher {
  const filter = getTextFilter(query);
  if (filter.text === '') return () => true;
  if (filter.isPattern) return (cache, key) => filter.test(formatKeyLabel(cache, key));
  // Building a label costs several times more than a search. Text without a call's punctuation can only be
  // in the name or in one argument, and so in the id itself, which rules most keys out.
  const isWithinOnePart = !/[(), ]/.test(filter.text);
  let name = '';
  let isInName = false;
  return (cache, key) => {
    if (cache.name !== name) {
      name = cache.name;
      isInName = filter.test(name);
    }
    if (isInName && cache.kind === 'function') return true;
    return (!isWithinOnePart || filter.test(String(key))) && filter.test(formatKeyLabel(cache, key));
  };
}
