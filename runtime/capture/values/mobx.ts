// MobX defines an observable field as an accessor, also on class instances, which are not Proxies. Its value is
// read from MobX's own box, so no getter, computed value or mobx-state-tree hook runs and no reaction subscribes.

import { isObject } from '../../cache/is-object.js';
import { isProxy } from './proxy.js';
import { getOwnValue } from './reflection.js';

interface Box {
  raw?(): unknown;
  /** Set by mobx-state-tree, whose boxes hold its nodes. */
  dehancer?: unknown;
}

/** Null for an object that is not observable. Finding MobX's symbol takes time linear in the number of keys. */
const boxesByObject = new WeakMap<object, Map<PropertyKey, Box> | null>();

/** Returns the current value of the observable field `key`, or undefined if `object` has no such field. */
function readMobxField(object: object, key: PropertyKey): { value: unknown } | undefined {
  if (!boxesByObject.has(object)) boxesByObject.set(object, findBoxes(object) ?? null);
  const box = boxesByObject.get(object)?.get(key);
  if (!box?.raw) return undefined;
  const raw = box.raw();
  if (!box.dehancer || !isObject(raw)) return { value: raw };
  // A node creates its object only when the application first reads it.
  const value = getOwnValue(raw, 'storedValue');
  return value === undefined ? undefined : { value };
}

function findBoxes(object: object): Map<PropertyKey, Box> | undefined {
  const symbol = Object.getOwnPropertySymbols(object).find(
    (key) => key.description === 'mobx administration',
  );
  const administration = symbol && getOwnValue(object, symbol);
  // A production build renames the field, but it is the first Map.
  return isObject(administration)
    ? Object.values(administration).find((field) => !isProxy(field) && field instanceof Map)
    : undefined;
}

/** Like `Object.getOwnPropertyDescriptor`, but an observable field is returned as a read-only data property. */
export function readProperty(object: object, key: PropertyKey): PropertyDescriptor | undefined {
  const descriptor = Object.getOwnPropertyDescriptor(object, key);
  // A computed value is not enumerable.
  const field = descriptor?.get && descriptor.enumerable ? readMobxField(object, key) : undefined;
  return field ? { ...field, enumerable: true } : descriptor;
}
