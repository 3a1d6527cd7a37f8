import type { MethodSpec } from './class-spec.js';
import { ABSENT } from './state/containers.js';
import type { MarkSample } from './usage-marks.js';

/** One call of a cache's method, with the calls that it makes to the cache's other methods. */
export class Operation {
  /** What the method returned, or ABSENT. */
  result: unknown = ABSENT;
  /** A hook has supplied the key that the index was given, which may differ from the argument. */
  hasIndexKey = false;
  hasWritten = false;
  /** Its latest read of the index found a property of Object.prototype. */
  hasInheritedRead = false;
  /** Keys that the method may have removed. They are only the first place to look. */
  readonly removedKeys: unknown[] = [];
  /** The keys of the lookups that a callback made during the operation, and whether each hit. */
  readonly nestedLookups: [key: unknown, isHit: boolean][] = [];
  /** A callback has used the cache, so the operation may have changed any entry. */
  hasNestedUse = false;
  /** The hit or the miss has been counted. */
  isCounted = false;
  /** The entry's marks before a lookup. */
  marks: MarkSample | undefined;
  /** Before the lookup, its entry was at neither end of a list whose direction is unknown. */
  wasInterior = false;
  /** The number of running calls that are part of this operation. */
  nestingDepth = 0;

  /** The key as the index has it, or ABSENT for a method that takes none. */
  key: unknown;

  /** @param argument The key that the method was given. */
  constructor(
    readonly method: MethodSpec,
    readonly argument: unknown,
    readonly value: unknown,
  ) {
    this.key = argument;
  }

  get isAccess(): boolean {
    return this.method.role === 'lookup' || this.method.role === 'compute';
  }
}
