/** Returns a page's source: `window.cache`, with maxSize 3, in which each of `keys` maps to `key * 10`. */
export function createCacheSource(name: string, keys: number[] = []): string {
  return `
    import 'lru-lens/devtools';
    import { LruCache } from 'lru-lens';
    const cache = (globalThis.cache = new LruCache({ name: '${name}', maxSize: 3 }));
    for (const key of [${keys}]) cache.set(key, key * 10);
  `;
}
