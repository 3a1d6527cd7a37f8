// The list that tiny-lru has, and toad-cache took from it: items linked from `first`, the oldest, to `last`.

import type { FullEntry } from '../cache-tracker.js';
import { hasOwnFields, type ListLayout } from './list-layout.js';

interface Item {
  key: unknown;
  value: unknown;
  expiry: number;
  prev: Item | null;
  next: Item | null;
}

interface ItemList {
  first: Item | null;
  last: Item | null;
  items: Map<unknown, Item> | Record<PropertyKey, Item | undefined>;
  size: number;
  max: number;
  ttl: number;
  set(key: unknown, value: unknown): unknown;
}

export function isItemList(candidate: object): candidate is ItemList {
  return hasOwnFields(candidate, {
    first: 'object',
    last: 'object',
    items: 'object',
    max: 'number',
    ttl: 'number',
  });
}

export function createItemListLayout(cache: ItemList): Omit<ListLayout, 'roles'> {
  const findItem = (key: unknown): Item | undefined =>
    cache.items instanceof Map ? cache.items.get(key) : cache.items[key as PropertyKey];

  function linkItems(older: Item | null, newer: Item | null): void {
    if (older) older.next = newer;
    else cache.first = newer;
    if (newer) newer.prev = older;
    else cache.last = older;
  }

  return {
    stringifiesKeys: !(cache.items instanceof Map),
    metadata: { ttl: cache.ttl || undefined },
    size: () => cache.size,
    maxSize: () => cache.max || Infinity,
    read(key): FullEntry | undefined {
      const item = findItem(key);
      return item && { key: item.key, value: item.value, expiresAt: item.expiry };
    },
    *keys(): Iterable<unknown> {
      for (let item = cache.last; item; item = item.prev) yield item.key;
    },
    replace(key, value): void {
      (findItem(key) as Item).value = value;
    },
    moveEntry(key, older): void {
      const item = findItem(key) as Item;
      const behind = older ? (findItem(older.key) as Item) : null;
      linkItems(item.prev, item.next);
      linkItems(item, behind ? behind.next : cache.first);
      linkItems(behind, item);
    },
    restoreEntry({ key, value, expiresAt }): void {
      cache.set(key, value);
      (findItem(key) as Item).expiry = expiresAt;
    },
  };
}
