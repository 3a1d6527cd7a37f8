import { isObject } from '../cache/is-object.js';
import { preserveRegExpStatics } from '../protocol/regexp-statics.js';
import type { BuiltInAdapter } from './built-in.js';
import { cachePropertyAdapter, findCacheAdapter, getCacheProperty } from './caches/cache-property.js';
import { CACHE_LIBRARIES } from './caches/libraries/index.js';
import { lodashMapCache } from './caches/libraries/lodash.js';
import { getSourceText } from './library.js';

export type ChosenAdapter = Omit<BuiltInAdapter, 'accepts'>;

/**
 * Whether `candidate` is a function whose `cache` nests a Map for each argument, as memoizerific's does. A lookup in
 * that table is no call. The pattern finds a descent such as `node = node.get(argument)`.
 */
export function hasNestedTables(candidate: object): boolean {
  if (!cachePropertyAdapter.accepts(candidate)) return false;
  const source = getSourceText(candidate);
  return (
    Object.hasOwn(candidate, 'wasMemoized') ||
    preserveRegExpStatics(() => /([\w$]+)\s*=\s*\1\.get\(/.test(source))
  );
}

/** Many functions have a `cache` property. Their source text shows whether they read it on each call. */
function chooseFunctionAdapter(memoized: object): ChosenAdapter {
  const table = getCacheProperty(memoized);
  const adapter = findCacheAdapter(table) as BuiltInAdapter;
  const source = getSourceText(memoized);
  const [assignsCache, readsCache] = preserveRegExpStatics(() => [
    /\.cache\s*=[^=]/.test(source),
    /\.cache\b/.test(source),
  ]);
  // lodash assigns `cache` after each miss.
  if (adapter === lodashMapCache || assignsCache) return cachePropertyAdapter;
  if (readsCache) return { ...cachePropertyAdapter, name: adapter.name };
  // It keeps using its first table, whatever is assigned to the property.
  return { name: adapter.name, attach: (_memoized, tracker) => adapter.attach(table as never, tracker) };
}

export function chooseAdapter(candidate: object): ChosenAdapter | undefined {
  return (
    findCacheAdapter(candidate) ??
    (cachePropertyAdapter.accepts(candidate) ? chooseFunctionAdapter(candidate) : undefined)
  );
}

/** @param isUnreachable It has a cache's methods, but no field that holds its entries. */
export function createUnsupportedError(existing: unknown, isUnreachable = false): TypeError {
  let actual =
    existing === null || existing === undefined ? String(existing) : `a value of type ${typeof existing}`;
  if (
    isObject(existing) &&
    [existing, getCacheProperty(existing)].some((table) => table instanceof WeakMap)
  ) {
    actual = 'a WeakMap, whose entries cannot be listed';
  } else if (isUnreachable) {
    actual =
      'a cache whose entries are in private fields or a closure, which only the build plugin can reach';
  } else if (isObject(existing) && 'get' in existing && 'set' in existing) {
    actual = 'a Proxy of a cache, or a cache whose methods are asynchronous';
  }
  const names = CACHE_LIBRARIES.map(({ name }) => name).join(', ');
  return new TypeError(
    `observe supports ${names}, hand-written cache classes, and other caches through its adapter option; got ${actual}`,
  );
}
