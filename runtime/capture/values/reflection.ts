// Reads objects through property descriptors and this realm's built-in methods, so no getter or override runs.
// The `object` parameters must not be Proxies: check with `getShape` or `isProxy` first.

import { isObject } from '../../cache/is-object.js';
import { isProxy } from './proxy.js';

export const TYPED_ARRAY_PROTOTYPE: object = Object.getPrototypeOf(Uint8Array.prototype);

const lookupGetter: (this: object, key: PropertyKey) => unknown = Reflect.get(
  Object.prototype,
  '__lookupGetter__',
);

/** Returns the value of an own property, `ifAbsent` if there is none, and `ifAccessor` in place of running a getter. */
export function getOwnValue(
  object: object,
  key: PropertyKey,
  ifAbsent?: unknown,
  ifAccessor?: unknown,
): unknown {
  // V8 creates the descriptor of an element in C++, which takes twice as long as these steps.
  if (typeof key === 'number') {
    if (!Object.hasOwn(object, key)) return ifAbsent;
    return lookupGetter.call(object, key) ? ifAccessor : (object as unknown[])[key];
  }
  const descriptor = Object.getOwnPropertyDescriptor(object, key);
  if (descriptor === undefined) return ifAbsent;
  return 'value' in descriptor ? descriptor.value : ifAccessor;
}

/** Calls the getter `key` of a built-in `prototype` on `object`. Throws if `object` is of another type. */
export function callBuiltInGetter<T>(prototype: object, key: PropertyKey, object: object): T {
  const getter = Object.getOwnPropertyDescriptor(prototype, key)?.get as () => T;
  return getter.call(object);
}

export const getMapSize = (map: object): number => callBuiltInGetter(Map.prototype, 'size', map);
export const getSetSize = (set: object): number => callBuiltInGetter(Set.prototype, 'size', set);
export const getDateTime = (date: object): number => Date.prototype.getTime.call(date);
export const getBlobSize = (blob: object): number => callBuiltInGetter(Blob.prototype, 'size', blob);
export const getBitmapWidth = (bitmap: object): number =>
  callBuiltInGetter(ImageBitmap.prototype, 'width', bitmap);
export const getTypedArrayLength = (array: object): number =>
  callBuiltInGetter(TYPED_ARRAY_PROTOTYPE, 'length', array);

/** Returns a name such as `Uint8Array`, also for a subclass, or undefined if `array` is no typed array. */
export function getTypedArrayType(array: object): string | undefined {
  return callBuiltInGetter(TYPED_ARRAY_PROTOTYPE, Symbol.toStringTag, array);
}

function readViewField<T>(view: object, key: string): T {
  return callBuiltInGetter(getTypedArrayType(view) ? TYPED_ARRAY_PROTOTYPE : DataView.prototype, key, view);
}

/** Returns the buffer of a typed array or a DataView, and any other object itself. */
export function getBuffer(object: object): object {
  return ArrayBuffer.isView(object) ? readViewField(object, 'buffer') : object;
}

/** Returns a view of the bytes of a buffer, a typed array or a DataView. It is empty once detached. */
export function getBytes(object: object): Uint8Array {
  try {
    if (!ArrayBuffer.isView(object)) return new Uint8Array(object as ArrayBuffer);
    const read = <T>(key: string): T => readViewField(object, key);
    return new Uint8Array(read<ArrayBuffer>('buffer'), read('byteOffset'), read('byteLength'));
  } catch {
    return new Uint8Array();
  }
}

const REGEXP_FLAGS = {
  d: 'hasIndices',
  g: 'global',
  i: 'ignoreCase',
  m: 'multiline',
  s: 'dotAll',
  u: 'unicode',
  v: 'unicodeSets',
  y: 'sticky',
};

export function formatRegExp(regExp: object): string {
  // The built-in `flags` getter reads each flag from the object, which could run an overriding getter.
  const flags = Object.entries(REGEXP_FLAGS)
    .filter(([, name]) => callBuiltInGetter(RegExp.prototype, name, regExp))
    .map(([flag]) => flag);
  return `/${callBuiltInGetter<string>(RegExp.prototype, 'source', regExp)}/${flags.join('')}`;
}

/** Returns the primitive of a wrapper object such as `new String('a')`. */
export function unbox(boxed: object): unknown {
  for (const type of [String, Number, Boolean, BigInt, Symbol]) {
    try {
      return (type.prototype.valueOf as () => unknown).call(boxed);
    } catch {
      // It wraps another type.
    }
  }
  throw new TypeError('Expected a primitive wrapper object');
}

/** Returns the prototype chain, nearest first. It ends before the first prototype that is a Proxy. */
export function getPrototypeChain(object: object): object[] {
  const chain: object[] = [];
  let prototype: object | null = Object.getPrototypeOf(object);
  for (; prototype !== null && !isProxy(prototype); prototype = Object.getPrototypeOf(prototype)) {
    chain.push(prototype);
  }
  return chain;
}

/** Returns the value of an own or inherited data property. It accepts any value, and runs no getter or Proxy trap. */
export function readDataProperty(object: unknown, name: string): unknown {
  if (!isObject(object) || isProxy(object)) return undefined;
  const holder = Object.hasOwn(object, name)
    ? object
    : getPrototypeChain(object).find((prototype) => Object.hasOwn(prototype, name));
  return holder && getOwnValue(holder, name);
}

/** Returns '' for a Proxy, and for anything but a named function. */
export function getFunctionName(fn: unknown): string {
  const name = typeof fn === 'function' && !isProxy(fn) ? getOwnValue(fn, 'name') : undefined;
  return typeof name === 'string' ? name : '';
}
