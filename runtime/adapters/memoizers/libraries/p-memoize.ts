// A call of p-memoize goes through `cacheKey`, then either joins the call in flight for its key, or awaits `cache.has`
// and goes on to `cache.get` or to the function. The hooks below follow each call through those steps.

import type { AsyncContext } from '../../../cache/async-context.js';
import { getCurrentContext, runInContext } from '../../../memoize/async/current-context.js';
import { isPromise, listen } from '../../../memoize/async/settlement.js';
import { hasSameParts } from '../../../memoize/keys.js';
import { PENDING, REJECTED, RESOLVED, UNOBSERVED } from '../../../protocol/event-codes.js';
import { MethodPatches } from '../../method-patches.js';
import { isSameKey } from '../../same-key.js';
import { MemoizedCall } from '../call-tracker.js';
import { FunctionMonitor } from '../function-monitor.js';
import { overrideOptions } from '../function-proxy.js';
import { includesAll, isFunction, type Memoizer, type MemoizerInvocation } from '../memoizer.js';
import { AFTER_LIBRARY, runAfterMicrotasks } from '../microtasks.js';
import {
  countThroughCacheKey,
  getKeyResolver,
  type HookOptions,
  patchCache,
  ResolvedKeys,
} from '../option-hooks.js';
import type { SeenKey } from '../seen-keys.js';

/** The placeholder for the library's promise, which only its callers see. */
const IN_FLIGHT = Promise.resolve();

class AsyncCall extends MemoizedCall {
  /** The caller's async context. The library continues the call after the caller has left the stack. */
  readonly context: AsyncContext | undefined = getCurrentContext();
  /** The library called `cache.has` for it, so it has not joined another call. */
  hasLookedUp = false;
  /** The calls that joined it before its outcome was known. */
  readonly joinedCalls: AsyncCall[] = [];

  /** @param resolverArgs The array that `cacheKey` got, and may have changed. Version 8 passes it to the function. */
  constructor(
    args: unknown[],
    readonly resolverArgs: unknown[],
    readonly resolvedKey: unknown,
    readonly owner: AsyncMonitor,
  ) {
    super(args);
  }
}

/** Set by `cacheKey`, and taken by the `cache.has` that follows it unless the call joins another. */
let startedCall: AsyncCall | undefined;
/** By patched cache: the calls for which `has` was true, and whose `get` is still to come. */
const callsAwaitingGet = new WeakMap<object, Set<AsyncCall>>();

/** Calls `onSettled` with a cache method's result. The library awaits that too, so this hides no rejection. */
function whenResolved(result: unknown, onSettled: (flags: number, value: unknown) => void): void {
  if (isPromise(result)) listen(result, onSettled);
  else onSettled(0, result);
}

function patchLookups(cache: unknown): boolean {
  if (callsAwaitingGet.has(cache as object)) return true;
  const awaitingGet = new Set<AsyncCall>();
  /** Runs a cache method for `call`, which has no outcome if the method throws. */
  const runFor = (call: AsyncCall, proceed: () => unknown): unknown => {
    let hasReturned = false;
    try {
      const result = proceed();
      hasReturned = true;
      return result;
    } finally {
      if (!hasReturned) call.owner.forget(call);
    }
  };
  const has = (proceed: () => unknown, [key]: unknown[]): unknown => {
    const call = startedCall;
    startedCall = undefined;
    if (!call || !isSameKey(call.resolvedKey, key) || call.owner.cache !== cache) return proceed();
    call.hasLookedUp = true;
    const result = runFor(call, proceed);
    whenResolved(result, (flags, isFound) => {
      if (flags & REJECTED) call.owner.forget(call);
      else if (isFound) awaitingGet.add(call);
    });
    return result;
  };
  const get = (proceed: () => unknown, [key]: unknown[]): unknown => {
    // A thenable from `has` counts as true above, even where the call went on to miss.
    for (const decided of awaitingGet) if (decided.outcome) awaitingGet.delete(decided);
    const call = awaitingGet.values().find(({ resolvedKey }) => isSameKey(resolvedKey, key));
    if (!call) return proceed();
    awaitingGet.delete(call);
    const result = runFor(call, proceed);
    whenResolved(result, (flags, value) => {
      if (flags & REJECTED) call.owner.forget(call);
      // Version 9 runs the function after all if the cache was cleared in the meantime.
      else
        void runAfterMicrotasks(AFTER_LIBRARY, () =>
          call.owner.serve(call, flags & UNOBSERVED ? IN_FLIGHT : value),
        );
    });
    return result;
  };
  if (!patchCache(cache, { has, get })) return false;
  callsAwaitingGet.set(cache as object, awaitingGet);
  return true;
}

/** Decides the outcome of each call of one function. */
class AsyncMonitor {
  /** The `cache` option. */
  cache: unknown;
  /** The calls whose outcome is not known yet, oldest first. */
  readonly #undecided = new Set<AsyncCall>();

