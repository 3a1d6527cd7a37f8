import { isThenable } from './promises.js';

/**
 * Wraps a thenable that a derived promise cannot replace, because callers may use its other members. The cache's
 * own subscription marks its rejection as handled, so the Proxy detects whether a caller subscribes too.
 *
 * @param onSubscribe Called when a caller invokes `then`, or a method that returns a thenable, such as `json`.
 */
export function createThenableProxy(thenable: object, onSubscribe: () => void): object {
  const methodProxies = new WeakMap<object, object>();
  const proxy: object = new Proxy(thenable, {
    get(_, name): unknown {
      // Getters and methods run on the thenable itself, which may have private fields.
      const member = Reflect.get(thenable, name);
      if (typeof member !== 'function' || name === 'constructor') return member;
      const descriptor = Object.getOwnPropertyDescriptor(thenable, name);
      if (descriptor?.writable === false && !descriptor.configurable) {
        // A Proxy must return a frozen property unchanged, so its calls cannot be observed.
        onSubscribe();
        return member;
      }
      if (!methodProxies.has(member)) methodProxies.set(member, wrapMethod(member, name === 'then'));
      return methodProxies.get(member);
    },
    set: (_, name, value) => Reflect.set(thenable, name, value),
  });
  const wrapMethod = (method: () => unknown, isThen: boolean): object =>
    new Proxy(method, {
      apply(_, receiver, args): unknown {
        const result = Reflect.apply(method, receiver === proxy ? thenable : receiver, args);
        if (isThen || isThenable(result)) onSubscribe();
        return result;
      },
    });
  return proxy;
}
