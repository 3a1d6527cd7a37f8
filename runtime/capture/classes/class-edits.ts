// The panel's edits of a hand-written cache. A value is changed in place. Every other edit calls one of the cache's own
// methods, whose hooks report the result.

import type { FullAttachment } from '../../adapters/built-in.js';
import type { CacheMetadata } from '../../protocol/events.js';
import type { ClassMonitor } from './class-monitor.js';
import type { ClassSpec, MethodRole, MethodSpec } from './class-spec.js';

/** Returns the public method that has `role`. */
function findMethod({ methods }: ClassSpec, role: MethodRole): MethodSpec | undefined {
  return methods.find((method) => method.role === role && !method.name.startsWith('#'));
}

function getUnsupportedFeatures(spec: ClassSpec): CacheMetadata['lacks'] {
  const { name } = spec.metadata;
  const lacks: CacheMetadata['lacks'] = {
    calls: `${name} does not say when a computation starts and ends, so there is no call tree. memoize from lru-lens has one.`,
    resize: `The capacity of ${name} is set by its own code.`,
    recompute: `${name} has no function to run again for a key.`,
    source: `${name} has no function that computes its values.`,
  };
  const formatMissing = (action: string): string =>
    `${name} has no public method that ${action}, and the panel changes its structure only through its own methods.`;
  if (!findMethod(spec, 'store')) lacks.add = formatMissing('stores an entry');
  if (!findMethod(spec, 'delete')) lacks.delete = formatMissing('deletes an entry');
  if (!findMethod(spec, 'lookup')) lacks.move = formatMissing('looks up an entry');
  if (!findMethod(spec, 'clear')) lacks.clear = formatMissing('clears it');
  return lacks;
}

export function createEdits(monitor: ClassMonitor): FullAttachment {
  const { spec, tracker, store } = monitor;
  const { shadow } = tracker;
  const { name } = spec.metadata;

  function requireIdle(): void {
    if (tracker.counted) throw new Error(`${name} is only being counted, so its entries cannot be edited.`);
    if (monitor.runningMethod)
      throw new Error(
        `The application is paused inside ${monitor.runningMethod.name}(). Step out of it before editing the cache.`,
      );
  }

  function callMethod(role: MethodRole, ...args: unknown[]): void {
    requireIdle();
    const method = findMethod(spec, role);
    const fn: unknown = method && Reflect.get(monitor.source.owner, method.name);
    if (!method || typeof fn !== 'function') throw new Error(`${name} has no public ${role} method.`);
    if (role !== 'clear' && tracker.structure)
      throw new Error(
        `The list of ${name} is broken, so ${method.name}() might not return. Only values can be edited.`,
      );
    if (role !== 'clear' && monitor.derivesKeys)
      throw new Error(
        `${method.name}() derives the stored key from its argument, so it cannot be called with a stored key.`,
      );
    Reflect.apply(fn, monitor.source.owner, args);
  }

  function writeValue(key: unknown, value: unknown): void {
    requireIdle();
    const reason = store.writePayload(key, value);
    if (reason) throw new Error(`A value of ${name} cannot be changed in place: ${reason}.`);
    const entry = shadow.get(key);
    if (entry) tracker.reportPut(entry, value, true);
  }

  /** Returns whether the entry is now the newest. */
  function tryPromote(key: unknown): boolean {
    const entry = shadow.get(key);
    if (!entry) return false;
    callMethod('lookup', key);
    // The lookup may be the method that forgets to promote.
    if (shadow.get(key) === entry && shadow.newest !== entry && store.holdsGivenValues)
      callMethod('store', key, entry.value);
    return shadow.newest === entry;
  }

  return {
    metadata: { lacks: getUnsupportedFeatures(spec) },
    entries: () => shadow.list(),
    size: () => shadow.size,
    detach(): void {},
    set: (key, value) => (shadow.get(key) ? writeValue(key, value) : callMethod('store', key, value)),
    delete: findMethod(spec, 'delete') && ((key) => callMethod('delete', key)),
    clear: findMethod(spec, 'clear') && (() => callMethod('clear')),
    promote(key): void {
      requireIdle();
      if (monitor.target.metadata.order !== 'recency')
        throw new Error(`${name} has no recency order in which to move an entry.`);
      if (!tryPromote(key)) throw new Error(`The methods of ${name} did not move the entry to the front.`);
    },
    restoreEntry({ key, value }): void {
      callMethod('store', key, value);
      // A store method that serializes its argument has done so twice.
      if (shadow.get(key) && !Object.is(shadow.get(key)?.value, value)) writeValue(key, value);
    },
    reorderEntries(oldestFirst): void {
      // The shadow cache has the requested order, which the real one may not be able to take.
      monitor.sync();
      if (monitor.target.metadata.order === 'recency') for (const key of oldestFirst) tryPromote(key);
    },
  };
}
