import { getPrototypeChain } from '../values/reflection.js';

/** The operations on a keyed collection, which is their `this`. A Set is a Map whose values are all `true`. */
export interface MapMethods {
  /** It does not retain its keys, and has no `entries`. */
  isWeak: boolean;
  has(key: unknown): boolean;
  get(key: unknown): unknown;
  set(key: unknown, value: unknown): unknown;
  delete(key: unknown): unknown;
  entries?: (() => Iterable<[unknown, unknown]>) | undefined;
}

function getMethodsOfMap({ has, get, set, delete: remove, entries }: Map<unknown, unknown>): MapMethods {
  return { isWeak: !entries, has, get, set, delete: remove, entries };
}

function getMethodsOfSet({ has, add, delete: remove, values }: Set<unknown>): MapMethods {
  function* iterateEntries(this: object): Generator<[unknown, unknown]> {
    for (const key of values.call(this)) yield [key, true];
  }
  const isWeak = !values;
  return { isWeak, has, get: has, set: add, delete: remove, entries: isWeak ? undefined : iterateEntries };
}

export const MAP: MapMethods = getMethodsOfMap(Map.prototype);
export const SET: MapMethods = getMethodsOfSet(Set.prototype);
const BUILT_IN_METHODS = [
  MAP,
  getMethodsOfMap(WeakMap.prototype as Map<never, never>),
  SET,
  getMethodsOfSet(WeakSet.prototype as Set<never>),
];

/** Whether `row` passes the brand check of `has`, and its class overrides no method that reads or writes. */
function isPlain(row: object, { has }: MapMethods): boolean {
  try {
    // First, because it throws for a Proxy and runs no trap.
    has.call(row, 0);
  } catch {
    return false;
  }
  // The last two are the built-in class and Object, of whichever realm.
  const added = getPrototypeChain(row).slice(0, -2);
  return !added.some((prototype) =>
    ['get', 'has', 'set', 'add'].some((name) => Object.hasOwn(prototype, name)),
  );
}

/** The brand check throws for other objects, which is slow, so its results are cached. */
const methodsByObject = new WeakMap<object, MapMethods | undefined>();

/** The built-in methods that reach this object's entries. Undefined where only the application's code does. */
export function getMapMethods(row: object): MapMethods | undefined {
  if (!methodsByObject.has(row))
    methodsByObject.set(
      row,
      BUILT_IN_METHODS.find((methods) => isPlain(row, methods)),
    );
  return methodsByObject.get(row);
}

/** Makes `row` a keyed collection whose entries are elsewhere. */
export function setMapMethods(row: object, methods: MapMethods): void {
  methodsByObject.set(row, methods);
}
