import { droppedEvents, type Target } from '../../cache/probe.js';
import { register } from '../../cache/registry.js';
import { unregisterCache } from '../../cache/unregister-cache.js';
import { getAsyncBody } from '../../memoize/async/follow.js';
import { isPromise, listen, type OnSettled, whenSettled } from '../../memoize/async/settlement.js';
import * as Code from '../../protocol/event-codes.js';
import { RateLimiter } from '../recording/rate-limiter.js';
import { CallTracker, excludedCall, MemoizedCall, NO_KEY, THREW } from './call-tracker.js';
import type { FunctionEntries } from './function-entries.js';
import {
  type ApplyTrap,
  copyFunctionProperties,
  createProxy,
  createProxyWithTrapGetter,
} from './function-proxy.js';
import { createFunctionTarget } from './function-target.js';
import { createBypassableProxy, LibraryRerunner } from './library-rerunner.js';
import type { AnyFunction, FunctionMetadata } from './memoizer.js';
import { SeenKeys } from './seen-keys.js';

export interface LibraryCapabilities {
  /** How many arguments the library passes on. The default is all of them. */
  arity?: number | undefined;
  /** The memoized function gains no property after its creation, so its wrapper need not be a Proxy. */
  hasFixedProperties?: boolean;
  /** The library attaches a rejection handler to promises, so that another one hides no unhandled rejection. */
  awaitsPromises?: boolean;
  /** A caller may get another promise than the one that the application's function returned. */
  mayReplacePromises?: boolean;
  /** The library stores what the function throws, and throws it again on a hit. */
  keepsErrors?: boolean;
  /** As in `MemoizerInvocation`. */
  isGuessed?: boolean;
}

/** The proxies that libraries have been given in place of the application's functions. */
export const innerProxies: WeakSet<object> = new WeakSet();

/** Shown as the value of an entry that holds an error, which a wrapper cannot read. */
const UNKNOWN_ERROR = new (class UnknownError {})();

/**
 * Records the calls of one memoized function. The library gets an inner proxy of the application's function, and
 * callers get an outer wrapper of the library's. A call that reaches the inner proxy is a miss, and any other a hit.
 *
 * Two rules shape the wrappers. They use `finally` and no `catch`, because a rethrow moves the location that is
 * reported for an uncaught error. And all work is done in calls that return before the wrapped function starts, so
 * that a level of a recursion gains one small frame.
 */
