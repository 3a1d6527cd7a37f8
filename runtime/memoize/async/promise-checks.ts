// Type checks that run no getter. In Node they run no Proxy trap either.

import { isObject } from '../../cache/is-object.js';

type TypeCheck = (value: unknown) => boolean;
type Host = {
  process?: { getBuiltinModule?(name: string): { types?: { isProxy: TypeCheck; isPromise: TypeCheck } } };
};

const nodeTypes = (globalThis as Host).process?.getBuiltinModule?.('util')?.types;

/** Only Node can distinguish a Proxy from its target. */
export const isProxy: TypeCheck | undefined = nodeTypes?.isProxy;

export const NativePromise: PromiseConstructor = Promise;
export const nativeThen: Promise<unknown>['then'] = Promise.prototype.then;

const PROMISE_PROPERTIES = ['constructor', 'then', 'catch', 'finally'];

export function isPromise(value: unknown): value is Promise<unknown> {
  try {
    // `instanceof` runs the trap of a Proxy anywhere in the prototype chain, so Node's check comes first.
    return isObject(value) && nodeTypes?.isPromise(value) !== false && value instanceof NativePromise;
  } catch {
    return false; // A revoked Proxy.
  }
}

/** Whether `value` is a promise whose methods run no application code: no subclass, and no overridden method. */
export function isPlainPromise(value: unknown): value is Promise<unknown> {
  return (
    isPromise(value) &&
    Object.getPrototypeOf(value) === NativePromise.prototype &&
    !PROMISE_PROPERTIES.some((name) => Object.hasOwn(value, name)) &&
    NativePromise.prototype.then === nativeThen
  );
}

/** Whether a promise that is resolved with `value` can still be rejected. */
export function mayBeThenable(value: unknown): boolean {
  try {
    return isObject(value) && (isProxy?.(value) || 'then' in value);
  } catch {
    return true; // A revoked Proxy.
  }
}
