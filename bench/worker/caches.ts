import { createLRU } from 'lru.min';
import { LRUCache } from 'lru-cache';
import { LruCache } from 'lru-lens';
import { LRUCache as MnemonistCache, LRUMap as MnemonistMap } from 'mnemonist';
import { lru } from 'tiny-lru';
import type { Key } from './keys.js';

export interface AnyCache {
  get(key: Key): number | undefined;
  set(key: Key, value: number): unknown;
}

/** Each peer with its fastest settings: a count limit and nothing else. mnemonist has two variants. */
export const CACHES: Record<string, (max: number) => AnyCache> = {
  'lru-lens': (maxSize) => new LruCache<Key, number>({ name: 'bench', maxSize }),
  'lru-cache': (max) => new LRUCache<Key, number>({ max }),
  'mnemonist LRUCache': (max) => new MnemonistCache<string, number>(max) as AnyCache,
  'mnemonist LRUMap': (max) => new MnemonistMap<Key, number>(max),
  'tiny-lru': (max) => lru<number>(max) as AnyCache,
  'lru.min': (max) => createLRU<Key, number>({ max }),
};
