// quick-lru has no list but two generations, each a Map. A lookup moves an entry from the old one to the recent
// one, and when that is full the old one is evicted whole. Its order is that of its `entriesDescending`.

import type { CacheLibrary } from '../../built-in.js';
import type { FullEntry } from '../../cache-tracker.js';
import { createListAdapter } from '../list-adapter.js';
import { hasOriginalMethods, hasOwnFields, type ListLayout } from '../list-layout.js';

type Generation = Map<unknown, { value: unknown; expiry?: number }>;

interface QuickLru {
  readonly maxSize: number;
  readonly maxAge?: number;
  /** Up to version 6. */
  cache?: Generation;
  oldCache?: Generation;
  readonly __oldCache?: Generation;
  has(key: unknown): boolean;
  set(key: unknown, value: unknown, options?: { maxAge: number }): unknown;
}

const ABSENT = Symbol('absent');

/**
 * From version 7 the recent generation is private, and the methods that read it delete what has expired. But `has`
 * consults that Map first, with its `has` in version 7 and its `get` in version 8. So both are replaced for the length
 * of one call, in which no application code runs, to learn their receiver.
 */
function findRecent(cache: QuickLru, has: QuickLru['has']): Generation | undefined {
  const originals = { has: Map.prototype.has, get: Map.prototype.get };
  let getRecentGeneration: Generation | undefined;
  function captureReceiver(this: Generation): undefined {
    getRecentGeneration ??= this;
  }
  try {
    if (Object.keys(originals).every((name) => Reflect.set(Map.prototype, name, captureReceiver)))
      has.call(cache, ABSENT);
  } finally {
    for (const [name, method] of Object.entries(originals)) Reflect.set(Map.prototype, name, method);
  }
  return getRecentGeneration;
}

function createLayout(cache: QuickLru): ListLayout | undefined {
  // The prototype's, since the instance's may be a patch that uses a Map.
  const { has } = Object.getPrototypeOf(cache) as QuickLru;
  // Before version 8 these are inherited from Map, and do not reach the entries.
  const hasUpserts =
    Reflect.get(cache, 'getOrInsert') !== Reflect.get(Map.prototype, 'getOrInsert') && 'getOrInsert' in cache;
  const getOldGeneration = (): Generation => (cache.oldCache ?? cache.__oldCache) as Generation;
  // The two are replaced together.
  let known = { old: getOldGeneration(), recent: cache.cache ?? findRecent(cache, has) };
  if (!(known.old instanceof Map) || known.recent === undefined) return undefined;
  function getRecentGeneration(): Generation {
    if (known.old !== getOldGeneration())
      known = { old: getOldGeneration(), recent: cache.cache ?? findRecent(cache, has) };
    return known.recent as Generation;
  }
  const findItem = (key: unknown): ReturnType<Generation['get']> =>
    getRecentGeneration().get(key) ?? getOldGeneration().get(key);
  const listOldOnlyKeys = (): unknown[] =>
    [...getOldGeneration().keys()].filter((key) => !getRecentGeneration().has(key));

  return {
    roles: {
      get: 'get',
      has: 'has',
      set: 'set',
      delete: 'delete',
      clear: 'clear',
      evict: 'other',
      resize: 'other',
      ...(hasUpserts && { getOrInsert: 'upsert', getOrInsertComputed: 'upsert' }),
    },
    evictsThroughDelete: true,
    metadata: {
      policy: 'two-generation',
      generationSize: Math.ceil(cache.maxSize),
      ttl: Number.isFinite(cache.maxAge) ? cache.maxAge : undefined,
      lacks: {
        resize: 'quick-lru holds up to twice its maxSize, so the panel cannot give it an exact capacity.',
      },
    },
    maxSize: () => Math.ceil(cache.maxSize) * 2 - 1,
    read(key): FullEntry | undefined {
      const item = findItem(key);
      return item && { key, value: item.value, expiresAt: item.expiry || undefined };
    },
    keys: () => [...listOldOnlyKeys(), ...getRecentGeneration().keys()].reverse(),
    movesToFront: (key) => !getRecentGeneration().has(key),
    replace(key, value): void {
      Object.assign(findItem(key) ?? {}, { value });
    },
    // Each generation keeps its size, which the library counts for itself.
    reorderEntries(keys): void {
      const items = keys.map(findItem);
      const firstRecent = keys.length - getRecentGeneration().size;
      for (const generation of [getOldGeneration(), getRecentGeneration()]) generation.clear();
      items.forEach((item, index) => {
        if (item) (index < firstRecent ? getOldGeneration() : getRecentGeneration()).set(keys[index], item);
      });
    },
    // `set` might fill the recent generation, and so evict the old one.
    restoreEntry({ key, value, expiresAt }): void {
      if (getOldGeneration().size < cache.maxSize)
        getOldGeneration().set(key, { value, expiry: expiresAt || undefined });
      else cache.set(key, value, { maxAge: expiresAt ? expiresAt - Date.now() : Infinity });
    },
  };
}

function describeLayout(cache: object): ListLayout | undefined {
  const isKnown =
    hasOriginalMethods(cache, ['peek', 'resize', 'entriesAscending', 'entriesDescending']) &&
    (hasOriginalMethods(cache, ['__oldCache']) ||
      hasOwnFields(cache, { cache: 'object', oldCache: 'object' })) &&
    hasOriginalMethods(cache, ['get', 'has', 'set', 'delete', 'clear'], cache instanceof Map ? 2 : 1);
  return isKnown ? createLayout(cache as QuickLru) : undefined;
}

export const quickLru: CacheLibrary = {
  name: 'quick-lru',
  imports: { 'quick-lru': ['default'] },
  testedMajors: { 'quick-lru': ['6', '7', '8'] },
  ...createListAdapter(describeLayout),
};
