// Tracks the promises that a cache stores as ordinary values. `whenSettled` attaches a handler only after the
// application has attached one, so an unhandled rejection stays unhandled.

import { isObject } from '../../cache/is-object.js';
import { isPromise, whenSettled } from '../../memoize/async/settlement.js';
import { REJECTED, UNOBSERVED } from '../../protocol/event-codes.js';
import type { Notice } from '../../protocol/events.js';
import { previewValue } from '../values/preview.js';
import { getOwnValue } from '../values/reflection.js';
import { getShape } from '../values/shape.js';

const MAX_NOTICES_PER_PROMISE = 100;
const MAX_WRAPPER_FIELDS = 8;

interface PromiseState {
  /** The preview of the rejection's reason. */
  error?: string;
  result?: unknown;
  hitCount: number;
}

/** Returns the promise in a record such as `{ promise, expiresAt }`. */
function findWrappedPromise(wrapper: object): Promise<unknown> | undefined {
  if (getShape(wrapper).kind !== 'object') return undefined;
  const keys = Object.keys(wrapper);
  return keys.length > MAX_WRAPPER_FIELDS
    ? undefined
    : keys.map((key) => getOwnValue(wrapper, key)).find(isPromise);
}

export class PromiseMonitor {
  /** By stored value: a promise, or a record that holds one. */
  readonly #states = new WeakMap<object, PromiseState>();

  /** @param allowedHitCount The hits on a rejected promise that are not reported. */
  constructor(readonly allowedHitCount: number) {}

  /** Calls `onSettled` once the settlement of the promise in `value` is known, with the result if it has one. */
  track(value: object, preview: string, onSettled: (isRejected: boolean, result: unknown) => void): void {
    if (this.#states.has(value)) return;
    const isBare = isPromise(value);
    const promise = isBare ? value : preview.includes(': Promise') && findWrappedPromise(value);
    if (!promise) return;
    const state: PromiseState = { hitCount: 0 };
    this.#states.set(value, state);
    whenSettled(promise, (flags, outcome) => {
      if (flags & UNOBSERVED) return;
      // An error here would reject a promise that nothing handles.
      try {
        if (flags & REJECTED) state.error = previewValue(outcome);
        else state.result = outcome;
        onSettled(state.error !== undefined, state.result);
      } catch {}
    });
  }

  /** Returns what the promise in `value` was fulfilled with, or `value` itself if it has no known result. */
  getResult(value: unknown): unknown {
    return (isObject(value) && this.#states.get(value)?.result) || value;
  }

  checkHit(value: unknown): Notice | undefined {
    const state = isObject(value) ? this.#states.get(value) : undefined;
    if (state?.error === undefined) return undefined;
    const reportCount = ++state.hitCount - this.allowedHitCount;
    if (reportCount < 1 || reportCount > MAX_NOTICES_PER_PROMISE) return undefined;
    return { topic: 'cached-rejection', message: `its promise was rejected with ${state.error}` };
  }
}
