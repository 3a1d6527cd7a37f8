// Stores results in a FunctionCache, and updates the entry of a promise when it settles.

import { getKeyHash } from '../cache/call-key.js';
import { EntryTable } from '../cache/entry-table.js';
import {
  DELETE,
  EXCEEDS_MAX_WEIGHT,
  FILTERED,
  FROM_COMPUTATION,
  IN_PLACE,
  PENDING,
  PINNED,
  PUT,
  RESOLVED,
  SETTLE,
} from '../protocol/event-codes.js';
import type { FunctionCache } from './function-cache.js';
import { createResolvedPromise, getOutcome, isPlainPromise, isThenable, outcomes } from './promises.js';
import { createThenableProxy } from './thenable-proxy.js';

/**
 * Stores a computation's result, and returns what its caller gets.
 *
 * @param isRefresh The result replaces an existing entry.
 */
export function storeResult(
  cache: FunctionCache,
  key: unknown,
  result: unknown,
  isRefresh: boolean,
): unknown {
  let isPaused = false;
  const isPromise = isThenable(result);
  if (isPromise) result = trackPromise(cache, key, result as PromiseLike<unknown>, true);
  if (!isPromise && !cache.isCacheable(result)) {
    cache.reportNotStored(key, FILTERED, 'refused by cacheIf');
  } else if (isRefresh || !cache.removeIfExpired(cache.findSlot(key))) {
    // Otherwise a recursive call has stored this key already.
    if (isRefresh || isPromise || cache.hasResultOptions)
      isPaused = cache.store(key, result, FROM_COMPUTATION);
    else isPaused = cache.put(0, key, result, FROM_COMPUTATION, getKeyHash(key));
  }
  // At a breakpoint the entry may have been edited.
  if (isPaused && cache.findSlot(key)) result = cache.getValue(cache.findSlot(key));
  // A caller that expects a promise does not expect a throw, and could not handle the promise's rejection.
  if (isPromise) cache.callbacks?.runAndLog();
  else cache.callbacks?.run();
  return result;
}

/** Stores a value that no computation produced. With PINNED in `flags` it pins a new key. */
export function assignValue(cache: FunctionCache, key: unknown, value: unknown, flags: number): void {
  let slot = cache.findSlot(key) || cache.findPinnedSlot(key);
  if (isThenable(value)) value = trackPromise(cache, key, value, false);
  else if (slot ? getOutcome(cache.getValue(slot)).flags : cache.isAsync)
    value = createResolvedPromise(value);
  if (slot >= 0 && !(flags & PINNED)) {
    cache.store(key, value, flags);
    return;
  }
  cache.pinned ??= new EntryTable(Infinity);
  slot = -slot || cache.pinned.insert(key, value, getKeyHash(key));
  cache.pinned.values[slot] = value;
  const outcome = getOutcome(value);
  cache.onResult?.(key, value);
  cache.report(PUT | PINNED | IN_PLACE | flags | outcome.flags, key, outcome.value);
}

/**
 * Updates a promise's entry when it settles, before any caller resumes. Returns the promise to store.
 *
 * Subscribing to `original` marks its rejection as handled. So the rejection is rethrown in a derived promise,
 * which is reported as unhandled unless a caller subscribes to what this function returns.
 */
