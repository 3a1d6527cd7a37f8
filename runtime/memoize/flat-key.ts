// The structural key of a call whose arguments are a small tree of plain objects and arrays. One traversal computes
// the hash and a flat list of parts, which serves both for comparison and as the entry's copy of the arguments. No
// text is built. Equal arguments are either both flat or both not, so a flat key never equals a text key.

import { CallKey } from '../cache/call-key.js';
import { getBaseType, getContentType } from './content-type.js';
import { addInteger, addToHash } from './identity.js';

/** Larger arguments use a text key. This limit also ends the traversal of a cycle. */
const MAX_PARTS = 500;

// In the list, each marker is followed by a count, then by that many values or name-value pairs.
const ARRAY_MARKER = {};
const OBJECT_MARKER = {};

// The last property name at each index of the list, and its hash. Calls tend to have one shape, and property names
// are interned, so comparing one is faster than hashing it.
const lastNames: string[] = [];
const lastNameHashes: number[] = [];

export class FlatKey extends CallKey {
  /** Returns a new copy on each call. */
  override args(): unknown[] {
    let index = 0;
    const readValue = (): unknown => {
      const part = this.parts[index++];
      if (part !== ARRAY_MARKER && part !== OBJECT_MARKER) return part;
      const count = { length: readValue() as number };
      if (part === ARRAY_MARKER) return Array.from(count, readValue);
      return Object.fromEntries(Array.from(count, () => [readValue(), readValue()]));
    };
    return readValue() as unknown[];
  }
}

/**
 * Appends the parts of `items` to `parts`, and returns a hash that is independent of property order. Returns
 * undefined if `items` is too large, or has content other than plain objects and dense arrays.
 */
export function flattenItems(items: unknown[], parts: unknown[]): number | undefined {
  if (parts.push(ARRAY_MARKER, items.length) > MAX_PARTS) return undefined;
  let hash = items.length;
  for (let index = 0; index < items.length; index++) {
    const itemHash = flattenValue(items[index], parts);
    if (itemHash === undefined) return undefined;
    hash = addInteger(hash, itemHash);
  }
  return hash;
}

function flattenValue(value: unknown, parts: unknown[]): number | undefined {
  if (typeof value === 'object' && value !== null) {
    const type = getContentType(value);
    if (type === 'Object') return flattenObject(value as Record<string, unknown>, parts);
    if (type === 'Array' && isDense(value as unknown[])) return flattenItems(value as unknown[], parts);
    if (type || getBaseType(value)) return undefined;
  }
  return parts.push(value) > MAX_PARTS ? undefined : addToHash(0, value);
}

/** Whether `array` has no holes and no properties other than its elements and `length`. */
function isDense(array: unknown[]): boolean {
  if (array.length > MAX_PARTS) return false;
  const keys = Reflect.ownKeys(array);
  return keys.length === array.length + 1 && keys[array.length] === 'length';
}

function flattenObject(object: Record<string, unknown>, parts: unknown[]): number | undefined {
  // In V8 these two calls together take a quarter of the time of `Reflect.ownKeys`.
  const names = Object.getOwnPropertyNames(object);
  if (Object.getOwnPropertySymbols(object).length > 0) return undefined;
  if (parts.push(OBJECT_MARKER, names.length) > MAX_PARTS) return undefined;
  return flattenProperties(object, names, parts);
}

function flattenProperties(
  object: Record<string, unknown>,
  names: string[],
  parts: unknown[],
): number | undefined {
  let hash = 0;
  let count = 0;
  // In a for-in loop V8 reads a property by its offset, which is faster than a lookup by name.
  for (const name in object) {
    if (name !== names[count]) break;
    const nameHash = hashName(name, parts.push(name));
    const valueHash = flattenValue(object[name], parts);
    if (valueHash === undefined) return undefined;
    // Without the outer round, two properties with swapped values would have the same hash.
    hash ^= addInteger(addInteger(valueHash, nameHash), 0);
    count++;
  }
  if (count === names.length) return hash;
  // The loop skipped a non-enumerable property. In a copy, the remaining properties are all enumerable.
  const rest = Object.fromEntries(names.slice(count).map((name) => [name, object[name]]));
  const restHash = flattenProperties(rest, Object.keys(rest), parts);
  return restHash === undefined ? undefined : hash ^ restHash;
}

function hashName(name: string, index: number): number {
  if (lastNames[index] !== name) {
    lastNameHashes[index] = addToHash(0, name);
    lastNames[index] = name;
  }
  return lastNameHashes[index];
}
