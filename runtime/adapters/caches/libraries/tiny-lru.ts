import type { CacheLibrary } from '../../built-in.js';
import { createItemListLayout, isItemList } from '../item-list.js';
import { createListAdapter } from '../list-adapter.js';
import { hasOriginalMethods, type ListLayout } from '../list-layout.js';

const METHODS = ['get', 'has', 'set', 'setWithEvicted', 'delete', 'clear', 'evict'];

function describeLayout(cache: object): ListLayout | undefined {
  // Before `moveToEnd`, a `get` went through `set`.
  if (!isItemList(cache) || !hasOriginalMethods(cache, [...METHODS, 'moveToEnd'])) return undefined;
  return {
    ...createItemListLayout(cache),
    roles: {
      get: 'get',
      has: 'has',
      set: 'set',
      setWithEvicted: 'set',
      delete: 'delete',
      clear: 'clear',
      evict: 'other',
      cleanup: 'sweep',
    },
  };
}

export const tinyLru: CacheLibrary = {
  name: 'tiny-lru',
  imports: { 'tiny-lru': ['default', 'lru', 'LRU'] },
  testedMajors: { 'tiny-lru': ['13'] },
  ...createListAdapter(describeLayout),
};