export class FunctionMonitor {
  tracker: CallTracker = new CallTracker(() => this.#dispose());
  /** Set while the entries are inferred from the calls. */
  seen: SeenKeys | undefined;
  /** Undefined before `open`, while calls are only counted, and after disposal. */
  #entries: FunctionEntries | undefined;
  #target: Target | undefined;
  /** Registers a new cache in place of the counted one. Undefined if the function is not rate-limited. */
  #reopen: (() => void) | undefined;
  readonly #limiter = new RateLimiter(() => this.tracker.publish());
  /** A counted call has started, and has not reached the application's function. */
  #isCountedCallPending = false;
  #hasRun = false;
  #hasOuter = false;
  /** Set for a function of the application whose calls pass through the outer wrapper. */
  #rerunner: LibraryRerunner | undefined;

  constructor(
    readonly fn: AnyFunction,
    readonly capabilities: LibraryCapabilities = {},
  ) {}

  /**
   * Registers the cache.
   *
   * @param owner The function that callers get.
   * @param reattach Reads the entries again after a period of counting. Without it every call is recorded.
   */
  open<Owner extends object>(
    owner: Owner,
    entries: FunctionEntries,
    metadata: FunctionMetadata,
    reattach?: () => FunctionEntries,
  ): Owner {
    this.#limiter.isOfDependency = metadata.dependency !== undefined;
    this.#entries = entries;
    this.seen = entries instanceof SeenKeys ? entries : undefined;
    this.#target = createFunctionTarget(this.fn, this.tracker, entries, metadata);
    if (this.#hasOuter && !metadata.dependency)
      this.#rerunner = new LibraryRerunner(this.fn, this.#target, this.tracker, this.capabilities.arity);
    // `observeMemoizer` is a request for every call, so only what the plugin found is rate-limited.
    if (reattach && metadata.place) this.#reopen = () => this.open(owner, reattach(), metadata, reattach);
    this.tracker.open(entries);
    register(owner, this.#target);
    return owner;
  }

  /**
   * Returns a Proxy of `fn` that calls `before` and `after` around it. `before` may change `args` in place.
   * `after` gets what `before` returned, and the result or THREW.
   */
  intercept<State>(
    fn: AnyFunction,
    before: (args: unknown[]) => State,
    after: (state: State, result: unknown) => void,
  ): AnyFunction {
    return createProxy(fn, this.#createTrap(before, after));
  }

  /** Returns the function to give to the library in place of `fn`. */
  createInner(): AnyFunction {
    const refreshTrap = this.#createTrap(
      (args) => this.beginRefresh(args),
      (call, result) => this.endCall(call, result),
    );
    // Without a trap, the engine calls `fn` directly, with no frame between.
    return markInner(createProxyWithTrapGetter(this.fn, () => (this.#claimRun() ? undefined : refreshTrap)));
  }

  /** As `createInner`, where `beginRun` must see the arguments. The call that it returns ends when `fn` does. */
  createInnerWith(beginRun: (args: unknown[]) => MemoizedCall | undefined): AnyFunction {
    const trap = this.#createTrap(beginRun, (call, result) => call && this.endCall(call, result));
    return markInner(createProxy(this.fn, trap));
  }

  /** Returns the function that callers get in place of `memoized`. */
  createOuter(memoized: AnyFunction): AnyFunction {
    const monitor = this;
    const limiter = this.#limiter;
    this.#hasOuter = true;
    if (!this.capabilities.hasFixedProperties) {
      const trap = this.#createTrap(
        (args) => (limiter.isExceeded ? this.#countCall() : this.#beginLimitedCall(...args)),
        (call, result) => {
          if (call === undefined) this.#isCountedCallPending = false;
          else this.endCall(call, result);
        },
      );
      return createBypassableProxy(memoized, trap, () => this.#rerunner);
    }
    // Calling a Proxy takes several times as long as a hit, and more stack than this function does.
    function outer(this: unknown, ...args: unknown[]): unknown {
      if (monitor.#rerunner?.runDirectly) return monitor.#rerunner.runDirectly(...args);
      // `args` is spread and never escapes, so a counted call allocates nothing.
      const call = limiter.isExceeded ? monitor.#countCall() : monitor.#beginLimitedCall(...args);
      let result: unknown = THREW;
      if (call === undefined) {
        result = memoized.apply(this, args);
        monitor.#isCountedCallPending = false;
        return result;
      }
      try {
        result = memoized.apply(this, args);
        return result;
      } finally {
        try {
          monitor.endCall(call, result);
        } catch {
          monitor.tracker.droppedEventCount++;
          droppedEvents.total++;
        }
      }
    }
    return copyFunctionProperties(outer, memoized);
  }

  /** Returns a Proxy of `keyResolver` that gives the running call its key. `toKey` converts the resolver's result. */
  interceptKeyResolver(keyResolver: AnyFunction, toKey: (resolved: unknown) => unknown): AnyFunction {
    return this.intercept(
      keyResolver,
      () => this.tracker.call,
      (call, resolved) => {
        if (call && call.outcome === undefined && resolved !== THREW) call.key = toKey(resolved);
      },
    );
  }

  /** Makes `call` the running call, until `endCall`. */
  beginCall<Call extends MemoizedCall>(call: Call): Call {
    call.enclosingCall = this.tracker.call;
    this.tracker.call = call;
    return call;
  }

  /** Begins a call that runs `fn` with no outer wrapper on the stack, and records its miss. */
  beginMiss(call: MemoizedCall): MemoizedCall {
    this.recordMiss(call);
    return this.beginCall(call);
  }

  /** Begins a run of `fn` that no call requested. */
  beginRefresh(args: unknown[]): MemoizedCall {
    return this.beginMiss(Object.assign(new MemoizedCall(args), { isRefresh: true }));
  }

  /** Records how the running call ended: as a hit, unless it has reached `fn` or the library threw. */
  endCall(call: MemoizedCall, result: unknown): void {
    try {
      if (call.outcome === 'miss') this.#recordMissEnd(call, result);
      else if (result !== THREW) this.recordHit(call, result);
      else if (this.capabilities.keepsErrors) this.recordHit(call, UNKNOWN_ERROR);
      if (result !== THREW) this.#rerunner?.recordCall(call, result);
    } finally {
      this.tracker.call = call.enclosingCall;
    }
  }

  recordMiss(call: MemoizedCall): void {
    if (this.#entries === undefined) return;
    this.#hasRun = true;
    try {
      if (call.key === NO_KEY) call.key = this.#entries.getKey(call.args);
      this.tracker.recordCallMiss(call);
    } catch {
      call.outcome = 'miss';
      this.tracker.droppedEventCount++;
      droppedEvents.total++;
    }
  }

  /** Does nothing if `call` has an outcome already. */
  recordHit(call: MemoizedCall, result: unknown): void {
    if (call.outcome !== undefined || this.#entries === undefined) return;
    const { tracker, seen } = this;
    // A memoizer cannot hit before its first miss, but a throttle or a factory that resembles one does.
    if (this.capabilities.isGuessed && seen && !this.#hasRun) {
      this.#dispose();
      return;
    }
    if (call.key === NO_KEY) call.key = this.#entries.getKey(call.args);
    if (seen) call.key = seen.serve(call.key, result);
    // The entry was stored in a way that the adapter does not see.
    else if (!tracker.shadow.get(call.key)) tracker.resync();
    tracker.recordCallHit(call);
  }

  #createTrap<State>(
    before: (args: unknown[]) => State,
    after: (state: State, result: unknown) => void,
  ): ApplyTrap {
    return (fn, self, args) => {
      const state = before(args);
      let result: unknown = THREW;
      try {
        result = Reflect.apply(fn, self, args);
        return result;
      } finally {
        // On a full stack `after` may throw, which must not replace the outcome.
        try {
          after(state, result);
        } catch {
          this.tracker.droppedEventCount++;
          droppedEvents.total++;
        }
      }
    };
  }

  /** Attributes a run of `fn` to the running call. Returns false if there is none that has yet to run it. */
  #claimRun(): boolean {
    const { tracker } = this;
    if (this.#isCountedCallPending) {
      this.#isCountedCallPending = false;
      tracker.hits--;
      tracker.misses++;
    }
    if (this.#entries === undefined) return true;
    const { call } = tracker;
    if (call === undefined || call.outcome !== undefined) return false;
    this.recordMiss(call);
    return true;
  }

  /** Counts a call as a hit, until it reaches `fn`. It is small enough to be inlined. */
  #countCall(): undefined {
    if (excludedCall.isRunning) return;
    this.tracker.hits++;
    this.#isCountedCallPending = true;
  }

  /** Returns undefined for a call that is only counted. */
  #beginLimitedCall(...args: unknown[]): MemoizedCall | undefined {
    if (this.#reopen) {
      if (this.#limiter.exceedsRateLimit()) this.#fallBackToCounts();
      else if (this.tracker.counted && this.#limiter.hasRecovered && !excludedCall.isRunning) this.#recover();
      if (this.tracker.counted) return this.#countCall();
    }
    const { arity } = this.capabilities;
    return this.beginCall(new MemoizedCall(arity === undefined ? args : args.slice(0, arity)));
  }

  #recordMissEnd(call: MemoizedCall, result: unknown): void {
    const { seen, capabilities } = this;
    if (result === THREW) {
      if (capabilities.keepsErrors) seen?.store(call.key, UNKNOWN_ERROR);
      call.recordEnd(Code.THROW | Code.UNOBSERVED, undefined);
    } else if (call.callbackResult || isPromise(result)) {
      this.#recordPromise(call, call.callbackResult ?? (result as Promise<unknown>));
    } else {
      seen?.store(call.key, result);
      call.recordEnd(Code.RETURN, result);
    }
  }

  #recordPromise(call: MemoizedCall, promise: Promise<unknown>): void {
    const { seen, capabilities } = this;
    const { key } = call;
    const isAwaited = call.callbackResult !== undefined || capabilities.awaitsPromises;
    const body =
      capabilities.mayReplacePromises || !call.isOpen ? undefined : getAsyncBody(this.fn, call.depth);
    seen?.store(key, promise, isAwaited ? { flags: Code.PENDING } : {});
    const reportFinish = call.recordEnd(Code.RETURN | Code.PENDING, promise);
    const onSettled: OnSettled = (flags, value) => {
      if (!(flags & Code.UNOBSERVED) && seen?.isPending(key, promise)) {
        if (flags & Code.REJECTED) seen.remove(key, 'delete', Code.PENDING);
        else seen.settle(key, value);
      }
      reportFinish?.(flags, value);
    };
    if (isAwaited) listen(promise, onSettled);
    else if (reportFinish) whenSettled(promise, onSettled, body);
  }

  #fallBackToCounts(): void {
    if (this.tracker.counted) return;
    this.#detach();
    this.tracker.counted = true;
    this.tracker.publish();
  }

  /** The entries' histories are unknown after a period of counting, so the function continues as a new cache. */
  #recover(): void {
    unregisterCache(this.#target as Target);
    this.tracker = new CallTracker(() => this.#dispose());
    this.#isCountedCallPending = false;
    this.#reopen?.();
  }

  #dispose(): void {
    this.#detach();
    this.#reopen = undefined;
    if (this.#target) unregisterCache(this.#target);
  }

  #detach(): void {
    this.#entries?.detach();
    this.#entries = this.seen = undefined;
    this.tracker.close();
  }
}

export function markInner(proxy: AnyFunction): AnyFunction {
  innerProxies.add(proxy);
  return proxy;
}
