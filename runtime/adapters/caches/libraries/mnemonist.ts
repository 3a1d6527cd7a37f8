import type { CacheLibrary } from '../../built-in.js';
import type { FullEntry } from '../../cache-tracker.js';
import { createListAdapter } from '../list-adapter.js';
import { hasOriginalMethods, hasOwnFields, type ListLayout } from '../list-layout.js';

/** LRUCache, LRUMap and their WithDelete kinds. `forward` leads from `head`, the newest, to `tail`. */
interface PointerList {
  items: Map<unknown, number> | Record<PropertyKey, unknown>;
  K: unknown[];
  V: unknown[];
  forward: number[];
  backward: number[];
  head: number;
  tail: number;
  size: number;
  capacity: number;
}

function isPointerList(candidate: object): candidate is PointerList {
  return (
    hasOwnFields(candidate, {
      items: 'object',
      K: 'object',
      V: 'object',
      forward: 'object',
      backward: 'object',
    }) &&
    hasOwnFields(candidate, { head: 'number', tail: 'number', capacity: 'number' }) &&
    hasOriginalMethods(candidate, ['get', 'has', 'set', 'setpop', 'clear', 'splayOnTop']) &&
    (!('delete' in candidate) || hasOriginalMethods(candidate, ['delete', 'remove']))
  );
}

function createLayout(cache: PointerList): ListLayout {
  const { forward, backward } = cache;
  function findPointer(key: unknown): number | undefined {
    const pointer = cache.items instanceof Map ? cache.items.get(key) : cache.items[key as PropertyKey];
    // LRUCache's table inherits `constructor` and the like.
    return typeof pointer === 'number' ? pointer : undefined;
  }

  function linkPointers(newer: number | undefined, older: number | undefined): void {
    if (newer === undefined) cache.head = older as number;
    else if (older === undefined) cache.tail = newer;
    else [forward[newer], backward[older]] = [older, newer];
  }
  const getNewerPointer = (pointer: number): number | undefined =>
    pointer === cache.head ? undefined : backward[pointer];

  const withoutDelete = 'This class of mnemonist cannot delete. Its WithDelete kind can.';
  return {
    roles: {
      get: 'get',
      has: 'has',
      set: 'set',
      setpop: 'set',
      delete: 'delete',
      remove: 'delete',
      clear: 'clear',
    },
    stringifiesKeys: !(cache.items instanceof Map),
    metadata: { lacks: 'delete' in cache ? {} : { delete: withoutDelete } },
    size: () => cache.size,
    maxSize: () => cache.capacity,
    read(key): FullEntry | undefined {
      const pointer = findPointer(key);
      return pointer === undefined ? undefined : { key: cache.K[pointer], value: cache.V[pointer] };
    },
    *keys(): Iterable<unknown> {
      for (let left = cache.size, pointer = cache.head; left > 0; left--, pointer = forward[pointer])
        yield cache.K[pointer];
    },
    replace(key, value): void {
      cache.V[findPointer(key) as number] = value;
    },
    moveEntry(key, older): void {
      const pointer = findPointer(key) as number;
      const behind = older && findPointer(older.key);
      linkPointers(getNewerPointer(pointer), pointer === cache.tail ? undefined : forward[pointer]);
      linkPointers(behind === undefined ? cache.tail : getNewerPointer(behind), pointer);
      linkPointers(pointer, behind);
    },
  };
}

function describeLayout(cache: object): ListLayout | undefined {
  return isPointerList(cache) ? createLayout(cache) : undefined;
}

export const mnemonist: CacheLibrary = {
  name: 'mnemonist',
  imports: {
    mnemonist: ['LRUCache', 'LRUMap', 'LRUCacheWithDelete', 'LRUMapWithDelete'],
    'mnemonist/lru-cache': ['default'],
    'mnemonist/lru-cache-with-delete': ['default'],
    'mnemonist/lru-map': ['default'],
    'mnemonist/lru-map-with-delete': ['default'],
  },
  testedMajors: { mnemonist: ['0.40'] },
  ...createListAdapter(describeLayout),
};
