// Reading a Proxy runs its traps. That is allowed only for a command that the user caused, while no application
// code is on the stack: there is then no running effect that a trap could subscribe.

import { readProperty } from './mobx.js';
import { isProxy } from './proxy.js';

/** Copying takes linear time, so a larger Proxy stays closed. */
const MAX_MEMBERS = 100_000;

/** Returns the object that a reader should read in place of `object`. */
export type ProxyPolicy = (object: object) => object;

/** The policy for code that may be running inside an effect. */
export const keepProxyClosed: ProxyPolicy = (object) => object;

/**
 * Returns a shallow copy of a Proxy's content as the application reads it. Returns `object` itself if it is no
 * Proxy, or if it is callable, revoked or too large, or a trap throws.
 */
export const openProxy: ProxyPolicy = (object) => {
  if (!isProxy(object) || typeof object === 'function') return object;
  try {
    const copy = copyProxy(object);
    // Caches the result, so that `getShape` needs no budget for the copy.
    isProxy(copy);
    return copy;
  } catch {
    return object;
  }
};

function checkMemberCount(count: number): void {
  if (!(count <= MAX_MEMBERS))
    throw new RangeError(`A Proxy has ${count} members; the limit is ${MAX_MEMBERS}`);
}

function copyProxy(proxy: object): object {
  if (Array.isArray(proxy)) {
    const { length } = proxy;
    checkMemberCount(length);
    return Array.from({ length }, (_, index) => proxy[index]);
  }
  if (proxy instanceof Map || proxy instanceof Set) {
    checkMemberCount(proxy.size);
    return proxy instanceof Map ? new Map(proxy) : new Set(proxy);
  }
  const copy = Object.create(Object.getPrototypeOf(proxy));
  const keys = Reflect.ownKeys(proxy);
  checkMemberCount(keys.length);
  for (const key of keys) {
    const descriptor = readProperty(proxy, key);
    // Frameworks keep their own state under symbols and in non-enumerable properties.
    if (typeof key === 'symbol' || !descriptor?.enumerable) continue;
    // A getter that is a new function at each lookup comes from the trap, as in Solid, and not from the target.
    const isAccessor = !('value' in descriptor) && descriptor.get === readProperty(proxy, key)?.get;
    const isWritable = descriptor.writable ?? false;
    const readDescriptor = () => ({ value: Reflect.get(proxy, key), enumerable: true, writable: isWritable });
    Object.defineProperty(copy, key, isAccessor ? descriptor : readDescriptor());
  }
  return copy;
}
