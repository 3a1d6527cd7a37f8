import { LRUCache } from 'lru-cache';
import { memoize } from 'lru-lens';
import memoizee from 'memoizee';
import { memoize as microMemoize } from 'micro-memoize';
import type { Key } from './keys.js';

type Result = number | object;

export type Computation = (a: Key, b?: Key, c?: Key) => Result;

function memoizeWithLruCache(fn: Computation, max: number, arity: number): Computation {
  const cache = new LRUCache<Key, Result>({ max });
  const storeValue = (key: Key, value: Result): Result => {
    cache.set(key, value);
    return value;
  };
  if (arity === 1) return (a) => cache.get(a) ?? storeValue(a, fn(a));
  if (arity === 2) {
    return (a, b) => {
      const key = `${a},${b}`;
      return cache.get(key) ?? storeValue(key, fn(a, b));
    };
  }
  return (a, b, c) => {
    const key = `${a},${b},${c}`;
    return cache.get(key) ?? storeValue(key, fn(a, b, c));
  };
}

export const MEMOIZERS: Record<string, (fn: Computation, max: number, arity: number) => Computation> = {
  'lru-lens': (fn, maxSize) => memoize(fn, { name: 'bench', maxSize }),
  memoizee: (fn, max, length) => memoizee(fn, { max, length }),
  'memoizee primitive': (fn, max, length) => memoizee(fn, { max, length, primitive: true }),
  'micro-memoize': (fn, maxSize) => microMemoize(fn, { maxSize }),
  'lru-cache wrapper': memoizeWithLruCache,
  'lru-lens structural': (fn, maxSize) => memoize(fn, { name: 'bench', maxSize, key: 'structural' }),
  'JSON.stringify on lru-cache'(fn: Computation, max: number): Computation {
    const cache = new LRUCache<string, Result>({ max });
    return (query) => {
      const key = JSON.stringify(query);
      let result = cache.get(key);
      if (result === undefined) {
        result = fn(query);
        cache.set(key, result);
      }
      return result;
    };
  },
};
