// Shallow copies that can be written back in place. They use descriptors and built-in methods, so no getter, setter or
// override runs, and they leave an unchanged object untouched. No `object` here may be a Proxy.

import { getDateTime } from './reflection.js';

/** Returns false if the object could not be restored, as when it has been frozen. */
export type Restore = () => boolean;

export interface ObjectCopy {
  /** The values that the object refers to. */
  members: readonly unknown[];
  restore: Restore;
}

function hasSameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, index) => Object.is(item, b[index]));
}

function isSameDescriptor(a: PropertyDescriptor, b: PropertyDescriptor | undefined): boolean {
  return (
    b !== undefined &&
    Object.is(a.value, b.value) &&
    a.get === b.get &&
    a.set === b.set &&
    a.writable === b.writable &&
    a.enumerable === b.enumerable &&
    a.configurable === b.configurable
  );
}

/**
 * Copies the prototype, and the own properties in their order.
 *
 * @param listKeys Returns the keys of the properties to copy.
 */
export function copyProperties(
  object: object,
  listKeys: (object: object) => PropertyKey[] = Reflect.ownKeys,
): ObjectCopy & { hasAccessor: boolean } {
  const [prototype, isExtensible] = [Object.getPrototypeOf(object), Object.isExtensible(object)];
  const keys = listKeys(object);
  const descriptors = keys.map((key) => Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor);
  const restore = (): boolean => {
    let isRestored =
      Reflect.setPrototypeOf(object, prototype) && Object.isExtensible(object) === isExtensible;
    const currentKeys = listKeys(object);
    // Only a property that is added again changes its position.
    const firstMoved = currentKeys.findIndex((key, index) => key !== keys[index]);
    if (firstMoved >= 0 && Object.isExtensible(object))
      for (const key of currentKeys.slice(firstMoved)) Reflect.deleteProperty(object, key);
    for (const [index, key] of keys.entries()) {
      if (isSameDescriptor(descriptors[index], Object.getOwnPropertyDescriptor(object, key))) continue;
      if (!Reflect.defineProperty(object, key, descriptors[index])) isRestored = false;
    }
    return isRestored && listKeys(object).length === keys.length;
  };
  return {
    members: descriptors.map(({ value }) => value),
    hasAccessor: descriptors.some((descriptor) => !('value' in descriptor)),
    restore,
  };
}

/** Its members are the keys and then the values. */
export function copyMap(map: object): ObjectCopy & { values: unknown[] } {
  const listKeys = (): unknown[] => [...Map.prototype.keys.call(map)];
  const listValues = (): unknown[] => [...Map.prototype.values.call(map)];
  const [keys, values] = [listKeys(), listValues()];
  const restore = (): boolean => {
    if (hasSameItems(keys, listKeys()) && hasSameItems(values, listValues())) return true;
    Map.prototype.clear.call(map);
    for (const [index, key] of keys.entries()) Map.prototype.set.call(map, key, values[index]);
    return true;
  };
  return { members: keys.concat(values), values, restore };
}

export function copySet(set: object): ObjectCopy {
  const listMembers = (): unknown[] => [...Set.prototype.values.call(set)];
  const members = listMembers();
  const restore = (): boolean => {
    if (hasSameItems(members, listMembers())) return true;
    Set.prototype.clear.call(set);
    for (const member of members) Set.prototype.add.call(set, member);
    return true;
  };
  return { members, restore };
}

export function copyDate(date: object): ObjectCopy {
  const time = getDateTime(date);
  return { members: [], restore: () => Object.is(Date.prototype.setTime.call(date, time), time) };
}

/** @param readBytes Returns a view of the object's current bytes. Their count changes if it is resized or detached. */
export function copyBytes(readBytes: () => Uint8Array): ObjectCopy {
  const copy = new Uint8Array(readBytes());
  const restore = (): boolean => {
    const bytes = readBytes();
    if (bytes.length !== copy.length) return false;
    if (copy.length > 0) bytes.set(copy);
    return true;
  };
  return { members: [], restore };
}
