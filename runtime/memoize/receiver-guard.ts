// memoize has one cache for all receivers, so a result must not depend on `this`. Source text cannot prove that a
// function uses its receiver: `this` may be in a comment, in a nested class, or only forwarded, as by a compiled
// async function. So such a function gets a receiver that throws when it is used.

import type { AnyFunction, FunctionCache } from './function-cache.js';
import type { CacheMethods } from './types.js';

const PROPERTY_READS = ['this.', 'this?.', 'this[', 'super.'];

function isArrowFunction(source: string): boolean {
  const [head] = source.split('(', 1);
  return head.includes('=>') || ['', 'async'].includes(head.trim());
}

/**
 * Returns `call`, wrapped if the source of the cache's function contains `this`, or `super`, which forwards it.
 */
export function guardReceiver(
  cache: FunctionCache,
  call: AnyFunction,
  methods: CacheMethods<unknown[], unknown>,
): AnyFunction {
  const source = Function.prototype.toString.call(cache.fn);
  if (!(source.includes('this') || source.includes('super')) || isArrowFunction(source)) return call;

  let usesReceiver = false;
  // A result that was computed without a receiver is served to a method call only after one run with the guard.
  let needsGuardedRun = PROPERTY_READS.some((text) => source.includes(text));
  let hasPlainCalls = false;

  const throwReceiverError = (): never => {
    usesReceiver = true;
    throw new TypeError(
      `${cache.metadata.name} uses \`this\`, but memoize has one cache for all receivers; use @memoized, or bind the function`,
    );
  };
  // `instanceof` is allowed: constructors test it to distinguish a call from `new`.
  const guard = new Proxy(
    {},
    {
      get: throwReceiverError,
      set: throwReceiverError,
      has: throwReceiverError,
      ownKeys: throwReceiverError,
      getOwnPropertyDescriptor: throwReceiverError,
      defineProperty: throwReceiverError,
      deleteProperty: throwReceiverError,
    },
  );

  return function (this: unknown, ...args: unknown[]): unknown {
    if (this === undefined || this === null || this === globalThis) {
      hasPlainCalls = true;
      cache.self = undefined;
      return call(...args);
    }
    if (usesReceiver) throwReceiverError();
    cache.self = guard;
    const shouldRefresh = needsGuardedRun && hasPlainCalls && cache.peek(args) !== undefined;
    if (shouldRefresh) needsGuardedRun = false;
    const result = shouldRefresh ? methods.cacheRefresh(...args) : call(...args);
    // `return this` runs no trap.
    if (result !== guard) return result;
    methods.cacheDelete(...args);
    return throwReceiverError();
  };
}
