// The keyed containers of a cache: a Map, a Set, or an object that is used as a dictionary. Only built-in methods read
// them, so a subclass's overrides do not run.

import { isObject } from '../../../cache/is-object.js';
import { normalizePropertyKey, UNREADABLE } from '../../tables/cells.js';
import { getOwnValue, getPrototypeChain } from '../../values/reflection.js';
import { isReadable, UnreadableStateError } from './fields.js';

/** The container has no such key. */
export const ABSENT: unique symbol = Symbol('absent');

export interface ContainerType {
  /** Returns the cell of `key`, or ABSENT. A Set's cell is the key itself. */
  read(container: object, key: unknown): unknown;
  write(container: object, key: unknown, cell: unknown): boolean;
  /** In insertion order, except that an object lists integer keys first. */
  iterateKeys(container: object): Iterable<unknown>;
  /** Undefined where it takes more than O(1). */
  getSize(container: object): number | undefined;
  /** Returns one value for all the keys that name the same cell. */
  normalizeKey(key: unknown): unknown;
}

/** A Map or a Set. */
export interface CollectionType extends ContainerType {
  iterateKeys(container: object): IterableIterator<unknown>;
  delete(container: object, key: unknown): void;
}

function createCollectionType(
  prototype: Map<unknown, unknown> | Set<unknown>,
  get: ((this: object, key: unknown) => unknown) | undefined,
  set: (this: object, key: unknown, cell: unknown) => unknown,
): CollectionType {
  const { has, keys, delete: deleteKey } = prototype;
  const getSize = Object.getOwnPropertyDescriptor(prototype, 'size')?.get as () => number;
  return {
    read(container, key) {
      const cell = get?.call(container, key);
      if (cell !== undefined) return cell;
      if (!has.call(container, key)) return ABSENT;
      return get ? undefined : key;
    },
    write: (container, key, cell) => set.call(container, key, cell) !== undefined,
    iterateKeys: (container) => keys.call(container),
    getSize: (container) => getSize.call(container),
    delete: (container, key) => void deleteKey.call(container, key),
    normalizeKey: (key) => key,
  };
}

export const MAP_TYPE: CollectionType = createCollectionType(
  Map.prototype,
  Map.prototype.get,
  Map.prototype.set,
);
export const SET_TYPE: CollectionType = createCollectionType(Set.prototype, undefined, Set.prototype.add);

function normalizeKey(key: unknown): PropertyKey {
  const normalized = normalizePropertyKey(key);
  if (normalized === UNREADABLE) throw new UnreadableStateError('A key has a toString method of its own');
  return normalized as PropertyKey;
}

export const OBJECT_TYPE: ContainerType = {
  read(container, key) {
    const descriptor = Object.getOwnPropertyDescriptor(container, normalizeKey(key));
    return descriptor?.enumerable && 'value' in descriptor ? descriptor.value : ABSENT;
  },
  write: (container, key, value) => Reflect.defineProperty(container, normalizeKey(key), { value }),
  iterateKeys: (container) =>
    Reflect.ownKeys(container)
      .filter((key) => Object.prototype.propertyIsEnumerable.call(container, key))
      .map(normalizeKey),
  getSize: () => undefined,
  normalizeKey,
};

export const isCollectionType = (type: ContainerType | undefined): type is CollectionType =>
  type === MAP_TYPE || type === SET_TYPE;

/** A failed brand check throws, which is slow. */
const typesByObject = new WeakMap<object, ContainerType | undefined>();

function detectContainerType(object: object): ContainerType | undefined {
  if (!isReadable(object) || typeof object === 'function' || ArrayBuffer.isView(object)) return undefined;
  const prototypes = getPrototypeChain(object);
  const isPlain = prototypes.length < 2 || Array.isArray(object);
  for (const type of isPlain ? [] : [MAP_TYPE, SET_TYPE]) {
    try {
      type.getSize(object);
      return type;
    } catch {
      // It is another type.
    }
  }
  const hasMethod = (name: string): boolean =>
    [object, ...prototypes].some((holder) => typeof getOwnValue(holder, name) === 'function');
  return hasMethod('get') && hasMethod('set') ? undefined : OBJECT_TYPE;
}

/** Returns undefined for a primitive, a function, a typed array, a Proxy, and a WeakMap or another Map-like object. */
export function getContainerType(value: unknown): ContainerType | undefined {
  if (!isObject(value)) return undefined;
  if (!typesByObject.has(value)) typesByObject.set(value, detectContainerType(value));
  return typesByObject.get(value);
}

/** Returns the cell of `key`, or ABSENT if `container` is no container or lacks the key. */
export function readCell(container: unknown, key: unknown): unknown {
  const type = getContainerType(container);
  if (!type || (type === OBJECT_TYPE && isObject(key) && normalizePropertyKey(key) === UNREADABLE))
    return ABSENT;
  return type.read(container as object, key);
}
