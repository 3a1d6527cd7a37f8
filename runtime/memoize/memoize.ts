import {
  checkCallback,
  checkLimits,
  checkName,
  checkOptionNames,
  checkTtl,
  getCreationSite,
  throwInvalidOption,
} from '../cache/options.js';
import { register } from '../cache/registry.js';
import { retainHiddenClass } from '../cache/retain-hidden-class.js';
import { DELETE, FROM_CODE, PINNED } from '../protocol/event-codes.js';
import type { CacheMetadata } from '../protocol/events.js';
import { checkMutation } from './check-mutation.js';
import { forwardProperties } from './forward-properties.js';
import { type AnyFunction, type AnyOptions, FunctionCache } from './function-cache.js';
import { installOnRemove } from './on-remove.js';
import { guardReceiver } from './receiver-guard.js';
import { wrapStackSafe } from './stack-safe.js';
import { assignValue } from './store-result.js';
import type {
  ArgsOf,
  CacheMethods,
  CacheParameters,
  ExportedEntry,
  Memoizable,
  Memoized,
  MemoizeOptions,
  ResultOf,
} from './types.js';
import { type CallMode, wrap } from './wrapper.js';

const OPTION_NAMES = [
  'name',
  'maxSize',
  'maxWeight',
  'weigh',
  'initial',
  'key',
  'ttl',
  'cacheIf',
  'onRemove',
  'store',
  'version',
  'onError',
  'checkMutation',
  'stackSafe',
];

/**
 * Caches a function's results by its arguments, dropping the least recently used. For a recursion to use the
 * cache, the function must call the memoized one.
 */
export function memoize<F extends Memoizable>(
  fn: F,
  options: MemoizeOptions<ArgsOf<F>, ResultOf<F>> = {},
): Memoized<F> {
  if (typeof fn !== 'function') throwInvalidOption('fn', 'a function', fn);
  checkOptions(options as AnyOptions);
  const metadata = createMetadata(options as AnyOptions, () => fn.name || getCreationSite(memoize));
  checkNotGenerator(fn, metadata.name);
  return createMemoized(
    fn as unknown as AnyFunction,
    options as AnyOptions,
    metadata,
  ) as unknown as Memoized<F>;
}

export function checkNotGenerator(fn: object, name: string): void {
  if (Object.prototype.toString.call(fn).includes('GeneratorFunction')) {
    throw new TypeError(
      `${name} is a generator function, so a hit would return an exhausted iterator; return an array`,
    );
  }
}

export function checkOptions(options: AnyOptions): void {
  checkOptionNames(options, OPTION_NAMES);
  const { store, key = 'identity' } = options;
  if (typeof key !== 'function' && !['identity', 'structural', 'weak'].includes(key)) {
    throwInvalidOption('key', '"identity", "structural", "weak" or a function', key);
  }
  if (store !== undefined && !store?.connect) throwInvalidOption('store', 'from lru-lens/persist', store);
  checkCallback('cacheIf', options.cacheIf);
}

export function createMetadata(options: AnyOptions, defaultName: () => string): CacheMetadata {
  const { store, ttl, maxWeight, name = defaultName(), key = store ? 'structural' : 'identity' } = options;
  return {
    name: checkName(name),
    kind: 'function',
    keyMode: typeof key === 'function' ? 'custom' : key,
    ttl: typeof ttl === 'function' ? undefined : checkTtl(ttl),
    maxWeight,
    store: store?.description,
  };
}

export function createMemoized(
  fn: AnyFunction,
  options: AnyOptions,
  metadata: CacheMetadata,
  self?: object,
): Memoized<AnyFunction> {
  const { initial = [], onRemove } = options;
  const cache = new FunctionCache(metadata, checkLimits(options), fn, options);
  retainHiddenClass(createEmptyCache);
  cache.self = self;
  const mode = getCallMode(cache);
  if (onRemove) installOnRemove(cache, onRemove);
  const run = options.checkMutation ? checkMutation(cache) : fn;
  for (const pair of initial?.[Symbol.iterator] ? initial : [initial as never]) {
    if (!Array.isArray(pair?.[0]))
      throwInvalidOption('initial', 'a list of [args, value], as [[[0], 1]]', pair);
    assignValue(cache, cache.createCallKey([...pair[0]]), pair[1], PINNED);
  }
  const call = options.stackSafe ? wrapStackSafe(cache, run) : wrap(cache, run, mode);
  const methods = createCacheMethods(cache, run);
  const memoized = self ? call : guardReceiver(cache, call, methods);
  register(memoized, cache);
  Object.defineProperties(memoized, { name: { value: fn.name }, length: { value: fn.length } });
  const complete = Object.assign(memoized, methods, options.store?.connect(cache, options));
  forwardProperties(fn, complete);
  return complete;
}

function getCallMode({ metadata: { keyMode }, hasResultOptions }: FunctionCache): CallMode {
  if (hasResultOptions) return 'full';
  return keyMode === 'identity' ? 'plain' : keyMode === 'structural' ? keyMode : 'full';
}

function createEmptyCache(): FunctionCache {
  return new FunctionCache({ name: '', kind: 'function' }, Infinity, createEmptyCache, {});
}

/** A store replaces `cacheReady` and `cacheFlush` with its own. */
function createCacheMethods(
  cache: FunctionCache,
  run: AnyFunction,
): CacheMethods<unknown[], unknown> & { wrapped: AnyFunction } {
  const { name, keyMode, ttl } = cache.metadata;
  /** Ends an operation that may have removed values. */
  const runCallbacks = <T>(result: T): T => {
    cache.callbacks?.run();
    return result;
  };
  return {
    wrapped: cache.fn,
    cacheInfo: () => cache.info(),
    cacheExport(): ExportedEntry<unknown[], unknown>[] {
      cache.removeExpiredEntries(0);
      return runCallbacks(
        cache.table.listSlots().map((slot) => ({
          args: cache.copyArguments(cache.getKey(slot)),
          value: cache.getValue(slot),
          hits: cache.table.hitCounts[slot],
        })),
      );
    },
    cachePut: (value, ...args) =>
      runCallbacks(assignValue(cache, cache.createCallKey(args), value, FROM_CODE)),
    cachePeek: (...args) => runCallbacks(cache.peek(args)),
    cacheDelete(...args: unknown[]): boolean {
      const key = cache.createLookupKey(args);
      const slot = cache.findLiveSlot(key);
      if (slot > 0) cache.removeEntry(slot, DELETE);
      else cache.persistence?.forget(key);
      return runCallbacks(slot > 0);
    },
    cacheRefresh: wrap(cache, run, 'refresh'),
    cacheClear: () => runCallbacks(cache.clear(FROM_CODE)),
    cacheResize: (maxSize) => runCallbacks(cache.resize(maxSize, FROM_CODE)),
    cacheParameters: () => ({ name, maxSize: cache.maxSize, key: keyMode as CacheParameters['key'], ttl }),
    cacheReady: Promise.resolve(),
    cacheFlush: async () => true,
  };
}
