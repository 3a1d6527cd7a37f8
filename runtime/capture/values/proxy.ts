// Detects a Proxy without running a trap. Reactive frameworks subscribe the running effect in their traps, so even
// listing the keys of a Proxy can change the application. The language has no such test, but each engine has one.

import { isObject } from '../../cache/is-object.js';
import { isProxy as isProxyInNode } from '../../memoize/async/promise-checks.js';

/** Time that budgeted checks may take in one burst. */
const MAX_BUDGET_MS = 500;
/** The fraction of elapsed time that is returned to the budget. */
const BUDGET_REFILL_RATIO = 0.1;

const getReceiverType = (_: unknown, [callSite]: { getTypeName(): string | null }[]) =>
  callSite?.getTypeName();

function captureOwnFrame(): unknown {
  return new Error().stack;
}

/** Overrides a property of `Error` without calling its setter. Returns a function that restores it. */
function overrideErrorProperty(name: string, value: unknown): () => void {
  const original = Object.getOwnPropertyDescriptor(Error, name);
  Reflect.defineProperty(Error, name, { value, configurable: original?.configurable ?? true });
  return () =>
    original ? Reflect.defineProperty(Error, name, original) : Reflect.deleteProperty(Error, name);
}

/** V8 gives a stack frame the type name "Proxy" if its receiver is one. */
function isProxyInV8(object: object): boolean {
  const restoreLimit = overrideErrorProperty('stackTraceLimit', 1);
  try {
    const restoreFormatter = overrideErrorProperty('prepareStackTrace', getReceiverType);
    try {
      const stack = captureOwnFrame.call(object);
      // V8 uses its default format if `Error` is frozen, or while another stack is being formatted.
      return stack === 'Proxy' || (typeof stack === 'string' && stack.startsWith('Error\n    at Proxy.'));
    } finally {
      restoreFormatter();
    }
  } finally {
    restoreLimit();
  }
}

/** SpiderMonkey names the receiver's internal class in "valueOf method called on incompatible Proxy". */
function isProxyInSpiderMonkey(object: object): boolean {
  try {
    Boolean.prototype.valueOf.call(object);
    return false;
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    return error.message.endsWith(' Proxy');
  }
}

/** Undefined in Node, and in an engine that has neither test, where a Proxy is read like its target. */
const detectProxy = isProxyInNode
  ? undefined
  : [isProxyInV8, isProxyInSpiderMonkey].find((detect) => detect(new Proxy({}, {})));

const results = new WeakMap<object, boolean>();
let budgetMs = MAX_BUDGET_MS;
let refilledAt = 0;

/** In a browser, the first call for an object captures a stack trace, which takes 5 to 150 µs. */
export function isProxy(value: unknown): boolean {
  if (!detectProxy) return isProxyInNode?.(value) ?? false;
  if (!isObject(value)) return false;
  let result = results.get(value);
  if (result === undefined) {
    result = detectProxy(value);
    results.set(value, result);
  }
  return result;
}

/**
 * Like `isProxy`, but returns undefined for a new object while the time budget is exhausted. This bounds the
 * slowdown of an application that passes many thousands of new objects a second through its caches.
 */
export function checkProxyWithinBudget(object: object): boolean | undefined {
  if (!detectProxy || results.has(object)) return isProxy(object);
  const start = performance.now();
  // Fake timers can stop the clock or set it back.
  budgetMs = Math.min(MAX_BUDGET_MS, budgetMs + Math.max(0, start - refilledAt) * BUDGET_REFILL_RATIO);
  refilledAt = start;
  if (budgetMs <= 0) return undefined;
  const result = isProxy(object);
  budgetMs -= performance.now() - start;
  return result;
}
