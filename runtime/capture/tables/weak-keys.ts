// A table that is a WeakMap does not retain its keys, and neither may its shadow cache. So a path holds a WeakIndex
// for each object, and an entry's value lives only while those objects do, since a result often refers to its key.

import { CallKey } from '../../cache/call-key.js';
import { isObject } from '../../cache/is-object.js';
import { createWeakRef, type Ref } from '../../cache/weak.js';
import { holdWeakly } from '../../memoize/weak-keys.js';

export class WeakIndex {
  readonly #ref: Ref<object>;

  constructor(object: object) {
    this.#ref = createWeakRef(object);
  }

  /** Unlike `instanceof`, this runs no Proxy trap. */
  static is(index: unknown): index is WeakIndex {
    return isObject(index) && #ref in index;
  }

  /** Once the object is collected: itself, which is in no table. */
  get object(): object {
    return this.#ref.deref() ?? this;
  }
}

const weakIndexes = new WeakMap<object, WeakIndex>();

/** Returns a primitive as it is, and the same WeakIndex for an object every time. */
export function toWeakIndex(index: unknown): unknown {
  if (!isObject(index) || WeakIndex.is(index)) return index;
  if (!weakIndexes.has(index)) weakIndexes.set(index, new WeakIndex(index));
  return weakIndexes.get(index);
}

export function fromWeakIndex(index: unknown): unknown {
  return WeakIndex.is(index) ? index.object : index;
}

export function isCollected(path: readonly unknown[]): boolean {
  return path.some((index) => WeakIndex.is(fromWeakIndex(index)));
}

export class WeakCellKey extends CallKey {
  override args(): readonly unknown[] {
    return super.args().map(fromWeakIndex);
  }
}

/** Makes an entry's value reachable only through the objects of its path. */
export function holdValueWeakly(entry: { indexKey: readonly unknown[]; value: unknown }): void {
  const getIndexObjects = (): object[] => entry.indexKey.map(fromWeakIndex).filter(isObject);
  let strongValue: unknown;
  Object.defineProperty(entry, 'value', {
    get: () =>
      getIndexObjects().reduceRight(
        (outer, key) => (outer as WeakMap<object, unknown> | undefined)?.get(key),
        strongValue,
      ),
    set(value: unknown): void {
      strongValue = holdWeakly(new CallKey(0, getIndexObjects()), value);
    },
  });
}