  constructor(
    readonly monitor: FunctionMonitor,
    readonly seen: ResolvedKeys,
  ) {}

  start(call: AsyncCall): void {
    call.key = this.seen.toSeenKey(call.resolvedKey);
    this.#undecided.add(call);
    startedCall = call;
    // With `cache: false`, version 9 awaits once before it runs the function.
    void runAfterMicrotasks(this.cache ? 1 : AFTER_LIBRARY, () => {
      if (startedCall === call) startedCall = undefined;
      if (!call.hasLookedUp && this.#undecided.delete(call)) this.#join(call);
    });
  }

  /** The library is about to run the function with `args`. */
  beginRun(args: unknown[]): MemoizedCall {
    const isRequester = (call: AsyncCall): boolean =>
      (call.hasLookedUp || !this.cache) &&
      (hasSameParts(call.args, args) || hasSameParts(call.resolverArgs, args));
    const call = this.#undecided.values().find(isRequester);
    if (!call) return this.monitor.beginRefresh(args);
    this.#undecided.delete(call);
    runInContext(call.context, () => this.monitor.beginMiss(call));
    // The entry exists once the function has returned.
    if (call.joinedCalls.length > 0)
      void runAfterMicrotasks(AFTER_LIBRARY, () => this.#serveJoined(call, IN_FLIGHT));
    return call;
  }

  serve(call: AsyncCall, value: unknown): void {
    if (!this.#undecided.delete(call)) return;
    this.#recordHit(call, value);
    this.#serveJoined(call, value);
  }

  forget(call: AsyncCall): void {
    this.#undecided.delete(call);
  }

  #join(call: AsyncCall): void {
    const leader = this.#undecided
      .values()
      .find((other) => other.hasLookedUp && isSameKey(other.resolvedKey, call.resolvedKey));
    if (leader) leader.joinedCalls.push(call);
    else this.#recordHit(call, IN_FLIGHT);
  }

  #serveJoined(leader: AsyncCall, value: unknown): void {
    for (const call of leader.joinedCalls.splice(0)) this.#recordHit(call, value);
  }

  #recordHit(call: AsyncCall, value: unknown): void {
    const { seen } = this;
    // A call that shares a rejected or cleared promise has an entry only for the length of its hit.
    const isTransient = value === IN_FLIGHT && !seen.has(call.key as SeenKey);
    if (isTransient) seen.store(call.key, value, { flags: PENDING });
    const served = value === IN_FLIGHT ? seen.getValue(call.key as SeenKey) : value;
    runInContext(call.context, () => this.monitor.recordHit(call, served));
    if (isTransient) seen.remove(call.key, 'delete', PENDING);
  }
}

function watch({ args, invoke, getMetadata }: MemoizerInvocation): unknown {
  const [fn, options] = args as [unknown, (HookOptions & { shouldCache?: unknown }) | undefined];
  const keyResolver = getKeyResolver(options);
  if (!isFunction(fn) || !keyResolver) return undefined;
  const { cache: givenCache, shouldCache } = options ?? {};
  const knowsEntries = givenCache === undefined && !shouldCache;
  const monitor = new FunctionMonitor(fn, { awaitsPromises: true });
  const seen = new ResolvedKeys(monitor, { maxSize: knowsEntries ? Infinity : undefined });
  const calls = new AsyncMonitor(monitor, seen);
  calls.cache = givenCache === undefined ? new Map() : givenCache;
  if (knowsEntries) {
    calls.cache = seen.createPrivateCache(keyResolver, (value) => value, RESOLVED);
    // Version 8 stores a result even if the cache was cleared while it was in flight.
    new MethodPatches(monitor.tracker).after(calls.cache as object, 'set', ([resolvedKey, value]) => {
      const key = seen.toSeenKey(resolvedKey);
      if (!seen.has(key)) seen.store(key, value, { flags: RESOLVED });
    });
  }
  if (calls.cache !== false && !patchLookups(calls.cache)) return undefined;

  const cacheKey = (resolverArgs: unknown[]): unknown => {
    const callArgs = [...resolverArgs];
    const resolvedKey = keyResolver(resolverArgs);
    calls.start(new AsyncCall(callArgs, resolverArgs, resolvedKey, calls));
    return resolvedKey;
  };
  const inner = monitor.createInnerWith((callArgs) => calls.beginRun(callArgs));
  const metadata = getMetadata(fn);
  const memoized = invoke([inner, overrideOptions(options, { cacheKey, cache: calls.cache })]);
  return monitor.open(memoized as object, seen, metadata);
}

export const pMemoize: Memoizer = {
  id: 'p-memoize',
  name: 'p-memoize',
  imports: { 'p-memoize': ['default'] },
  testedMajors: { 'p-memoize': ['8', '9'] },
  decorator: 'pMemoizeDecorator',
  matches: (source) => includesAll(source, 'cacheKey', 'await ', '.has(', 'finally', 'ignoreNonConfigurable'),
  watch,
  watchUntested: countThroughCacheKey,
};
