import type { AdapterEntry } from '../../adapter.js';
import type { CacheLibrary, FullAttachment } from '../../built-in.js';
import type { CacheTracker } from '../../cache-tracker.js';
import { MapMonitor } from '../map-monitor.js';

type AnyMap = Map<unknown, unknown>;

const native = Map.prototype;
const getMapSize = (map: object): number => Reflect.get(native, 'size', map);

/** True for a Map of any realm. A subclass's own `get` or `set` would reach `super` unseen, so it is not one. */
function isPlainMap(candidate: object): boolean {
  try {
    getMapSize(candidate);
  } catch {
    return false;
  }
  let base = Object.getPrototypeOf(candidate);
  while (base && !Object.hasOwn(base, 'get')) base = Object.getPrototypeOf(base);
  return (
    base !== null &&
    Object.getOwnPropertyDescriptor(base, Symbol.toStringTag)?.value === 'Map' &&
    ['has', 'set', 'delete', 'clear'].every((name) => Object.getPrototypeOf(candidate)[name] === base[name])
  );
}

/** A hand-written LRU finds its oldest key with an iterator, so each key that one yields is recorded. */
function watchIterators(map: AnyMap, { patches, yielded }: MapMonitor): void {
  for (const name of ['keys', 'entries', Symbol.iterator]) {
    patches.after(map, name, (_args, iterator) => {
      const { next } = iterator as Iterator<unknown>;
      function recordingNext(this: Iterator<unknown>): IteratorResult<unknown> {
        const step = next.call(this);
        if (step.done) yielded.forget();
        else yielded.set(name === 'keys' ? step.value : (step.value as unknown[])[0]);
        return step;
      }
      Object.defineProperty(iterator, 'next', { value: recordingNext, writable: true, configurable: true });
    });
  }
}

/** `getOrInsert` and `getOrInsertComputed`, in engines that have them, call neither `get` nor `set`. */
function watchUpserts(map: AnyMap, monitor: MapMonitor): void {
  for (const name of ['getOrInsert', 'getOrInsertComputed']) {
    monitor.patches.around(map, name, (proceed, [key]) => {
      const found = native.has.call(map, key);
      monitor.recordAccess(key, found);
      const value = proceed();
      if (!found) monitor.recordStore(key, value);
      return value;
    });
  }
}

function moveToFront(map: AnyMap, key: unknown): boolean {
  const value = native.get.call(map, key);
  if (!native.delete.call(map, key)) return false;
  native.set.call(map, key, value);
  return true;
}

function attach(map: AnyMap, tracker: CacheTracker): FullAttachment {
  const monitor = new MapMonitor(map, tracker);
  watchIterators(map, monitor);
  watchUpserts(map, monitor);
  return {
    order: 'insertion',
    metadata: {
      lacks: { resize: 'A Map has no capacity of its own: the code that uses it decides what to evict.' },
    },
    entries: (): AdapterEntry[] =>
      Array.from(native.entries.call(map), ([key, value]) => ({ key, value })).reverse(),
    size: (): number => getMapSize(map),
    detach: (): void => monitor.patches.undo(),
    set: (key, value): void => void map.set(key, value),
    delete: (key): void => void map.delete(key),
    clear: (): void => map.clear(),
    promote(key: unknown): void {
      if (moveToFront(map, key)) tracker.move(key);
    },
    reorderEntries(keys: unknown[]): void {
      for (const key of keys) moveToFront(map, key);
    },
  };
}

export const map: CacheLibrary = { name: 'Map', imports: {}, testedMajors: {}, accepts: isPlainMap, attach };
