// `memoize` and `p-memoize` keep state by the identity of their functions and caches, as for `memoizeClear`. So
// callers get the library's own function, and the library gets the application's own cache. There is no outer
// wrapper: the `cacheKey` option sees each call start, and the cache's methods are patched in place.

import { isObject } from '../../cache/is-object.js';
import { register } from '../../cache/registry.js';
import { formatUntestedReason, getSourceText } from '../library.js';
import { type Interceptor, MethodPatches } from '../method-patches.js';
import { CountedCache } from '../recording/counted-cache.js';
import { excludedCall } from './call-tracker.js';
import { type FunctionMonitor, markInner } from './function-monitor.js';
import { createProxy, overrideOptions } from './function-proxy.js';
import { isFunction, type MemoizerInvocation } from './memoizer.js';
import { AFTER_LIBRARY, runAfterMicrotasks } from './microtasks.js';
import { type SeenKey, SeenKeys, type SeenOptions } from './seen-keys.js';

type KeyResolver = (args: unknown[]) => unknown;

export interface HookOptions {
  cacheKey?: KeyResolver;
  cache?: unknown;
}

const getFirstArgument: KeyResolver = (args) => args[0];

/** Returns the function that computes keys, or undefined if `options` are invalid and left to the library. */
export function getKeyResolver(options: HookOptions | undefined): KeyResolver | undefined {
  if (options !== undefined && !isObject(options)) return undefined;
  const { cacheKey = getFirstArgument } = options ?? {};
  return typeof cacheKey === 'function' ? cacheKey : undefined;
}

/** The seen keys of a function whose library keys a Map by what `cacheKey` returns. */
export class ResolvedKeys extends SeenKeys {
  readonly #monitor: FunctionMonitor;

  constructor(monitor: FunctionMonitor, options: SeenOptions) {
    super(monitor.tracker, options);
    this.#monitor = monitor;
  }

  /** A Map's keys 0 and -0 are one. */
  toSeenKey(resolvedKey: unknown): SeenKey {
    return this.getKey([resolvedKey === 0 ? 0 : resolvedKey]);
  }

  /**
   * Returns a Map to pass as `cache` in place of the library's default. The application cannot reach it, so the
   * panel may edit it.
   *
   * @param toItem Converts a value to what the library stores.
   * @param flags Those of an edited entry.
   */
  createPrivateCache(
    keyResolver: KeyResolver,
    toItem: (value: unknown) => unknown,
    flags = 0,
  ): Map<unknown, unknown> {
    const cache = new Map<unknown, unknown>();
    const patches = new MethodPatches(this.#monitor.tracker);
    patches.after(cache, 'clear', () => this.recordClear());
    // The library deletes only what has expired.
    patches.after(cache, 'delete', ([key]) => this.remove(this.toSeenKey(key), 'expiry'));
    Object.assign(this, {
      createCallKey: (args: unknown[]) => this.toSeenKey(keyResolver(args)),
      set: (key: SeenKey, value: unknown): void => {
        Map.prototype.set.call(cache, key.args()[0], toItem(value));
        this.store(key, value, { flags });
      },
      delete: (key: SeenKey): void => {
        Map.prototype.delete.call(cache, key.args()[0]);
        this.remove(key, 'delete');
      },
      clear: () => cache.clear(),
    });
    return cache;
  }
}

/**
 * Patches methods of `cache` in place. Returns false, with nothing changed, if the library would not call the patches:
 * the cache is frozen, lacks a method, or is a Proxy that supplies its own.
 */
export function patchCache(cache: unknown, methods: Record<string, Interceptor>): boolean {
  const names = Object.keys(methods);
  if (!isObject(cache) || !Object.isExtensible(cache)) return false;
  if (names.some((name) => Object.getOwnPropertyDescriptor(cache, name)?.configurable === false))
    return false;
  const patches = new MethodPatches({ droppedEventCount: 0 });
  for (const name of names) patches.around(cache, name, methods[name]);
  const isPatched = names.every((name) => MethodPatches.isPatch(Reflect.get(cache, name)));
  if (!isPatched) patches.undo();
  return isPatched;
}

/**
 * The pass-through wrapper of an untested version. It counts calls of `cacheKey` and runs of the function, and leaves
 * the cache alone. It needs the application's `cacheKey`, or a source text that shows the default one.
 */
export function countThroughCacheKey({ args, memoizer, invoke, getMetadata }: MemoizerInvocation): unknown {
  const [fn, options, ...rest] = args as [unknown, HookOptions | undefined];
  const keyResolver = getKeyResolver(options);
  const source = getSourceText(memoizer);
  const hasKnownDefault =
    source.includes('arguments_[0]') || source.includes('([firstArgument]) => firstArgument');
  if (!isFunction(fn) || !keyResolver || !source.includes('cacheKey')) return undefined;
  if (keyResolver === getFirstArgument && !hasKnownDefault) return undefined;
  const isAsync = source.includes('await ');
  // With a cache that may be asynchronous, there is no time by which a call that has not run is known to be a hit.
  if (isAsync && options?.cache && !(options.cache instanceof Map)) return undefined;
  const metadata = getMetadata(fn);
  const lacks = { calls: formatUntestedReason(metadata.library) };
  const counts = new CountedCache({ ...metadata, kind: 'function', lacks });
  /** A token for each asynchronous call that may yet run the function. Published totals must never decrease. */
  const undecided = new Set<symbol>();
  const countHit = (): void => {
    counts.hits++;
    counts.schedulePublish();
  };
  const cacheKey = createProxy(keyResolver as typeof fn, (resolve, self, resolverArgs) => {
    const key = Reflect.apply(resolve, self, resolverArgs);
    if (excludedCall.isRunning) return key;
    if (isAsync) {
      const token = Symbol();
      undecided.add(token);
      void runAfterMicrotasks(AFTER_LIBRARY, () => undecided.delete(token) && countHit());
    } else countHit();
    return key;
  });
  const inner = createProxy(fn, (target, self, callArgs) => {
    const [token] = undecided;
    if (!excludedCall.isRunning && (token || counts.hits > 0)) {
      if (token) undecided.delete(token);
      else counts.hits--;
      counts.misses++;
      counts.schedulePublish();
    }
    return Reflect.apply(target, self, callArgs);
  });
  const memoized = invoke([markInner(inner), overrideOptions(options, { cacheKey }), ...rest]);
  if (memoized === inner) return fn;
  if (isObject(memoized)) register(memoized, counts);
  return memoized;
}
