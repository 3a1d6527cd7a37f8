// Attaching a handler to a promise suppresses its unhandled rejection, and returning a derived promise delays the
// caller by a microtask. So a handler is attached only when it provably hides nothing: the application handles the
// promise too, or the promise is certain to be fulfilled. Any other settlement is reported as unobserved.

import { callStack } from '../../cache/probe.js';
import { REJECTED, UNOBSERVED, UNTIMED } from '../../protocol/event-codes.js';
import { isPlainPromise, mayBeThenable, NativePromise, nativeThen } from './promise-checks.js';

export { isPromise } from './promise-checks.js';

/** @param flags REJECTED, UNTIMED and UNOBSERVED. After UNOBSERVED, a second call may report the outcome. */
export type OnSettled = (flags: number, value: unknown) => void;

/** One invocation of a transformed async function. */
export interface AsyncBody {
  hasExited: boolean;
  /** The return value. Absent if the function threw, or returned through a `finally` block. */
  result?: { value: unknown };
  onExit?: () => void;
}

/** A handler that is attached within this delay still measures a valid duration for a settled promise. */
const MAX_TIMED_DELAY_MS = 1;

/** By promise, the functions that attach a handler once the application has attached one. */
const deferredListeners = new WeakMap<object, (() => void)[]>();
/** Promises that the application handled during a memoized call, which may be about to return them. */
const handledPromises = new WeakSet<object>();

function enqueueMicrotask(callback: () => void): void {
  // Fake timers replace `queueMicrotask`.
  nativeThen.call(NativePromise.resolve(), callback);
}

function reportUnobserved(promise: Promise<unknown>, onSettled: OnSettled): void {
  onSettled(UNOBSERVED | UNTIMED, promise);
}

/** Reports the settlement of a `promise` that other code is known to handle. */
export function listen(promise: Promise<unknown>, onSettled: OnSettled): void {
  if (!isPlainPromise(promise)) {
    enqueueMicrotask(() => reportUnobserved(promise, onSettled));
    return;
  }
  try {
    nativeThen.call(
      promise,
      (value) => onSettled(0, value),
      (error) => onSettled(REJECTED, error),
    );
  } catch {
    reportUnobserved(promise, onSettled); // In a browser, a Proxy of a promise passes `isPlainPromise`.
  }
}

/** Reports the settlement of the promise of an async function that returns `value`. */
export function listenToResult(value: unknown, onSettled: OnSettled): void {
  // The function's promise adopts a thenable, which handles that thenable's rejection.
  if (mayBeThenable(value)) listen(value as Promise<unknown>, onSettled);
  else onSettled(0, value);
}

/**
 * Reports the settlement of a `promise` that may be unhandled, as far as that can be observed.
 *
 * @param body The invocation of the async function that returned `promise`, if known.
 */
export function whenSettled(promise: Promise<unknown>, onSettled: OnSettled, body?: AsyncBody): void {
  if (handledPromises.has(promise)) {
    listen(promise, onSettled);
    return;
  }
  const startTime = performance.now();
  let isListening = false;
  const startListening = (): void => {
    if (isListening) return;
    isListening = true;
    const isTimed = (body && !body.hasExited) || performance.now() - startTime <= MAX_TIMED_DELAY_MS;
    let timingFlag = isTimed ? 0 : UNTIMED;
    listen(promise, (flags, value) => onSettled(flags | timingFlag, value));
    // This runs after the handler only if the promise has already settled, at an unknown time.
    if (timingFlag) enqueueMicrotask(() => (timingFlag = 0));
  };
  deferredListeners.set(promise, [...(deferredListeners.get(promise) ?? []), startListening]);

  // The caller usually awaits the promise before the next microtask.
  const reportIfUnhandled = (): void =>
    enqueueMicrotask(() => {
      if (!isListening) reportUnobserved(promise, onSettled);
    });
  const handleExit = (): void => {
    if (isListening) return;
    if (!body?.result) {
      reportIfUnhandled();
      return;
    }
    isListening = true;
    listenToResult(body.result.value, onSettled);
  };
  if (body && !body.hasExited) body.onExit = handleExit;
  else handleExit();
}

/** Records that the application is about to attach a handler to `value`, if that is a plain promise. */
export function markHandled(value: unknown): void {
  const listeners = deferredListeners.get(value as object);
  if ((!listeners && callStack.depth === 0) || !isPlainPromise(value)) return;
  handledPromises.add(value);
  deferredListeners.delete(value);
  for (const startListening of listeners ?? []) startListening();
}
