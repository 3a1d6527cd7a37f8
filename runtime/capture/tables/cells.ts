// Reads and writes the cells of an application's table without running its code: by descriptors, and by
// Map's own methods. A path is a cell's indexes, and `steps` says which of them are a Map's keys.

import { isObject } from '../../cache/is-object.js';
import { checkProxyWithinBudget, isProxy } from '../values/proxy.js';
import { getOwnValue, getPrototypeChain, getTypedArrayLength } from '../values/reflection.js';
import { getMapMethods, MAP } from './map-methods.js';
import { fromWeakIndex, WeakIndex } from './weak-keys.js';

/** Sentinels: the row has no such cell, there is no such row, or reading it would run the application's code. */
export const ABSENT: unique symbol = Symbol('absent');
export const NO_ROW: unique symbol = Symbol('no row');
export const UNREADABLE: unique symbol = Symbol('unreadable');

export type Path = readonly unknown[];
type Steps = readonly boolean[];

/** A sparse array may be billions long. Past this, its cells are known only as they are used. */
const MAX_LISTED_ROW_LENGTH = 1 << 18;

export function isReadable(row: object, isMap: boolean): boolean {
  return isMap ? getMapMethods(row) !== undefined : !isProxy(row);
}

export const isList = (row: object): boolean => Array.isArray(row) || ArrayBuffer.isView(row);

export function getListLength(row: object): number {
  return Array.isArray(row) ? (getOwnValue(row, 'length') as number) : getTypedArrayLength(row);
}

/** One value for all the keys that name the same property: 5 for "5", true for "true", "1,2" for [1, 2]. */
export function normalizePropertyKey(key: unknown): unknown {
  if (typeof key === 'number') return key + 0;
  if (typeof key === 'symbol' || typeof key === 'boolean') return key;
  const text = isObject(key) ? stringifyKey(key, 0) : `${key}`;
  if (text === 'true' || text === 'false') return text === 'true';
  return typeof text === 'string' && `${Number(text)}` === text ? Number(text) : text;
}

/** What an object turns into as a key, where that is known without running its `toString`. */
function stringifyKey(key: object, depth: number): string | typeof UNREADABLE {
  if (
    // Keys may be new objects on every call, so their check is budgeted.
    checkProxyWithinBudget(key) !== false ||
    depth > 4 ||
    Object.hasOwn(key, 'toString') ||
    Object.hasOwn(key, Symbol.toPrimitive)
  ) {
    return UNREADABLE;
  }
  const prototype = Object.getPrototypeOf(key);
  if (prototype === Object.prototype) return '[object Object]';
  if (prototype !== Array.prototype) return UNREADABLE;
  const items = Array.from({ length: getOwnValue(key, 'length') as number }, (_, index) => {
    const item = getOwnValue(key, index) ?? '';
    return isObject(item) ? stringifyKey(item, depth + 1) : String(item);
  });
  return items.includes(UNREADABLE) ? UNREADABLE : items.join();
}

function readStep(row: unknown, isMap: boolean, key: unknown): unknown {
  if (row === UNREADABLE) return row;
  if (!isObject(row)) return NO_ROW;
  if (isMap) {
    const methods = getMapMethods(row);
    // The shadow cache would retain the keys of a WeakMap, unless each is a WeakIndex.
    if (!methods || (methods.isWeak && isObject(key) && !WeakIndex.is(key))) return UNREADABLE;
    const index = fromWeakIndex(key);
    return methods.has.call(row, index) ? methods.get.call(row, index) : ABSENT;
  }
  return isProxy(row) ? UNREADABLE : getOwnValue(row, key as PropertyKey, ABSENT, UNREADABLE);
}

/** The cell at the end of a path, or the row after `length` steps. */
export function readCell(table: object, steps: Steps, path: Path, length: number = path.length): unknown {
  let found: unknown = table;
  for (let index = 0; index < length; index++) found = readStep(found, steps[index], path[index]);
  return found;
}

/** Returns the row of a cell. `indexes` are the application's own keys, and not a path. */
export function readRow(table: object, steps: Steps, indexes: readonly unknown[]): unknown {
  return indexes.slice(0, -1).reduce((row, key, index) => {
    if (!steps[index]) return readStep(row, false, isObject(key) ? normalizePropertyKey(key) : key);
    return isObject(row) ? getMapMethods(row)?.get.call(row, key) : undefined;
  }, table);
}

/** What the application gets for a cell that is not there: `constructor` is in every plain object. */
export function readInheritedCell(table: object, steps: Steps, path: Path): unknown {
  const row = readCell(table, steps, path, path.length - 1);
  if (!isObject(row) || steps.at(-1)) return undefined;
  const key = path.at(-1) as PropertyKey;
  const owner = getPrototypeChain(row).find((prototype) => Object.hasOwn(prototype, key));
  return owner && getOwnValue(owner, key);
}

/** Sets a cell, or with ABSENT removes it. Throws an error for the panel if the table rejects the write. */
export function writeCell(table: object, steps: Steps, path: Path, value: unknown): void {
  const row = readCell(table, steps, path, path.length - 1);
  if (!isObject(row)) throw new Error('The table has no row for this key yet.');
  const key = path.at(-1) as PropertyKey;
  if (steps.at(-1)) {
    const methods = getMapMethods(row) ?? MAP;
    if (value === ABSENT) methods.delete.call(row, fromWeakIndex(key));
    else methods.set.call(row, fromWeakIndex(key), value);
    return;
  }
  // Defining runs no setter, and stores `__proto__` as any other key.
  const attributes = Object.hasOwn(row, key) ? {} : { writable: true, enumerable: true, configurable: true };
  const isDone =
    value === ABSENT
      ? Reflect.deleteProperty(row, key)
      : Reflect.defineProperty(row, key, { ...attributes, value });
  if (!isDone) throw new Error('The table rejected the write: it is frozen, or has no such cell.');
}

/**
 * Every cell, with a path that is reused. It also yields for each row and hole, so that its user can stop at any time.
 *
 * @param mayList Returns whether to list a row's cells.
 */
export function* iterateCells(
  row: object,
  steps: Steps,
  mayList: (row: object, isLast: boolean) => boolean,
  path: unknown[] = [],
): Generator<[Path, unknown] | undefined> {
  const isMap = steps[path.length];
  const isLast = path.length === steps.length - 1;
  const entries = isMap ? getMapMethods(row)?.entries : undefined;
  if ((isMap ? !entries : isProxy(row)) || !mayList(row, isLast)) return;
  for (const [key, value] of entries ? entries.call(row) : iterateProperties(row)) {
    path.push(key);
    yield isLast ? [path, value] : undefined;
    if (!isLast && isObject(value)) yield* iterateCells(value, steps, mayList, path);
    path.pop();
  }
}

function* iterateProperties(row: object): Generator<[unknown, unknown]> {
  if (!isList(row)) {
    for (const key of Object.keys(row)) yield [normalizePropertyKey(key), readStep(row, false, key)];
    return;
  }
  const length = getListLength(row);
  for (let index = 0; index < Math.min(length, MAX_LISTED_ROW_LENGTH); index++)
    yield [index, readStep(row, false, index)];
}
