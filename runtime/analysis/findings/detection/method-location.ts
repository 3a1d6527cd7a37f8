import type { CacheMetadata, SourceLocation } from '../../../protocol/events.js';
import type { MethodRole } from '../../../protocol/list-structure.js';

/** An operation of a cache that a finding blames. */
export interface FaultyOperation {
  /** Undefined if it is unknown which method ran. */
  method: MethodRole | undefined;
  /** The line of the statement, in the method's file, if its event has one. */
  line?: number | undefined;
}

/** Returns where a hand-written cache defines the method of `operation`, if that is known. */
export function getMethodLocation(
  { method, line }: FaultyOperation,
  { methods }: CacheMetadata,
): SourceLocation | undefined {
  const location = method && methods?.[method]?.place;
  return location && line !== undefined ? { ...location, line, column: 1 } : location;
}
