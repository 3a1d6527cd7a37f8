import { throwInvalidOption } from '../cache/options.js';
import type { FunctionCache } from '../memoize/function-cache.js';
import type { Store } from '../memoize/store.js';
import type { MemoizeOptions } from '../memoize/types.js';
import { getStorageName, type RecordStorage } from './record-storage.js';
import { computeSourceVersion } from './source-version.js';
import { StoredCache } from './stored-cache.js';
import { acquireLease, revokeLeases } from './write-lease.js';

/**
 * @param description Identifies the location of the records. It is equal for all stores on one location.
 * @param openStorage Returns the storage of the function with the given storage name. It must not throw.
 */
export function createStore(description: string, openStorage: (name: string) => RecordStorage): Store {
  return {
    description,
    connect(target: unknown, options: MemoizeOptions): ReturnType<Store['connect']> {
      const name = validateOptions(options);
      const cache = target as FunctionCache;
      const { fn, keyFunction } = cache;
      const version =
        options.version?.toString() ?? computeSourceVersion(keyFunction ? [fn, keyFunction] : [fn]);
      const lease = acquireLease(description, name, { fn, version, keySource: `${keyFunction ?? ''}` });
      const stored = new StoredCache(cache, openStorage(getStorageName(name)), lease, version ?? '', options);
      return { cacheReady: stored.ready, cacheFlush: () => stored.flush() };
    },
    disconnect: () => revokeLeases(description),
  };
}

/** Returns the `name` option. */
function validateOptions({ name, key, version = '', onError }: MemoizeOptions): string {
  if (!name) throw new TypeError('A store requires the name option: memoize(fn, { name: "…", store })');
  if (key === 'identity' || key === 'weak')
    throwInvalidOption('With a store, key', '"structural" or a function', key);
  if (typeof version !== 'string' && !Number.isFinite(version))
    throwInvalidOption('version', 'a string or a number', version);
  if (onError !== undefined && typeof onError !== 'function')
    throwInvalidOption('onError', 'a function', onError);
  return name;
}
