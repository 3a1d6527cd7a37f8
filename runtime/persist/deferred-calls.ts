import { serializeContent } from '../memoize/content-text.js';
import { copyContent } from '../memoize/copy-content.js';
import type { AnyFunction } from '../memoize/function-cache.js';

/** Calls of an async function that were made before its store had loaded. */
export class DeferredCalls {
  readonly #ready: Promise<void>;
  readonly #resultsByKey = new Map<string, Promise<unknown>>();

  constructor(ready: Promise<void>) {
    this.#ready = ready;
  }

  /** Runs `call` once the store has loaded. Calls with the same `keyText` share one promise. */
  add(keyText: string, args: readonly unknown[], call: AnyFunction): Promise<unknown> {
    const text = serializeContent(args);
    const copy = copyContent(args);
    // The caller may mutate an argument while the call waits.
    const result = this.#ready.then(() => call(...(serializeContent(args) === text ? args : copy)));
    const first = this.#resultsByKey.get(keyText);
    if (!first) {
      this.#resultsByKey.set(keyText, result);
      return result;
    }
    // This call runs only to count its hit. Its caller receives any rejection through `first`.
    result.catch(() => {});
    return first;
  }
}
