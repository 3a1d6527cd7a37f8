import type { TargetEntry } from '../../../../cache/probe.js';
import type { CacheLibrary, FullAttachment } from '../../../built-in.js';
import type { CacheTracker, FullEntry } from '../../../cache-tracker.js';
import { expose, Internals, type LibraryCache } from './internals.js';
import { LruCacheMonitor } from './monitor.js';
import { version5Adapter } from './version-5.js';

function attach(cache: LibraryCache, tracker: CacheTracker): FullAttachment {
  const internals = new Internals(cache);
  const monitor = new LruCacheMonitor(cache, internals, tracker);
  return {
    maxSize: cache.max || Infinity,
    metadata: {
      ttl: cache.ttl || undefined,
      maxWeight: cache.maxSize || undefined,
      lacks: { resize: 'lru-cache fixes its max and maxSize when the cache is made.' },
    },
    entries: (): FullEntry[] =>
      internals.indexes().map((index) => {
        monitor.track(index);
        return internals.getEntry(index);
      }),
    size: (): number => cache.size + monitor.unreportedCount,
    detach: (): void => monitor.patches.undo(),
    set(key: unknown, value: unknown): void {
      if (value === undefined)
        throw new TypeError('lru-cache cannot hold undefined. Delete the entry instead.');
      monitor.report();
      const index = internals.indexOf(key);
      if (index === undefined) {
        cache.set(key, value);
        return;
      }
      // `set` would move the entry, renew its time and dispose of the old value, which undo may bring back.
      internals.exposed.valList[index] = value;
      const { expiresAt, weight } = internals.getEntry(index);
      tracker.put(key, value, { inPlace: true, expiresAt, weight });
    },
    restoreEntry({ key, value, expiresAt, weight }: TargetEntry): void {
      cache.set(key, value, {
        ttl: expiresAt && Math.max(1, Math.round(expiresAt - Date.now())),
        size: weight,
      });
    },
    moveEntry(key: unknown, older: { key: unknown } | undefined): void {
      internals.moveEntry(internals.indexOf(key) as number, older && internals.indexOf(older.key));
    },
    delete: (key): void => void cache.delete(key),
    clear: (): void => cache.clear(),
    promote(key: unknown): void {
      monitor.report();
      const index = internals.indexOf(key);
      if (index === undefined) return;
      internals.exposed.moveToTail(index);
      tracker.move(key);
    },
  };
}

const isVersion7OrLater = (candidate: object): boolean => expose(candidate)?.keyMap !== undefined;
const EXPORTS = ['default', 'LRUCache'];

export const lruCache: CacheLibrary = {
  name: 'lru-cache',
  imports: { 'lru-cache': EXPORTS, 'lru-cache/min': EXPORTS, 'lru-cache/raw': EXPORTS },
  testedMajors: { 'lru-cache': ['5', '6', '7', '8', '9', '10', '11'] },
  accepts: (candidate) => isVersion7OrLater(candidate) || version5Adapter.accepts(candidate),
  attach: (cache, tracker) => (isVersion7OrLater(cache) ? attach : version5Adapter.attach)(cache, tracker),
};
