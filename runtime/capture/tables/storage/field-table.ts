import { isObject } from '../../../cache/is-object.js';
import { ABSENT, readCell, writeCell } from '../cells.js';
import { setMapMethods } from '../map-methods.js';

const PROPERTY_STEPS = [false];

/** Returns a table for a memo on each object, such as `node.height`: a WeakMap from an object to its property `name`. */
export function createFieldTable(name: string): object {
  const path = [name];
  const read = (holder: unknown): unknown =>
    isObject(holder) ? readCell(holder, PROPERTY_STEPS, path) : ABSENT;
  const write = (holder: unknown, value: unknown): void =>
    writeCell(holder as object, PROPERTY_STEPS, path, value);
  const table = {};
  setMapMethods(table, {
    isWeak: true,
    has: (holder) => read(holder) !== ABSENT,
    get: read,
    set: write,
    delete: (holder) => write(holder, ABSENT),
  });
  return table;
}
