import { MemoizedCall, THREW } from '../call-tracker.js';
import { FunctionMonitor } from '../function-monitor.js';
import { createProxy } from '../function-proxy.js';
import {
  type AnyFunction,
  includesAll,
  isFunction,
  type Memoizer,
  type MemoizerInvocation,
} from '../memoizer.js';
import { SeenKeys } from '../seen-keys.js';
import { interceptClear, type MemoizerShape, watchCalls } from '../watch-calls.js';

interface Options {
  length?: number | false;
  normalizer?: unknown;
  async?: boolean;
  maxAge?: unknown;
  promise?: unknown;
}

function getShape(fn: AnyFunction, options: Options): MemoizerShape {
  const { length = Math.max(0, fn.length - (options.async ? 1 : 0)), normalizer } = options;
  const hasFixedLength = typeof length === 'number' && length >= 0 && !normalizer;
  return {
    clearMethod: 'clear',
    ttl:
      typeof options.maxAge === 'number' && options.maxAge >= 1 && options.maxAge < Infinity
        ? options.maxAge
        : undefined,
    awaitsPromises: Boolean(options.promise),
    getKeyArguments: hasFixedLength ? (args) => Array.from({ length }, (_, index) => args[index]) : undefined,
  };
}

/** Returns `args` without a trailing callback. */
function omitCallback(args: unknown[]): unknown[] {
  return isFunction(args.at(-1)) ? args.slice(0, -1) : [...args];
}

/** Replaces a trailing callback in `args` by a Proxy that first calls `listener`. Returns false if there is none. */
function interceptCallback(args: unknown[], listener: (error: unknown, value: unknown) => void): boolean {
  const callback = args.at(-1);
  if (!isFunction(callback)) return false;
  args[args.length - 1] = createProxy(callback, (fn, self, outcome) => {
    listener(outcome[0], outcome[1]);
    return Reflect.apply(fn, self, outcome);
  });
  return true;
}

/** With `async`, a cached call gets its callback a tick later, and runs the function if its entry is deleted by then. */
function watchCallbacks(fn: AnyFunction, invocation: MemoizerInvocation, shape: MemoizerShape): unknown {
  const metadata = invocation.getMetadata(fn);
  const monitor = new FunctionMonitor(fn);
  const seen = new SeenKeys(monitor.tracker, shape);
  /** The calls that have returned without running the function, and whose callback is still to come. */
  const undecidedCalls = new Set<MemoizedCall>();

  const inner = monitor.createInnerWith((args) => {
    const keyArgs = omitCallback(args);
    const { text } = seen.getKey(keyArgs);
    const running = monitor.tracker.call?.outcome ? undefined : monitor.tracker.call;
    const requester = running ?? undecidedCalls.values().find((call) => seen.getKey(call.args).text === text);
    const call = requester ?? monitor.beginRefresh(keyArgs);
    undecidedCalls.delete(call);
    const { promise, resolve, reject } = Promise.withResolvers();
    promise.catch(() => {});
    if (interceptCallback(args, (error, value) => (error ? reject(error) : resolve(value)))) {
      call.callbackResult = promise;
    }
    if (!running) return requester ? monitor.beginMiss(call) : call;
    monitor.recordMiss(call);
    return undefined;
  });
  const memoized = invocation.invoke([inner, ...invocation.args.slice(1)]) as AnyFunction;
  if (memoized === inner) return fn;

  const beginCall = (args: unknown[]): MemoizedCall => {
    const call = new MemoizedCall(omitCallback(args));
    const onResult = (error: unknown, value: unknown): void => {
      if (undecidedCalls.delete(call)) monitor.recordHit(call, error || value);
    };
    if (interceptCallback(args, onResult)) undecidedCalls.add(call);
    return monitor.beginCall(call);
  };
  const outer = monitor.intercept(memoized, beginCall, (call, result) => {
    if (result === THREW) undecidedCalls.delete(call);
    // THREW ends a call that has not missed without recording a hit.
    monitor.endCall(call, undecidedCalls.has(call) ? THREW : result);
  });
  const clear = interceptClear(memoized, monitor, shape.clearMethod);
  return monitor.open(outer, Object.assign(seen, { clear }), metadata);
}

export const memoizee: Memoizer = {
  id: 'memoizee',
  name: 'memoizee',
  imports: { memoizee: ['default'] },
  testedMajors: { memoizee: ['0.4'] },
  matches: (source) => includesAll(source, '.normalizer', '.primitive', '.refCounter'),
  watch(invocation) {
    const [fn, options] = invocation.args as [unknown, Options | undefined];
    if (!isFunction(fn)) return undefined;
    const shape = getShape(fn, options ?? {});
    return options?.async ? watchCallbacks(fn, invocation, shape) : watchCalls(invocation, shape);
  },
};
