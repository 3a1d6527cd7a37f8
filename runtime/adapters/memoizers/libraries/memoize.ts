import { isObject } from '../../../cache/is-object.js';
import { droppedEvents } from '../../../cache/probe.js';
import { MemoizedCall } from '../call-tracker.js';
import { FunctionMonitor } from '../function-monitor.js';
import { overrideOptions } from '../function-proxy.js';
import { includesAll, isFunction, type Memoizer, type MemoizerInvocation } from '../memoizer.js';
import {
  countThroughCacheKey,
  getKeyResolver,
  type HookOptions,
  patchCache,
  ResolvedKeys,
} from '../option-hooks.js';
import type { SeenKey } from '../seen-keys.js';

interface LookupHook {
  /** Set by `cacheKey`, and taken by the `cache.get` that the library makes directly after it. */
  onLookup?: ((item: unknown) => unknown) | undefined;
}

/** A cache is patched once, however many functions share it. */
const hooksByCache = new WeakMap<object, LookupHook>();

function patchLookups(cache: unknown): LookupHook | undefined {
  const hook: LookupHook = {};
  const get = (proceed: () => unknown): unknown => {
    const { onLookup } = hook;
    hook.onLookup = undefined;
    return onLookup ? onLookup(proceed()) : proceed();
  };
  if (!hooksByCache.has(cache as object) && patchCache(cache, { get }))
    hooksByCache.set(cache as object, hook);
  return hooksByCache.get(cache as object);
}

/**
 * `memoizeIsCached` makes the same lookup as a call, and the only difference is that a call then reads `item.data`.
 * So that one lookup gets a Proxy, which forwards every read. The cache and the expiry timer have the item itself.
 */
function observeDataRead(item: object, monitor: FunctionMonitor, call: MemoizedCall): object {
  const get = (target: object, name: string | symbol): unknown => {
    const value: unknown = Reflect.get(target, name);
    try {
      if (name === 'data') monitor.recordHit(call, value);
    } catch {
      monitor.tracker.droppedEventCount++;
      droppedEvents.total++;
    }
    return value;
  };
  return new Proxy(item, { get });
}

function watch({ args, invoke, getMetadata }: MemoizerInvocation): unknown {
  const [fn, options] = args as [unknown, (HookOptions & { maxAge?: unknown }) | undefined];
  const keyResolver = getKeyResolver(options);
  if (!isFunction(fn) || !keyResolver) return undefined;
  const { cache: givenCache, maxAge } = options ?? {};
  if (typeof maxAge === 'number' && maxAge <= 0) return undefined;
  const ttl = Number.isFinite(maxAge) ? (maxAge as number) : undefined;
  const knowsEntries = givenCache === undefined && typeof maxAge !== 'function';
  const monitor = new FunctionMonitor(fn);
  const seen = new ResolvedKeys(monitor, { maxSize: knowsEntries ? Infinity : undefined, ttl });
  const toItem = (data: unknown): unknown => ({ data, maxAge: Date.now() + (ttl ?? Infinity) });
  const createDefaultCache = (): unknown =>
    knowsEntries ? seen.createPrivateCache(keyResolver, toItem) : new Map();
  const cache = givenCache === undefined ? createDefaultCache() : givenCache;
  const hook = patchLookups(cache);
  if (!hook) return undefined;

  /** The key of the latest lookup, which is that of the run that follows a miss. */
  let lookupKey: SeenKey | undefined;
  const cacheKey = (callArgs: unknown[]): unknown => {
    const resolvedKey = keyResolver(callArgs);
    const key = seen.toSeenKey(resolvedKey);
    hook.onLookup = (item) => {
      lookupKey = key;
      if (!isObject(item)) return item;
      const call = new MemoizedCall(callArgs);
      call.key = key;
      return observeDataRead(item, monitor, call);
    };
    return resolvedKey;
  };
  const inner = monitor.createInnerWith((callArgs) => {
    const call = new MemoizedCall(callArgs);
    call.key = lookupKey ?? seen.toSeenKey(callArgs[0]);
    return monitor.beginMiss(call);
  });
  const metadata = getMetadata(fn);
  return monitor.open(
    invoke([inner, overrideOptions(options, { cacheKey, cache })]) as object,
    seen,
    metadata,
  );
}

export const memoize: Memoizer = {
  id: 'memoize',
  name: 'memoize',
  imports: { memoize: ['default'], mem: ['default'] },
  testedMajors: { memoize: ['10', '11', '12'], mem: [] },
  decorator: 'memoizeDecorator',
  queries: ['memoizeIsCached'],
  matches: (source) => includesAll(source, 'cacheKey', 'maxAge', '.data', 'ignoreNonConfigurable'),
  watch,
  watchUntested: countThroughCacheKey,
};
