import { excludedCall } from '../adapters/memoizers/call-tracker.js';
import { CacheCore } from '../cache/cache-core.js';
import { EntryTable } from '../cache/entry-table.js';
import { ExpiryQueue } from '../cache/expiry-queue.js';
import type { Probe, RegisteredCache, Target } from '../cache/probe.js';
import { registeredCaches } from '../cache/registry.js';
import { WeightTable } from '../cache/weight-table.js';
import { isPromise } from '../memoize/async/promise-checks.js';
import type { FunctionCache } from '../memoize/function-cache.js';
import { HIT, isAccess, KIND_BITS, MOVE, PENDING } from '../protocol/event-codes.js';
import { getTarget } from './get-target.js';

export interface IsolationListener {
  /** Called with each key that is looked up. */
  onAccess(cache: RegisteredCache, key: unknown): void;
  /** Called with each value that a hit is about to serve. For a fulfilled promise, it is the promise's value. */
  onHit(cache: RegisteredCache, value: unknown): void;
}

/** The fields through which one of this package's caches notifies the application, a store or a watcher of a change. */
const EVENT_SINKS = [
  'onEntryRemoved',
  'onValueReleased',
  'callbacks',
  'onResult',
  'onDeliver',
  'persistence',
  'orderListener',
] as const satisfies (keyof FunctionCache | keyof FunctionCache['table'])[];

/**
 * Until the returned function is called, every cache works as usual but emits nothing. That call restores their
 * entries, order and counts, and returns the names of the caches that were used and cannot be put back.
 *
 * It costs time in the size of all the caches. Nothing but the caller's own code may run in between.
 */
export function isolateCaches(listener: IsolationListener): () => string[] {
  const disturbed = new Set<string>();
  const cleanups: (() => void)[] = [];
  const wasChecking = excludedCall.isRunning;
  const end = (): string[] => {
    excludedCall.isRunning = wasChecking;
    for (const cleanup of cleanups.reverse()) cleanup();
    return [...disturbed];
  };
  try {
    for (const ref of registeredCaches) {
      const cache = ref.deref();
      if (cache) cleanups.push(isolate(cache, listener, () => disturbed.add(cache.metadata.name)));
    }
  } catch (error) {
    end();
    throw error;
  }
  // Another library's memoizer may keep its entries to itself, but its counts are ours.
  excludedCall.isRunning = true;
  return end;
}

function isolate(
  cache: RegisteredCache,
  { onAccess, onHit }: IsolationListener,
  onDisturbed: () => void,
): () => void {
  const target = cache as Target;
  const { probe } = cache;
  const canRestore =
    cache instanceof CacheCore || target.isolate !== undefined || target.restore !== undefined;
  let isUsed = false;
  const reportHit = (key: unknown, value: unknown): void => {
    const entry = isPromise(value) ? getTarget(cache).findEntry?.(key) : undefined;
    if (!entry || !(entry.flags & PENDING)) onHit(cache, entry ? entry.value : value);
  };
  const listener: Probe = {
    recordUncountedHit: reportHit,
    record(code, key, value, ...rest): boolean {
      isUsed = true;
      if (isAccess(code) || (code & KIND_BITS) === MOVE) onAccess(cache, key);
      if ((code & KIND_BITS) === HIT) reportHit(key, value);
      if (canRestore) return false;
      // What cannot be undone must be reported, or the panel would show a cache that is not the page's.
      onDisturbed();
      return probe?.record(code, key, value, ...rest) ?? false;
    },
  };
  let restore: (() => void) | undefined;
  if (cache instanceof CacheCore) restore = swapInCopies(cache);
  else if (target.isolate) restore = target.isolate();
  else if (target.restore) {
    const [entries, info] = [target.list(), target.info()];
    restore = (): void => void (isUsed && target.restore?.(entries, info));
  }
  cache.probe = listener;
  return (): void => {
    try {
      restore?.();
    } catch {
      onDisturbed();
    }
    cache.probe = probe;
  };
}

/** Replaces the collections of a cache, and of its parts, with copies. The returned function restores them. */
export function swapInCopies(owner: object): () => void {
  const fields = owner as Record<string, unknown>;
  const own = { ...fields };
  const nested = Object.entries(own).flatMap(([name, value]) =>
    name !== 'self' && [EntryTable, ExpiryQueue, WeightTable].some((Part) => value instanceof Part)
      ? [swapInCopies(value as object)]
      : [],
  );
  for (const [name, value] of Object.entries(own)) {
    if (EVENT_SINKS.includes(name as never)) fields[name] = undefined;
    else if (name !== 'self') fields[name] = copyCollection(value);
  }
  return (): void => {
    for (const restore of nested) restore();
    for (const name of Object.keys(fields)) fields[name] = own[name];
  };
}

function copyCollection(value: unknown): unknown {
  if (Array.isArray(value) || value instanceof Int32Array || value instanceof Float64Array)
    return value.slice();
  if (value instanceof Map) return new Map(value);
  return value instanceof Set ? new Set(value) : value;
}
