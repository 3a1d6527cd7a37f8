import type { CacheLibrary } from '../../built-in.js';
import { createItemListLayout, isItemList } from '../item-list.js';
import { createListAdapter } from '../list-adapter.js';
import { hasOriginalMethods, hasOwnFields, type ListLayout } from '../list-layout.js';

const METHODS = ['get', 'set', 'delete', 'clear', 'evict', 'getMany', 'deleteMany'];

function describeLayout(cache: object): ListLayout | undefined {
  // The class that keeps statistics overrides its parent's methods, and passes each key on as it is.
  const layers = hasOwnFields(cache, { hitStatistics: 'object' }) ? 2 : 1;
  if (!isItemList(cache) || !hasOriginalMethods(cache, METHODS, layers)) return undefined;
  return {
    ...createItemListLayout(cache),
    order: 'bumpLru' in cache ? 'recency' : 'insertion',
    roles: { get: 'get', set: 'set', delete: 'delete', clear: 'clear', evict: 'other' },
  };
}

const CLASSES = ['Lru', 'Fifo'].flatMap((policy) => [policy, `${policy}Map`, `${policy}Object`]);

export const toadCache: CacheLibrary = {
  name: 'toad-cache',
  imports: { 'toad-cache': [...CLASSES, 'LruHitStatistics', 'LruObjectHitStatistics'] },
  testedMajors: { 'toad-cache': ['3'] },
  ...createListAdapter(describeLayout),
};
