// Classifies an object without running any application code. Every reader starts here, and reads an object
// further only as its kind allows.

import { type BuiltInKind, type BuiltInState, KINDS_BY_NAME, STATE_READERS } from './built-ins.js';
import { checkProxyWithinBudget, isProxy } from './proxy.js';
import { getFunctionName, getOwnValue, getPrototypeChain, getTypedArrayType } from './reflection.js';

export type ShapeKind =
  | BuiltInKind
  | 'object'
  | 'array'
  | 'typed-array'
  | 'function'
  /** Any operation on it could run a trap. Only a command may read it, with `openProxy`. */
  | 'proxy'
  /** It must be treated as a Proxy, because the time budget for detecting one is exhausted. */
  | 'unchecked';

export interface Shape extends Omit<BuiltInState, 'kind'> {
  kind: ShapeKind;
  /** The class name, or '' for a plain object. */
  name: string;
  /** The name of the built-in class whose reader supplied the state. */
  builtInType?: string;
}

/** What all objects with one prototype have in common. */
interface ClassInfo {
  /** The shape of an instance that no built-in reader accepts. */
  shape: Shape;
  /** The names of the built-in classes in the chain that have a reader, nearest first. */
  builtInTypes: string[];
  /** One of the application's classes in the chain uses a private member. */
  hasPrivateFields: boolean;
}

const PLAIN: Shape = { kind: 'object', name: '' };
const ARRAY: Shape = { kind: 'array', name: 'Array' };
const FUNCTION: Shape = { kind: 'function', name: 'Function' };
const PROXY: Shape = { kind: 'proxy', name: 'Proxy' };
const UNCHECKED: Shape = { kind: 'unchecked', name: 'Object' };

const classesByPrototype = new WeakMap<object, ClassInfo>();

export function getShape(object: object): Shape {
  const proxyStatus = checkProxyWithinBudget(object);
  if (proxyStatus !== false) return proxyStatus ? PROXY : UNCHECKED;
  if (typeof object === 'function') return FUNCTION;
  const prototype: object | null = Object.getPrototypeOf(object);
  const isArray = Array.isArray(object);
  if (isArray && (prototype === Array.prototype || prototype === null)) return ARRAY;
  if (!isArray && (prototype === Object.prototype || prototype === null)) return PLAIN;
  const { shape, builtInTypes } = getClassInfo(object, prototype as object);
  const { name } = shape;
  if (isArray) return { kind: 'array', name: name || 'Array' };
  const elementType = ArrayBuffer.isView(object) ? getTypedArrayType(object) : undefined;
  if (elementType !== undefined) return { kind: 'typed-array', name: name || elementType };
  for (const builtInType of builtInTypes) {
    try {
      return { ...(STATE_READERS.get(builtInType)?.(object) as BuiltInState), name, builtInType };
    } catch {
      // It has the prototype of the built-in class without its internal slots.
    }
  }
  return shape;
}

/** Whether no property of an object of this `kind` may be read. */
export function mayBeProxy(kind: ShapeKind | undefined): boolean {
  return kind === 'proxy' || kind === 'unchecked';
}

/** Unlike `isPartial`, it is also true for a subclass of a built-in class. `object` must not be a Proxy. */
export function hasPrivateFields(object: object): boolean {
  const prototype: object | null = Object.getPrototypeOf(object);
  return prototype !== null && getClassInfo(object, prototype).hasPrivateFields;
}

function getClassInfo(object: object, prototype: object): ClassInfo {
  let info = classesByPrototype.get(prototype);
  if (!info) {
    info = computeClassInfo(object);
    classesByPrototype.set(prototype, info);
  }
  return info;
}

function computeClassInfo(object: object): ClassInfo {
  const classes = getPrototypeChain(object).map((prototype) => {
    const type = getOwnValue(prototype, 'constructor');
    const source = typeof type === 'function' ? Function.prototype.toString.call(type) : undefined;
    const tag = getOwnValue(prototype, Symbol.toStringTag);
    // The prototypes of iterators and generators have a tag and no constructor.
    const name = source === undefined && typeof tag === 'string' ? tag : getFunctionName(type);
    const isNative = source?.includes('[native code]') === true;
    // Node and jsdom implement web classes in JavaScript, with the tag that Web IDL requires.
    const isBuiltIn = isNative || tag === name;
    const isRoot = isNative && name === 'Object';
    const usesPrivateMember = !isBuiltIn && source?.includes('this.#') === true;
    // Internal slots, private fields, or the inherited properties of `Object.create(defaults)`.
    const hidesState =
      source === undefined
        ? Reflect.ownKeys(prototype).length > 0
        : (isBuiltIn && !isRoot) || source.includes('this.#');
    return { prototype, name, isBuiltIn, hidesState, usesPrivateMember };
  });
  const endsInProxy = isProxy(Object.getPrototypeOf(classes.at(-1)?.prototype ?? object));
  const isPartial = endsInProxy || classes.some(({ hidesState }) => hidesState);
  const className = classes.find(({ name }) => name !== '')?.name ?? 'Object';
  const name = className === 'Object' && !isPartial ? '' : className;
  const kind = classes.map((type) => KINDS_BY_NAME.get(type.name)).find(Boolean);
  return {
    shape: kind ? { kind, name } : { kind: 'object', name, isPartial },
    hasPrivateFields: classes.some(({ usesPrivateMember }) => usesPrivateMember),
    builtInTypes: classes.flatMap(({ name, isBuiltIn }) =>
      isBuiltIn && STATE_READERS.has(name) ? name : [],
    ),
  };
}