function trackPromise(
  cache: FunctionCache,
  key: unknown,
  original: PromiseLike<unknown>,
  isComputed: boolean,
): object {
  const isPlain = isPlainPromise(original);
  const getHitCount = (): number => cache.table.hitCounts[cache.findSlot(key)] ?? 0;
  const initialHitCount = isComputed ? 0 : getHitCount();
  let isHandled = false;
  const markHandled = (): void => {
    if (!isHandled) derived.catch(() => {});
    isHandled = true;
  };
  const rejectEntry = (error: unknown): never => {
    // The application may handle a promise that it gave to `cachePut`, which cannot be observed. So that
    // rejection is reported only for the callers that got the promise from a hit.
    if (!isComputed && getHitCount() <= initialHitCount) markHandled();
    outcomes.delete(promise);
    discardPromise(cache, key, promise, 0);
    cache.callbacks?.runAndLog();
    throw error;
  };
  const settled = Promise.resolve(original);
  const derived: Promise<unknown> = settled.then(
    (value) => {
      cache.pendingCount--;
      outcomes.set(promise, { flags: RESOLVED, value });
      cache.onDeliver?.(promise);
      try {
        fulfillEntry(cache, key, promise, value, isComputed);
      } catch (error) {
        if (!isPlain || !isComputed) {
          // No caller is certain to receive this error.
          console.error(error);
          markHandled();
        }
        rejectEntry(error);
      }
      cache.callbacks?.runAndLog();
      return value;
    },
    (error) => {
      cache.pendingCount--;
      rejectEntry(error);
    },
  );
  const promise = isPlain ? derived : createThenableProxy(original, markHandled);
  outcomes.set(promise, { flags: PENDING, value: promise, settled, isComputed });
  cache.pendingCount++;
  cache.isAsync = true;
  return promise;
}

/** Returns the slot of `key` if its value is still `promise`, and otherwise 0. */
function findPromiseSlot(cache: FunctionCache, key: unknown, promise: object): number {
  const slot = cache.findSlot(key) || cache.findPinnedSlot(key);
  return cache.getValue(slot) === promise ? slot : 0;
}

/** Throws what `cacheIf`, `weigh` or `ttl` throws. */
function fulfillEntry(
  cache: FunctionCache,
  key: unknown,
  promise: object,
  value: unknown,
  isComputed: boolean,
): void {
  let slot = findPromiseSlot(cache, key, promise);
  if (slot < 0) cache.report(SETTLE, key, value);
  if (slot <= 0) return;
  if (isComputed && !cache.isCacheable(value)) {
    if (discardPromise(cache, key, promise, FILTERED))
      cache.reportNotStored(key, FILTERED, 'refused by cacheIf');
    return;
  }
  const weight = cache.computeWeight(key, value);
  const expiresAt = cache.computeResultExpiry(value);
  // The application's functions may have used the cache.
  slot = findPromiseSlot(cache, key, promise);
  if (slot === 0) return;
  cache.releaseFallback(slot, 'replacement');
  if (cache.isTooHeavy(weight)) {
    discardPromise(cache, key, promise, EXCEEDS_MAX_WEIGHT);
    cache.reportNotStored(key, EXCEEDS_MAX_WEIGHT, 'heavier than maxWeight', weight);
    return;
  }
  if (expiresAt !== undefined && expiresAt <= Date.now()) {
    discardPromise(cache, key, promise, FILTERED);
    cache.reportNotStored(key, FILTERED, 'its ttl is 0');
    return;
  }
  // A result that arrives after its fixed ttl must not evict a live entry.
  if (cache.weights && cache.removeIfExpired(slot) === 0) return;
  cache.evictUntilWeightFits(slot, weight, FROM_COMPUTATION);
  cache.setWeight(slot, weight);
  if (expiresAt !== undefined) cache.setExpiry(slot, expiresAt);
  cache.onResult?.(key, value);
  if (cache.probe) cache.reportValue(slot, SETTLE);
  cache.persistence?.save(key);
  cache.compactIfSparse();
}

/**
 * Removes a promise that produced nothing to store, or restores its fallback. Returns false if it had no entry.
 *
 * @param flag FILTERED or EXCEEDS_MAX_WEIGHT; 0 for a rejection.
 */
function discardPromise(cache: FunctionCache, key: unknown, promise: object, flag: number): boolean {
  const slot = findPromiseSlot(cache, key, promise);
  if (slot <= 0) return false;
  const fallback = cache.fallbacks?.get(slot);
  if (fallback) {
    cache.fallbacks?.delete(slot);
    const expiresAt = fallback.expiresAt || (cache.expiries && Infinity);
    cache.put(slot, key, fallback.value, IN_PLACE, undefined, expiresAt, cache.weights?.getWeight(slot));
  } else {
    cache.removeEntry(slot, DELETE | PENDING | flag);
  }
  return true;
}
