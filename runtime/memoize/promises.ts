import { isObject } from '../cache/is-object.js';
import type { RemovalReason } from '../cache/options.js';
import { PENDING, RESOLVED } from '../protocol/event-codes.js';

/** What is known of a value. `flags` is PENDING, RESOLVED, or 0 for a rejection and for what is no promise. */
export interface Outcome {
  flags: number;
  /** With RESOLVED the result; otherwise the value itself. */
  value: unknown;
  /** With PENDING: a native promise of the result. Listening to a thenable again may run it again. */
  settled?: Promise<unknown>;
  /** With PENDING: a call computed it, so `cacheIf` applies to its result. */
  isComputed?: boolean;
  /** With PENDING: the valid value that it replaced. */
  fallback?: { value: unknown };
  /** Why it last left its cache. */
  removalReason?: RemovalReason;
  /** With RESOLVED, in a cache with `onRemove`: the latest delivery of the result. */
  delivery?: Delivery;
}

/** The microtasks in which a fulfilled promise's result travels to its callers. */
export interface Delivery {
  /** While `queued`, even a caller that awaits the promise directly has not resumed. */
  state: 'queued' | 'propagating' | 'complete';
  /** Without concurrent calls nothing can evict the result, so the delivery skips `propagating`. */
  isConcurrent: boolean;
  deferredCallbacks: (() => void)[];
}

/** Of every promise that a cache has held. */
export const outcomes: WeakMap<object, Outcome> = new WeakMap();

export function getOutcome(value: unknown): Outcome {
  return (isObject(value) && outcomes.get(value)) || { flags: 0, value };
}

export function isPending(value: unknown): boolean {
  return getOutcome(value).flags === PENDING;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  try {
    return isObject(value) && typeof (value as PromiseLike<unknown>).then === 'function';
  } catch {
    return false; // A Proxy that is revoked, or throws for unknown properties.
  }
}

/** Whether another promise can replace `value`: it has no extra members, such as `abort`. */
export function isPlainPromise(value: unknown): value is Promise<unknown> {
  return isThenable(value) && value.constructor === Promise && Object.keys(value).length === 0;
}

export function createResolvedPromise(value: unknown): Promise<unknown> {
  const promise = Promise.resolve(value);
  outcomes.set(promise, { flags: RESOLVED, value });
  return promise;
}
