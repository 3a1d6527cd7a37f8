import { isObject } from '../../../cache/is-object.js';
import type { AdapterEntry } from '../../adapter.js';
import type { CacheLibrary, FullAttachment } from '../../built-in.js';
import type { CacheTracker } from '../../cache-tracker.js';
import { MapMonitor, type Table } from '../map-monitor.js';

interface Hash {
  __data__: Record<PropertyKey, unknown>;
}

/** lodash's default cache: three tables by the key's type, which `clear` replaces. */
interface MapCache extends Table {
  /** The lodash.memoize package has none. */
  size?: number;
  __data__: { string: Hash; hash: Hash; map: Map<unknown, unknown> };
}

const LITERALS = new Map<unknown, unknown>([
  ['true', true],
  ['false', false],
  ['null', null],
]);

/** Numbers, booleans and null are stored as property names, apart from the strings. */
function parsePropertyKey(name: string | symbol): unknown {
  if (typeof name === 'symbol') return name;
  return LITERALS.has(name) ? LITERALS.get(name) : Number(name);
}

function listKeys({ __data__: { string, hash, map } }: MapCache): unknown[] {
  return [
    ...Reflect.ownKeys(hash.__data__).map(parsePropertyKey),
    ...Object.keys(string.__data__),
    ...map.keys(),
  ];
}

function attachMapCache(cache: MapCache, tracker: CacheTracker): FullAttachment {
  const { get, has } = cache;
  const monitor = new MapMonitor(cache, tracker);
  return {
    order: 'insertion',
    metadata: {
      lacks: {
        move: 'lodash memoize keeps no order, so there is no front to move to.',
        resize: 'lodash memoize never evicts, so it has no size to change.',
      },
    },
    entries(): AdapterEntry[] {
      // lodash keeps no order, so the order in which the keys were seen is used.
      const seen = tracker.shadow.list().map((entry) => entry.key);
      const keys = new Set([...seen.reverse().filter((key) => has.call(cache, key)), ...listKeys(cache)]);
      return Array.from(keys, (key) => ({ key, value: get.call(cache, key) })).reverse();
    },
    size: (): number => cache.size ?? tracker.shadow.size,
    // The shadow's order is the only one.
    moveEntry: (): void => undefined,
    detach: (): void => monitor.patches.undo(),
    set: (key, value): void => void cache.set(key, value),
    delete: (key): void => void cache.delete(key),
    clear: (): void => cache.clear(),
  };
}

/** The table of a memoized function. `cache-property.ts` follows the function to it. */
export const lodashMapCache: CacheLibrary = {
  name: 'lodash memoize',
  imports: {},
  testedMajors: {},
  accepts(candidate: object): boolean {
    const tables = (candidate as Partial<MapCache>).__data__;
    return isObject(tables?.string?.__data__) && isObject(tables.hash?.__data__) && isObject(tables.map);
  },
  attach: attachMapCache,
};
