// The functions that only the output of `transformScript` calls.

import { createProxy } from '../adapters/memoizers/function-proxy.js';
import { watchMemoizer } from '../adapters/memoizers/index.js';
import type { AnyFunction } from '../adapters/memoizers/memoizer.js';
import { originals } from '../adapters/memoizers/originals.js';

/** Defines the top-level variables of a transformed script, as non-enumerable properties of the global object. */
export function defineGlobals(values: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(values))
    Reflect.defineProperty(globalThis, name, { value, configurable: true });
}

/** `watchMemoizer` at a memoizer's definition. It is identified when it is called, since its properties come later. */
export function watchBundledMemoizer(memoizer: AnyFunction, id?: string): unknown {
  const proxy = createProxy(memoizer, (fn, self, args) =>
    Reflect.apply(watchMemoizer(fn, id) as AnyFunction, self, args),
  );
  originals.set(proxy, memoizer);
  return proxy;
}
