import type { CacheLibrary } from '../../built-in.js';
import type { FullEntry } from '../../cache-tracker.js';
import { createListAdapter } from '../list-adapter.js';
import { hasOwnFields, type ListLayout } from '../list-layout.js';

/** Its list is in a closure, so only its methods reach it. */
interface LruMin {
  readonly size: number;
  readonly max: number;
  has(key: unknown): boolean;
  peek(key: unknown): unknown;
  get(key: unknown): unknown;
  keys(): Iterable<unknown>;
  resize(max: number): void;
}

const METHODS = ['get', 'set', 'has', 'peek', 'keys', 'delete', 'evict', 'clear', 'resize'];

function isLruMin(candidate: object): candidate is LruMin {
  return (
    METHODS.every((name) => hasOwnFields(candidate, { [name]: 'function' })) &&
    ['max', 'size', 'available'].every((name) => Object.getOwnPropertyDescriptor(candidate, name)?.get)
  );
}

function describeLayout(cache: object): ListLayout | undefined {
  if (!isLruMin(cache)) return undefined;
  const { has, peek, get, keys, resize } = cache;
  return {
    roles: {
      get: 'get',
      has: 'has',
      set: 'set',
      delete: 'delete',
      clear: 'clear',
      evict: 'other',
      resize: 'other',
    },
    isUnbound: true,
    size: () => cache.size,
    maxSize: () => cache.max,
    read: (key): FullEntry | undefined => (has(key) ? { key, value: peek(key) } : undefined),
    keys,
    reorderEntries(oldestFirst): void {
      for (const key of oldestFirst) get(key);
    },
    resize,
  };
}

export const lruMin: CacheLibrary = {
  name: 'lru.min',
  imports: { 'lru.min': ['createLRU'] },
  testedMajors: { 'lru.min': ['1'] },
  ...createListAdapter(describeLayout),
};
