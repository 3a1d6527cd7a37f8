import { isObject } from '../../cache/is-object.js';
import type { AdapterEntry } from '../adapter.js';
import type { BuiltInAdapter, FullAttachment } from '../built-in.js';
import type { CacheTracker } from '../cache-tracker.js';
import { CACHE_LIBRARIES } from './libraries/index.js';
import { lodashMapCache } from './libraries/lodash.js';

export function getCacheProperty(memoized: object): unknown {
  return Object.getOwnPropertyDescriptor(memoized, 'cache')?.value;
}

export function findCacheAdapter(cache: unknown): BuiltInAdapter | undefined {
  if (!isObject(cache)) return undefined;
  return CACHE_LIBRARIES.find((library) => library.accepts(cache));
}

/** Follows the function's `cache` property, which applications replace to empty it or to bound it. */
function attachFunction(memoized: { cache: unknown }, tracker: CacheTracker): FullAttachment {
  const property = Object.getOwnPropertyDescriptor(memoized, 'cache');
  let { cache } = memoized;
  let inner = (findCacheAdapter(cache) as BuiltInAdapter).attach(cache as never, tracker);

  function replaceCache(next: unknown): void {
    // lodash assigns the same cache again after every miss.
    if (next === cache) return;
    cache = next;
    const adapter = Object.isExtensible(next) ? findCacheAdapter(next) : undefined;
    if (adapter === undefined) {
      tracker.abandon();
      return;
    }
    const { maxSize } = inner;
    inner.detach();
    inner = adapter.attach(next as never, tracker);
    tracker.clear();
    if (inner.maxSize !== maxSize) tracker.resize(inner.maxSize ?? Infinity);
    tracker.resync();
  }

  Object.defineProperty(memoized, 'cache', { get: (): unknown => cache, set: replaceCache });
  return {
    order: inner.order,
    maxSize: inner.maxSize,
    metadata: inner.metadata,
    resize: inner.resize && ((size): void => inner.resize?.(size)),
    entries: (): Iterable<AdapterEntry> => inner.entries(),
    size: (): number => inner.size(),
    set: (key, value, expiresAt): void => inner.set?.(key, value, expiresAt),
    delete: (key): void => inner.delete?.(key),
    clear: (): void => inner.clear?.(),
    promote: inner.promote && ((key): void => inner.promote?.(key)),
    get restoreEntry(): FullAttachment['restoreEntry'] {
      return inner.restoreEntry;
    },
    get moveEntry(): FullAttachment['moveEntry'] {
      return inner.moveEntry;
    },
    get reorderEntries(): FullAttachment['reorderEntries'] {
      return inner.reorderEntries;
    },
    detach(): void {
      inner.detach();
      Reflect.defineProperty(memoized, 'cache', { ...property, value: cache });
    },
  };
}

/** For a function that keeps its table as `cache` and reads it from there, as lodash's does. */
export const cachePropertyAdapter: BuiltInAdapter = {
  name: lodashMapCache.name,
  accepts: (candidate: object): boolean =>
    typeof candidate === 'function' && findCacheAdapter(getCacheProperty(candidate)) !== undefined,
  attach: attachFunction,
};
