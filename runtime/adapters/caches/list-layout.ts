import type { TargetEntry } from '../../cache/probe.js';
import type { CacheMetadata } from '../../protocol/events.js';
import type { FullEntry } from '../cache-tracker.js';
import { MethodPatches } from '../method-patches.js';

/**
 * What a method does. The first six take a key as their first argument.
 *
 * - `upsert` is a `get` that on a miss stores a value through `this.set`.
 * - `other` changes the cache in some other way, such as by evicting or resizing.
 * - `sweep` may remove expired entries from anywhere in the list.
 *
 * A method that only calls the others through `this` needs no role.
 */
export type Role = 'get' | 'has' | 'set' | 'delete' | 'peek' | 'upsert' | 'clear' | 'sweep' | 'other';

/** One cache of a library, as `ListMonitor` reads and edits it. Reading changes nothing and runs no callback. */
export interface ListLayout {
  roles: Record<string, Role>;
  /** Expired entries included. Left out where it is not known in O(1). */
  size?(): number;
  /** The most entries that it holds. */
  maxSize(): number;
  /** The entry, expired or not, with the key as the cache stores it. */
  read(key: unknown): FullEntry | undefined;
  /** Newest first, expired ones included. */
  keys(): Iterable<unknown>;
  /** Whether a `get` or `set` of this present key is about to move it to the front. The default is true. */
  movesToFront?(key: unknown): boolean;
  order?: 'recency' | 'insertion';
  /** It keeps entries as the properties of an object, so 1 and '1' are one key. */
  stringifiesKeys?: boolean;
  /** Its methods are closures, which work with any `this`. */
  isUnbound?: boolean;
  /** A method with the role `other` evicts entries through `this.delete`. */
  evictsThroughDelete?: boolean;
  metadata?: Partial<CacheMetadata>;

  // The edits. None reports anything.

  /** Changes the value of a present key, and nothing else. Without it, `set` is called and the order restored. */
  replace?(key: unknown, value: unknown): void;
  /** Moves an entry to just ahead of `older`, or with none to the end, in O(1). */
  moveEntry?(key: unknown, older: { key: unknown } | undefined): void;
  /** For a library that cannot do that: takes all the keys, oldest first. */
  reorderEntries?(keys: unknown[]): void;
  /** Stores an entry that undo brings back, with its expiry. The default is `set`. */
  restoreEntry?(entry: TargetEntry): void;
  resize?(maxSize: number): void;
}

/** Whether the object has these properties, with values of these types. It runs no getter on other objects. */
export function hasOwnFields(
  candidate: object,
  types: Record<string, 'number' | 'object' | 'function'>,
): boolean {
  return Object.entries(types).every(
    ([name, type]) => typeof Object.getOwnPropertyDescriptor(candidate, name)?.value === type,
  );
}

/** Returns the objects on the prototype chain that define `name`, nearest first. Our own patches do not count. */
export function findDefiningObjects(candidate: object, name: string): object[] {
  const definers: object[] = [];
  for (let object: object | null = candidate; object; object = Object.getPrototypeOf(object)) {
    if (Object.hasOwn(object, name) && !MethodPatches.shadowsInheritedMethod(object, name))
      definers.push(object);
  }
  return definers;
}

/**
 * Whether these methods are the library's own. A subclass that overrides one reaches the original through
 * `super`, unseen, and perhaps with another key.
 *
 * @param layers How many of the library's own classes may define each method.
 */
export function hasOriginalMethods(candidate: object, names: string[], layers = 1): boolean {
  return names.every((name) => {
    const { length } = findDefiningObjects(candidate, name);
    return length > 0 && length <= layers;
  });
}
