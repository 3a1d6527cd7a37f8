// Calls a memoized function's `onRemove` with each result that leaves its cache.
//
// The callers of an async function get a result some microtasks after its promise is fulfilled, or after their hit.
// Concurrent calls can evict it in between, so `onRemove` is deferred until those callers have resumed.

import { CallbackQueue } from '../cache/callback-queue.js';
import type { AnyOptions, FunctionCache } from './function-cache.js';
import { type Delivery, getOutcome } from './promises.js';
import { hasCollected } from './weak-keys.js';

/**
 * How many microtask turns a delivery lasts under concurrency. Each async function between the cache and the code
 * that uses the result takes up to three. A timer would cover any number, but the library starts none.
 */
const DELIVERY_TURNS = 100;

export function installOnRemove(cache: FunctionCache, onRemove: NonNullable<AnyOptions['onRemove']>): void {
  const callbacks = new CallbackQueue();
  let currentDelivery: Delivery | undefined;

  const runDelivery = async (delivery: Delivery): Promise<void> => {
    await undefined;
    currentDelivery = undefined;
    delivery.state = 'propagating';
    for (let microtask = 0; delivery.isConcurrent && microtask < DELIVERY_TURNS; microtask++) await undefined;
    delivery.state = 'complete';
    for (const callback of delivery.deferredCallbacks.splice(0)) callbacks.add(callback);
    callbacks.runAndLog();
  };

  /** Results that are delivered in the same microtask turn share one Delivery. */
  const joinDelivery = (): Delivery => {
    if (currentDelivery) currentDelivery.isConcurrent = true;
    else {
      currentDelivery = { state: 'queued', isConcurrent: cache.pendingCount > 0, deferredCallbacks: [] };
      runDelivery(currentDelivery);
    }
    return currentDelivery;
  };

  const deferCallback = (delivery: Delivery, callback: () => void): void => {
    delivery.isConcurrent = true;
    delivery.deferredCallbacks.push(callback);
  };

  cache.callbacks = callbacks;
  cache.onDeliver = (promise): void => {
    getOutcome(promise).delivery = joinDelivery();
  };
  cache.onValueReleased = (key, storedValue, reason): void => {
    const args = cache.copyArguments(key);
    // A weak key's value is collected along with an argument.
    if (storedValue === undefined && cache.isWeak && hasCollected(args)) return;
    const outcome = getOutcome(storedValue);
    const { value, settled, isComputed, fallback, delivery, removalReason } = outcome;
    outcome.removalReason = reason;
    // Undo restored it while it was pending, and its first removal is still waiting for the result.
    if (settled && removalReason) return;

    const isStoredAgain = (result: unknown): boolean => {
      const slot = cache.findSlot(key);
      return slot !== 0 && getOutcome(cache.getValue(slot)).value === result;
    };
    const notifyUnlessStored = (): void => {
      if (!isStoredAgain(value)) onRemove(args, value, reason);
    };
    const notifyOfLateResult = (result: unknown): void => {
      if ((isComputed && !cache.isCacheable(result)) || cache.isTooHeavy(cache.computeWeight(key, result)))
        return;
      // A refresh returned the old result, whose removal is reported separately.
      if (fallback && getOutcome(fallback.value).value === result) return;
      if (!isStoredAgain(result)) onRemove(args, result, outcome.removalReason ?? reason);
    };

    // The application's own delete or clear waits only for the callers that await the promise directly.
    const isAutomatic = reason === 'eviction' || reason === 'expiry';
    if (settled) {
      settled.then(
        (result) => {
          if (!isStoredAgain(result)) deferCallback(joinDelivery(), () => notifyOfLateResult(result));
        },
        () => {},
      );
    } else if (delivery?.state === 'queued' || (delivery?.state === 'propagating' && isAutomatic)) {
      deferCallback(delivery, notifyUnlessStored);
    } else callbacks.add(reason === 'replacement' ? notifyUnlessStored : () => onRemove(args, value, reason));
  };
}
