import type { BuiltInAdapter } from '../built-in.js';
import { THREW } from './call-tracker.js';
import type { FunctionEntries } from './function-entries.js';
import { FunctionMonitor, type LibraryCapabilities } from './function-monitor.js';
import { type AnyFunction, isFunction, type MemoizerInvocation } from './memoizer.js';
import { SeenKeys, type SeenOptions } from './seen-keys.js';

/** What is known of a memoizer whose first argument is the function. */
export interface MemoizerShape extends LibraryCapabilities, SeenOptions {
  /** Returns the arguments after the function, if they must differ from the application's. */
  getRestArguments?(monitor: FunctionMonitor): unknown[];
  /** The name of the memoized function's method that empties its cache. */
  clearMethod?: string;
  /** Runs once, on the function that the library returned. */
  prepare?(memoized: AnyFunction, monitor: FunctionMonitor): void;
  /** Attaches an adapter to the library's table. If it returns undefined, the entries are inferred from the calls. */
  attach?(memoized: AnyFunction, monitor: FunctionMonitor): FunctionEntries | undefined;
  /** Returns the edits for entries that are inferred from the calls. */
  createEdits?(memoized: AnyFunction, seen: SeenKeys): Partial<FunctionEntries>;
}

/** Invokes the memoizer with the inner proxy, and returns the outer wrapper. */
export function watchCalls(invocation: MemoizerInvocation, shape: MemoizerShape): unknown {
  const [fn, ...rest] = invocation.args;
  if (!isFunction(fn)) return undefined;
  const metadata = invocation.getMetadata(fn);
  const monitor = new FunctionMonitor(fn, { ...shape, isGuessed: invocation.isGuessed });
  const inner = monitor.createInner();
  const memoized = invocation.invoke([inner, ...(shape.getRestArguments?.(monitor) ?? rest)]);
  if (memoized === inner) return fn;
  if (!isFunction(memoized)) return memoized;
  shape.prepare?.(memoized, monitor);
  const clear = interceptClear(memoized, monitor, shape.clearMethod);
  const attach = (seenShape: MemoizerShape): FunctionEntries => {
    const table = shape.attach?.(memoized, monitor);
    if (table) return table;
    const seen = new SeenKeys(monitor.tracker, seenShape);
    return Object.assign(seen, { clear }, seenShape.createEdits?.(memoized, seen));
  };
  const entries = attach(shape);
  // After a period of counting the library holds entries that no call has shown, so `maxSize` no longer applies.
  const reattach = (): FunctionEntries => attach({ getKeyArguments: shape.getKeyArguments });
  return monitor.open(monitor.createOuter(memoized), entries, metadata, reattach);
}

/** Counts the calls of any memoizer whose first argument is the function. It reads and changes nothing of its own. */
export function watchPassThrough(invocation: MemoizerInvocation): unknown {
  return watchCalls(invocation, { mayReplacePromises: true });
}

/** Reports the application's calls of `memoized[methodName]` as clears. Returns the panel's Clear, if there is one. */
export function interceptClear(
  memoized: AnyFunction,
  monitor: FunctionMonitor,
  methodName: string | undefined,
): (() => void) | undefined {
  const method: unknown = methodName && Reflect.get(memoized, methodName);
  if (!methodName || !isFunction(method)) return undefined;
  const clear = monitor.intercept(
    method,
    () => undefined,
    (_, result) => result !== THREW && monitor.seen?.recordClear(),
  );
  return Reflect.set(memoized, methodName, clear) ? () => void clear.call(memoized) : undefined;
}

/** Returns the entries of `memoized` through one of `observe`'s adapters, or undefined if that does not accept it. */
export function attachToTable(
  adapter: BuiltInAdapter,
  memoized: AnyFunction,
  { tracker }: FunctionMonitor,
  keys: Pick<FunctionEntries, 'getKey' | 'createCallKey' | 'recompute'>,
): FunctionEntries | undefined {
  if (!adapter.accepts(memoized)) return undefined;
  return Object.assign(adapter.attach(memoized as never, tracker), keys);
}
