// Finds where a cache keeps the value that it was given. Each location that holds a stored value is a candidate, and
// later stores and lookups eliminate those that held it by coincidence, as the key does in `put(1, 1)`.

import { preserveRegExpStatics } from '../../../protocol/regexp-statics.js';
import { ABSENT, readCell } from './containers.js';
import { type FieldName, isReadable, isReadableArray, listFields, readField, readPath } from './fields.js';
import type { Slot } from './slots.js';

/** As in `node.item.data.value`. */
const MAX_PATH_LENGTH = 3;

export interface PayloadLocation {
  /** The container that maps a key to its cell. */
  index: Slot;
  /** The fields from the cell to the payload. Empty if the cell is the payload. */
  path: FieldName[];
  /** The cell is an offset into the array in this slot. */
  array?: Slot;
}

export function readPayload({ path, array }: PayloadLocation, cell: unknown): unknown {
  if (array) return typeof cell === 'number' ? readField(array.read(), cell) : undefined;
  return readPath(cell, path);
}

/** Writes a payload that is not the cell itself. Returns false if its property is no writable data property. */
export function writePayload({ path, array }: PayloadLocation, cell: unknown, value: unknown): boolean {
  const holder = array ? array.read() : readPath(cell, path.slice(0, -1));
  const name = (array ? cell : path.at(-1)) as PropertyKey;
  if (!isReadable(holder) || !Object.getOwnPropertyDescriptor(holder, name)?.writable) return false;
  return Reflect.defineProperty(holder, name, { value });
}

/** Returns the paths of up to `depth` fields from `object` to `value`, of the shortest length that has any. */
function findPaths(object: unknown, value: unknown, depth: number): FieldName[][] {
  if (Object.is(object, value)) return [[]];
  if (depth === 0) return [];
  const paths = listFields(object).flatMap(([name, field]) =>
    findPaths(field, value, depth - 1).map((path) => [name, ...path]),
  );
  const shortest = Math.min(...paths.map(({ length }) => length));
  return paths.filter(({ length }) => length === shortest);
}

/** Returns every location in `slots` that holds `value` for `key`. */
export function findPayloadLocations(slots: Slot[], key: unknown, value: unknown): PayloadLocation[] {
  return slots.flatMap((index): PayloadLocation[] => {
    const cell = readCell(index.read(), key);
    if (cell === ABSENT) return [];
    const arrays = typeof cell === 'number' ? slots.filter((slot) => isReadableArray(slot.read())) : [];
    return [
      ...findPaths(cell, value, MAX_PATH_LENGTH).map((path) => ({ index, path })),
      ...arrays
        .filter((array) => Object.is(readField(array.read(), cell as number), value))
        .map((array) => ({ index, path: [], array })),
    ];
  });
}

/** Whether a field's name suggests that it holds a payload. A name only breaks ties. */
export function isPayloadName(name: FieldName, valueField: string | undefined): boolean {
  return (
    name === valueField || preserveRegExpStatics(() => /val|data|item|payload|result/i.test(String(name)))
  );
}

/** Sorts the most plausible location first. */
export function rankLocations(
  locations: PayloadLocation[],
  valueField: string | undefined,
): PayloadLocation[] {
  const computeScore = ({ index, path, array }: PayloadLocation): number =>
    (index.role === 'index' ? 4 : 0) +
    (isPayloadName(path.at(-1) ?? (array ?? index).name, valueField) ? 2 : 0) +
    (path.length > 1 ? 0 : 1);
  return locations.toSorted((a, b) => computeScore(b) - computeScore(a));
}
