import { preserveRegExpStatics } from '../../protocol/regexp-statics.js';
import { cachePropertyAdapter } from '../caches/cache-property.js';
import { getSourceText } from '../library.js';
import { type AnyFunction, isFunction, type MemoizerInvocation } from './memoizer.js';
import { attachToTable, type MemoizerShape, watchCalls } from './watch-calls.js';

interface KeyedTableOptions {
  /** The application's key resolver, if any. Without one the key is the first argument. */
  resolver: unknown;
  /** Returns the arguments after the function, with `resolver` replaced. */
  getRestArguments(resolver: AnyFunction): unknown[];
  arity?: number;
  /** The application supplied the table, which other functions may fill too. */
  isShared?: boolean;
}

/** Whether `fn` can be called again from its key: it has one parameter, and uses neither `this` nor `arguments`. */
function dependsOnlyOnKey(fn: AnyFunction): boolean {
  if (fn.length > 1) return false;
  const source = getSourceText(fn);
  return preserveRegExpStatics(() => {
    const parameters = /^[^(=]*\(([^)]*)\)/.exec(source)?.[1] ?? '';
    return !/[,.]/.test(parameters) && !/\b(this|arguments|native code)\b/.test(source);
  });
}

/** Watches a function whose `cache` property is a table with a Map's methods, and one key for each call. */
export function watchKeyedTable(invocation: MemoizerInvocation, options: KeyedTableOptions): unknown {
  const resolver = isFunction(options.resolver) ? options.resolver : undefined;
  const shape: MemoizerShape = {
    arity: options.arity,
    hasFixedProperties: true,
    attach(memoized, monitor) {
      if (options.isShared) return undefined;
      const { fn } = monitor;
      return attachToTable(cachePropertyAdapter, memoized, monitor, {
        getKey: (args) => args[0],
        createCallKey: (args) => (resolver ? resolver(...args) : args[0]),
        recompute: !resolver && dependsOnlyOnKey(fn) ? (key) => fn(key) : undefined,
      });
    },
  };
  if (resolver) {
    shape.getRestArguments = (monitor) =>
      options.getRestArguments(
        monitor.interceptKeyResolver(resolver, (key) => monitor.seen?.getKey([key]) ?? key),
      );
  } else shape.getKeyArguments = (args) => args.slice(0, 1);
  return watchCalls(invocation, shape);
}
