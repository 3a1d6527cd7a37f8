// Restoring cells one by one would leave the rows that a run created, a longer array, and another order of keys.

import { isObject } from '../../../cache/is-object.js';
import { copyBytes, copyMap, copyProperties, copySet } from '../../values/object-copy.js';
import { isProxy } from '../../values/proxy.js';
import { getBytes } from '../../values/reflection.js';
import { getListLength, isList } from '../cells.js';
import { getMapMethods, MAP, SET } from '../map-methods.js';
import type { CellStorage } from '../storage/cell-storage.js';

/** A longer array may be sparse, so it is copied by its keys. */
const MAX_DENSE_LENGTH = 1 << 22;

type Restore = () => void;
interface RowCopy {
  /** The next level's rows, or the cells. */
  members: readonly unknown[];
  restore: Restore;
}

/** It is several times as fast as `copyProperties`, and a table's rows are long. */
function copyArray(row: unknown[]): RowCopy {
  const copy = Array.prototype.slice.call(row);
  const restore = (): void => {
    Reflect.set(row, 'length', copy.length);
    for (let index = 0; index < copy.length; index++) {
      if (index in copy) {
        if (!Object.is(row[index], copy[index]) || !(index in row)) Reflect.set(row, index, copy[index]);
      } else if (index in row) Reflect.deleteProperty(row, index);
    }
  };
  return { members: copy, restore };
}

function copyRow(row: object, isMap: boolean): RowCopy | undefined {
  if (isMap && getMapMethods(row) === SET) return { ...copySet(row), members: [] };
  if (isMap && getMapMethods(row) === MAP) {
    const { values, restore } = copyMap(row);
    return { members: values, restore };
  }
  if (isMap || isProxy(row)) return undefined;
  if (ArrayBuffer.isView(row)) return copyBytes(() => getBytes(row));
  return isList(row) && getListLength(row) <= MAX_DENSE_LENGTH
    ? copyArray(row as unknown[])
    : copyProperties(row);
}

/** Copies every row of `storage` that can be enumerated. The returned function restores them in place. */
export function snapshotTable(storage: CellStorage): Restore {
  const restores = storage.getTables().flatMap(([table, steps]) => copyRows(table, steps));
  return () => {
    for (const restore of restores) restore();
  };
}

function copyRows(table: object, steps: readonly boolean[]): Restore[] {
  const restores: Restore[] = [];
  let rows = new Set([table]);
  for (const [level, isMap] of steps.entries()) {
    const nextRows = new Set<object>();
    for (const row of rows) {
      const { members = [], restore } = copyRow(row, isMap) ?? {};
      if (restore) restores.push(restore);
      if (level < steps.length - 1) for (const value of members) if (isObject(value)) nextRows.add(value);
    }
    rows = nextRows;
  }
  return restores;
}
