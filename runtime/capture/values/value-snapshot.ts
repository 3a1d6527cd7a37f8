import { isObject } from '../../cache/is-object.js';
import { targets } from '../../cache/registry.js';
import {
  copyBytes,
  copyDate,
  copyMap,
  copyProperties,
  copySet,
  type ObjectCopy,
  type Restore,
} from './object-copy.js';
import { isProxy } from './proxy.js';
import { getBuffer, getBytes, getMapSize, getOwnValue, getSetSize } from './reflection.js';
import { getShape, hasPrivateFields, type Shape } from './shape.js';
import { TEMPORAL_FIELDS } from './temporal.js';
import { formatCount } from './text.js';

const LIMITS = { objects: 100_000, members: 1_000_000, bytes: 64_000_000 };

/** Its message is a noun phrase for what cannot be copied. */
class UncopyableError extends Error {}

const CONTENT_COPIERS: Partial<Record<Shape['kind'], (object: object) => ObjectCopy>> = {
  map: copyMap,
  set: copySet,
  date: copyDate,
};
const PROPERTY_KINDS = new Set(['object', 'array', 'error', 'regexp', 'boxed', 'map', 'set', 'date']);

/** Reading the descriptor of `stack` can format it, which runs application code. */
function listErrorKeys(error: object): PropertyKey[] {
  return Reflect.ownKeys(error).filter((key) => key !== 'stack');
}

function isImmutable({ kind, builtInType = '' }: Shape): boolean {
  return (
    kind === 'blob' ||
    kind === 'file' ||
    Object.hasOwn(Intl, builtInType) ||
    Object.hasOwn(TEMPORAL_FIELDS, builtInType)
  );
}

/** Copies values with everything that they refer to, to undo later changes in place. It runs no application code. */
export class ValueSnapshot {
  readonly #restoresByObject = new Map<object, Restore[]>();
  readonly #used = { objects: 0, members: 0, bytes: 0 };

  /**
   * Copies all of `values`, or nothing. Returns what prevented it, such as "a Proxy".
   * An object that was copied earlier keeps that copy.
   */
  add(values: readonly unknown[]): string | undefined {
    const objects = new Set<object>();
    const enqueue = (members: readonly unknown[]): void => {
      for (const member of members) {
        // A registered cache restores its own state.
        if (isObject(member) && !this.#restoresByObject.has(member) && !targets.has(member))
          objects.add(member);
      }
    };
    enqueue(values);
    try {
      for (const object of objects) {
        const copies = this.#copyObject(object);
        this.#restoresByObject.set(
          object,
          copies.map(({ restore }) => restore),
        );
        for (const { members } of copies) enqueue(members);
      }
      return undefined;
    } catch (error) {
      // Undoing only a part of a change could leave an object, such as a connection, in a state that it never had.
      for (const object of objects) this.#restoresByObject.delete(object);
      return error instanceof UncopyableError ? error.message : 'an object that cannot be read';
    }
  }

  /** Returns false if a change could not be undone, as when an object has been frozen or a buffer transferred. */
  restore(): boolean {
    let isRestored = true;
    // Views can share bytes, and the earliest copy has their original content.
    for (const restores of [...this.#restoresByObject.values()].reverse())
      for (const restore of restores) if (!restore()) isRestored = false;
    return isRestored;
  }

  #copyObject(object: object): ObjectCopy[] {
    this.#reserve('objects', 1);
    if (isProxy(object)) throw new UncopyableError('a Proxy');
    const shape = getShape(object);
    const { kind, name } = shape;
    if (kind === 'function') throw new UncopyableError('a function');
    if (isImmutable(shape)) return [];
    const isBinary = kind === 'typed-array' || kind === 'buffer';
    if (shape.isPartial || hasPrivateFields(object) || !(isBinary || PROPERTY_KINDS.has(kind)))
      throw new UncopyableError(`an instance of ${name}, which has private state`);
    if (isBinary) return [this.#copyBinary(object)];

    // The keys of a long array take long to list.
    const length = kind === 'array' ? (getOwnValue(object, 'length') as number) : 0;
    this.#reserve(
      'members',
      kind === 'map' ? getMapSize(object) : kind === 'set' ? getSetSize(object) : length,
    );
    const properties = copyProperties(object, kind === 'error' ? listErrorKeys : undefined);
    if (properties.hasAccessor) throw new UncopyableError('an object with its own getter or setter');
    if (kind !== 'array') this.#reserve('members', properties.members.length);
    const content = CONTENT_COPIERS[kind]?.(object);
    return content ? [properties, content] : [properties];
  }

  #copyBinary(object: object): ObjectCopy {
    // Restoring it would undo the writes of other threads.
    if (getShape(getBuffer(object)).builtInType === 'SharedArrayBuffer')
      throw new UncopyableError('shared memory');
    this.#reserve('bytes', getBytes(object).length);
    return copyBytes(() => getBytes(object));
  }

  #reserve(unit: keyof typeof LIMITS, count: number): void {
    this.#used[unit] += count;
    if (count > 0 && this.#used[unit] > LIMITS[unit])
      throw new UncopyableError(`more than ${formatCount(LIMITS[unit])} ${unit}`);
  }
}
