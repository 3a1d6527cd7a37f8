// biome-ignore-all lint/complexity/noArguments: a rest parameter would allocate an array on every hit.

import { CallKey } from '../cache/call-key.js';
import { isObject } from '../cache/is-object.js';
import { callStack, errorReaders } from '../cache/probe.js';
import { CALL, FROM_COMPUTATION, MISS, REFRESH, RETURN, THROW, UNOBSERVED } from '../protocol/event-codes.js';
import { reportCallEnd } from './call-end.js';
import {
  canPack,
  createPairKey,
  findArgumentsSlot,
  findPairSlot,
  findStructuralSlotOrKey,
  hashPair,
} from './call-index.js';
import type { AnyFunction, FunctionCache } from './function-cache.js';
import { addToHash } from './identity.js';
import { isOwnKey } from './keys.js';
import { isThenable } from './promises.js';
import { storeResult } from './store-result.js';

/**
 * - `plain`: keys compare by identity and no option judges a result, so short calls can take shortcuts.
 * - `structural`: the same with keys that compare by content, for a call with one object.
 * - `full`: every call takes every step.
 * - `refresh`: as `full`, but the function runs whether or not the call is cached.
 */
export type CallMode = 'plain' | 'structural' | 'full' | 'refresh';

/**
 * Makes the function that callers call. It calls `run` from its own frame, and leaves all else to functions
 * that have returned by then, so that each level of a recursion costs one small frame more.
 *
 * @param run The original function, or what stands around it.
 */
export function wrap(cache: FunctionCache, run: AnyFunction, mode: CallMode): AnyFunction {
  // biome-ignore lint/suspicious/noRedundantUseStrict: a bundler may make sloppy code, whose `arguments` is slow.
  'use strict';
  const { table } = cache;
  const isPlain = mode === 'plain';
  const isStructural = mode === 'structural';
  const isRefresh = mode === 'refresh';

  /** The hash of the call that `findShortCallSlot` saw last, so that a miss need not work it out again. */
  let shortHash = 0;
  const findShortCallSlot = (count: number, a: unknown, b: unknown, c: unknown): number => {
    shortHash = addToHash(addToHash(count, a), b);
    if (count === 3) shortHash = addToHash(shortHash, c);
    return findArgumentsSlot(table, shortHash, count, a, b, c);
  };

  // The commonest misses, short enough for the engine to inline. The call may have stored its own key
  // already, by recursion.
  const storeSingle = (a: unknown, result: unknown): unknown => {
    if (isThenable(result)) return storeResult(cache, a, result, false);
    if (table.findSlotBeforeInsert(a) === 0) cache.insert(a, result, FROM_COMPUTATION);
    return result;
  };
  const storePair = (a: number, b: number, result: unknown): unknown => {
    if (isThenable(result)) return storeResult(cache, createPairKey(a, b), result, false);
    if (findPairSlot(table, a, b) === 0) cache.insert(a, result, FROM_COMPUTATION, hashPair(a, b));
    return result;
  };

  const createKey = (...args: unknown[]): unknown => cache.createLookupKey(args);
  const callWhenLoaded = (...args: unknown[]): unknown =>
    cache.persistence?.defer(cache.createLookupKey(args), args, call);

  const reportStart = (key: unknown): void => {
    if (isRefresh) cache.report(MISS | CALL | REFRESH, key, undefined, callStack.depth);
    else cache.recordMiss(key, CALL, callStack.depth);
  };
  const reportEnd = (kind: number, key: unknown, result: unknown): void =>
    reportCallEnd(cache, kind, key, kind & UNOBSERVED ? undefined : result);

  // Each variable, and each call nested in another's arguments, makes this frame larger.
  const call = function (a: unknown, b: unknown, c: unknown): unknown {
    let key: unknown;
    let slot: number;
    let result: unknown;
    if (isPlain && isOwnKey(arguments.length, a)) {
      slot = table.findSlot(a);
      if (slot !== 0) return cache.recordHit(slot, CALL, callStack.depth);
      key = a;
      slot = cache.findPinnedSlot(key);
      if (slot === 0 && !cache.probe) {
        cache.misses++;
        result = run.call(cache.self, a);
        return storeSingle(a, result);
      }
    } else if (isPlain && arguments.length === 2 && canPack(a, b)) {
      slot = findPairSlot(table, a as number, b as number);
      if (slot !== 0) return cache.recordHit(slot, CALL, callStack.depth);
      if (!cache.probe && !cache.pinned) {
        cache.misses++;
        result = run.call(cache.self, a, b);
        return storePair(a as number, b as number, result);
      }
      key = createPairKey(a as number, b as number);
      slot = cache.findPinnedSlot(key);
    } else if (isPlain && (arguments.length === 2 || arguments.length === 3)) {
      slot = findShortCallSlot(arguments.length, a, b, c);
      if (slot !== 0) return cache.recordHit(slot, CALL, callStack.depth);
      key = new CallKey(shortHash, arguments.length === 2 ? [a, b] : [a, b, c]);
      slot = cache.findPinnedSlot(key);
    } else if (isStructural && arguments.length === 1 && isObject(a)) {
      key = findStructuralSlotOrKey(table, [a]);
      if (typeof key === 'number') return cache.recordHit(key, CALL, callStack.depth);
      slot = cache.findLiveSlot(key);
      if (slot === 0) key = cache.createStoredKey(key);
      if (slot === 0 && !cache.probe) {
        cache.misses++;
        result = run.call(cache.self, a);
        return storeResult(cache, key, result, false);
      }
    } else {
      if (cache.persistence?.isLoading) return callWhenLoaded.apply(undefined, arguments as never);
      key = createKey.apply(undefined, arguments as never);
      slot = isRefresh ? cache.findPinnedSlot(key) : cache.findLiveSlot(key);
      if (slot === 0) key = cache.createStoredKey(key);
      // A pinned entry is a base case, which the function would recurse past.
      else if (isRefresh) return cache.getValue(slot);
    }
    if (slot !== 0) return cache.serveHit(slot, key);

    reportStart(key);
    if (!cache.probe) {
      result = run.apply(cache.self, arguments as never);
      return storeResult(cache, key, result, isRefresh);
    }

    // `slot` is reused for the event's code, to keep the frame small.
    slot = THROW | UNOBSERVED;
    callStack.depth++;
    try {
      if (errorReaders.count === 0) result = run.apply(cache.self, arguments as never);
      else {
        try {
          result = run.apply(cache.self, arguments as never);
        } catch (error) {
          slot = THROW;
          result = error;
          throw error;
        }
      }
      result = storeResult(cache, key, result, isRefresh);
      slot = RETURN;
    } finally {
      callStack.depth--;
      try {
        reportEnd(slot, key, result);
      } catch {
        // The stack is full. The event changes no state, and must not mask the outcome.
      }
    }
    return result;
  };
  return call;
}
