import { getBytes, getContentKeys, getContentType, isTemporalType } from './content-type.js';

type Fields = Record<PropertyKey, unknown>;

/** Deep-copies the parts of `root` that compare by content. Unlike `structuredClone`, it preserves other objects. */
export function copyContent<T>(root: T): T {
  const copies = new Map<unknown, object>();
  const getCopy = (value: unknown): unknown => {
    const type = getContentType(value);
    if (type && !copies.has(value)) copies.set(value, createShell(value as object, type));
    return type ? copies.get(value) : value;
  };
  const copy = getCopy(root);
  // Map iteration also visits the entries that `getCopy` adds during the loop.
  for (const [from, to] of copies as Map<Fields & Iterable<[unknown, unknown]>, Fields>) {
    if (to instanceof Map) for (const [key, value] of from) to.set(getCopy(key), getCopy(value));
    if (to instanceof Set) for (const member of from) to.add(getCopy(member));
    for (const key of getContentKeys(from, getContentType(from) as string)) to[key] = getCopy(from[key]);
  }
  return copy as T;
}

/** Returns an object of the same type as `value`. The caller copies its members and properties. */
function createShell(value: object, type: string): object {
  // A spread makes `__proto__` an own property, where assigning it would set the prototype.
  if (type === 'Object') return { ...value };
  if (type === 'null') return Object.create(null);
  if (type === 'Array') return [];
  if (type === 'Map') return new Map();
  if (type === 'Set') return new Set();
  // Temporal values are immutable.
  if (isTemporalType(type)) return value;
  const Type = Object.getPrototypeOf(value).constructor;
  if (type === 'DataView') return new Type(getBytes(value, type)?.slice().buffer);
  if (getBytes(value, type)) return Type.from?.(value) ?? (value as ArrayBuffer).slice(0);
  return new Type(value);
}
