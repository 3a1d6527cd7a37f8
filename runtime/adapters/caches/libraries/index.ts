import type { CacheLibrary } from '../../built-in.js';
import { lodashMapCache } from './lodash.js';
import { lruCache } from './lru-cache/index.js';
import { lruMin } from './lru-min.js';
import { map } from './map.js';
import { microMemoizeAdapter } from './micro-memoize/index.js';
import { mnemonist } from './mnemonist.js';
import { quickLru } from './quick-lru.js';
import { tinyLru } from './tiny-lru.js';
import { toadCache } from './toad-cache.js';

/** The registrations. Where two accept one object, the earlier is chosen. */
export const CACHE_LIBRARIES: readonly CacheLibrary[] = [
  map,
  lruCache,
  quickLru,
  tinyLru,
  lruMin,
  toadCache,
  mnemonist,
  lodashMapCache,
  microMemoizeAdapter,
];
