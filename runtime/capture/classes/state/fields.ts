// Reads the objects of a hand-written cache by their descriptors, so no getter or Proxy trap runs.

import { isObject } from '../../../cache/is-object.js';
import { readProperty } from '../../values/mobx.js';
import { checkProxyWithinBudget } from '../../values/proxy.js';
import {
  getOwnValue,
  getPrototypeChain,
  getTypedArrayLength,
  getTypedArrayType,
} from '../../values/reflection.js';

/** An object with more fields is a dictionary or application data, and not a node or a list. */
const MAX_FIELDS = 24;

export type FieldName = string | symbol;

/** Reading the cache would run application code or exceed a budget, so it can only be counted. */
export class UnreadableStateError extends Error {}

/** Whether `value` is an object and no Proxy. Throws if the time budget for that check is exhausted. */
export function isReadable(value: unknown): value is object {
  if (!isObject(value)) return false;
  const isProxy = checkProxyWithinBudget(value);
  if (isProxy === undefined) throw new UnreadableStateError('The budget for Proxy checks is exhausted');
  return !isProxy;
}

/** Returns the value of an own data property. It is undefined for an accessor, a Proxy and a primitive. */
export function readField(object: unknown, name: PropertyKey): unknown {
  return isReadable(object) ? getOwnValue(object, name) : undefined;
}

export function readPath(object: unknown, path: readonly PropertyKey[]): unknown {
  let value = object;
  for (const name of path) value = readField(value, name);
  return value;
}

/** Stands for a value that only a getter or a Proxy trap could return. */
export const HIDDEN_VALUE: unique symbol = Symbol('hidden value');

/** Returns what the cache's own code reads as `object[name]`, also if it is inherited or a MobX field, or HIDDEN_VALUE. */
export function readStateProperty(object: unknown, name: PropertyKey): unknown {
  if (!isReadable(object)) return isObject(object) || object === HIDDEN_VALUE ? HIDDEN_VALUE : undefined;
  const holder = Object.hasOwn(object, name)
    ? object
    : getPrototypeChain(object).find((prototype) => Object.hasOwn(prototype, name));
  const descriptor = holder && readProperty(holder, name);
  if (!descriptor || 'value' in descriptor) return descriptor?.value;
  return name === 'length' && getTypedArrayType(object) ? getTypedArrayLength(object) : HIDDEN_VALUE;
}

export function readStatePath(object: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce<unknown>(readStateProperty, object);
}

/** Returns the own properties of a small object, such as a node. An accessor's value is undefined. */
export function listFields(object: unknown): [name: FieldName, value: unknown][] {
  if (!isReadable(object) || ArrayBuffer.isView(object)) return [];
  if (Array.isArray(object) && object.length > MAX_FIELDS) return [];
  const names = Reflect.ownKeys(object).filter((name) => name !== 'length' || !Array.isArray(object));
  return names.length > MAX_FIELDS ? [] : names.map((name) => [name, getOwnValue(object, name)]);
}

export function formatFieldName(name: FieldName): string {
  return typeof name === 'string' ? name : `[${name.description}]`;
}

export function isReadableArray(value: unknown): value is unknown[] {
  return isReadable(value) && Array.isArray(value);
}
