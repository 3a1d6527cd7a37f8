// Propagates the async context to promise handlers and timer callbacks. The transform matches calls by name, so a
// callback is wrapped only after a check that the callee is the built-in one, which never exposes the wrapper.

import { type AsyncContext, asyncContexts } from '../../cache/async-context.js';
import { followCurrentContext } from './current-context.js';
import { isPlainPromise, isProxy, mayBeThenable, NativePromise } from './promise-checks.js';
import { markHandled } from './settlement.js';
import type { ArgumentMapper } from './steps.js';

/** Read at load time, so that fake timers and spies receive the application's own callback. */
const TIMER_FUNCTIONS = new Set<unknown>(
  ['setTimeout', 'setImmediate', 'queueMicrotask'].map((name) => Reflect.get(globalThis, name)),
);

/** By call site. If true, only native promises hold its inline handlers, and they adopt the results. */
const hasOnlyPlainReceivers = new Map<string, boolean>();

export const keepArguments: ArgumentMapper = (...args) => args;

/** @param adoptsResult A promise adopts the callback's return value. */
function bindToContext(callback: unknown, context: AsyncContext, adoptsResult: boolean): unknown {
  if (typeof callback !== 'function') return callback;
  return function (this: unknown, ...args: unknown[]): unknown {
    const previousFlow = asyncContexts.resumed;
    asyncContexts.resumed = context;
    try {
      const result: unknown = Reflect.apply(callback, this, args);
      if (adoptsResult) markHandled(result);
      return result;
    } finally {
      asyncContexts.resumed = previousFlow;
    }
  };
}

/** For a call of `then`, `catch` or `finally` on `receiver`. */
export function getHandlerMapper(receiver: unknown, callSite?: string): ArgumentMapper {
  const isPlain = isPlainPromise(receiver);
  if (callSite) hasOnlyPlainReceivers.set(callSite, isPlain && hasOnlyPlainReceivers.get(callSite) !== false);
  if (!isPlain) return keepArguments;
  return (...handlers) => {
    markHandled(receiver);
    const context = followCurrentContext();
    return context ? handlers.map((handler) => bindToContext(handler, context, true)) : handlers;
  };
}

/** An inline handler of `callSite` returns `result`. Unlike a wrapper, this adds no stack frame to the handler. */
export function markHandlerResult(result: unknown, callSite: string): void {
  if (hasOnlyPlainReceivers.get(callSite)) markHandled(result);
}

export function getTimerMapper(callee: unknown): ArgumentMapper {
  if (!TIMER_FUNCTIONS.has(callee)) return keepArguments;
  return (...args) => {
    const context = typeof args[0] === 'function' ? followCurrentContext() : undefined;
    return context ? args.with(0, bindToContext(args[0], context, false)) : args;
  };
}

/** For a call of `all`, `allSettled`, `any` or `race` on `receiver`. Those attach a handler to each element. */
export function getCombinatorMapper(receiver: unknown): ArgumentMapper {
  if (receiver !== NativePromise) return keepArguments;
  return (...args) => {
    const [elements] = args;
    if (!isPlainArray(elements)) return args;
    for (let index = 0; index < elements.length; index++) {
      const descriptor = Object.getOwnPropertyDescriptor(elements, index);
      // A getter or a foreign thenable may throw, which ends the iteration.
      if (!descriptor || !('value' in descriptor)) break;
      if (isPlainPromise(descriptor.value)) markHandled(descriptor.value);
      else if (mayBeThenable(descriptor.value)) break;
    }
    return args;
  };
}

function isPlainArray(value: unknown): value is unknown[] {
  return (
    !isProxy?.(value) &&
    Array.isArray(value) &&
    Object.getPrototypeOf(value) === Array.prototype &&
    !Object.hasOwn(value, Symbol.iterator)
  );
}
