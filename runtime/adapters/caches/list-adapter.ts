import type { BuiltInAdapter, FullAttachment } from '../built-in.js';
import type { CacheTracker, FullEntry } from '../cache-tracker.js';
import type { ListLayout, Role } from './list-layout.js';
import { ListMonitor } from './list-monitor.js';

type Method = (...args: unknown[]) => unknown;

function attach(cache: object, layout: ListLayout, tracker: CacheTracker): FullAttachment {
  const monitor = new ListMonitor(cache, layout, tracker);
  const { shadow } = tracker;
  /** The first method with a role. It is looked up at each call, so that its events are reported. */
  function findMethod(role: Role): Method | undefined {
    const name = Object.keys(layout.roles).find((method) => layout.roles[method] === role && method in cache);
    return name === undefined ? undefined : (...args) => Reflect.apply(Reflect.get(cache, name), cache, args);
  }
  const set = findMethod('set') as Method;
  const reorderEntries = (): void =>
    monitor.runUnreported(() =>
      layout.reorderEntries?.(
        shadow
          .list()
          .map(({ key }) => key)
          .reverse(),
      ),
    );

  return {
    order: layout.order,
    maxSize: layout.maxSize(),
    metadata: layout.metadata,
    entries: (): FullEntry[] => Array.from(layout.keys(), (key) => layout.read(key) as FullEntry),
    size: layout.size ?? ((): number => shadow.size),
    detach: (): void => monitor.patches.undo(),
    set(key: unknown, value: unknown): void {
      if (layout.read(key) === undefined) {
        set(key, value);
        return;
      }
      if (layout.replace) layout.replace(key, value);
      else {
        monitor.runUnreported(() => set(key, value));
        reorderEntries();
      }
      const entry = layout.read(key) as FullEntry;
      tracker.put(entry.key, entry.value, { ...entry, inPlace: true });
    },
    delete: findMethod('delete'),
    clear: findMethod('clear'),
    promote(key: unknown): void {
      const { newest } = shadow;
      const entry = shadow.get(key);
      if (entry === undefined) return;
      if (entry !== newest && layout.moveEntry) layout.moveEntry(key, newest);
      else if (entry !== newest) {
        shadow.moveToFront(entry);
        reorderEntries();
      }
      tracker.move(key);
    },
    moveEntry: layout.moveEntry,
    reorderEntries,
    restoreEntry:
      layout.restoreEntry &&
      ((entry): void => monitor.change('set', entry.key, () => layout.restoreEntry?.(entry))),
    resize:
      layout.resize && ((size): void => monitor.change('other', undefined, () => layout.resize?.(size))),
  };
}

/** @param describe Returns undefined for a shape that it does not know. It must change nothing. */
export function createListAdapter(
  describe: (candidate: object) => ListLayout | undefined,
): Pick<BuiltInAdapter, 'accepts' | 'attach'> {
  return {
    accepts: (candidate) => describe(candidate) !== undefined,
    attach: (cache: object, tracker) => attach(cache, describe(cache) as ListLayout, tracker),
  };
}
