import type { KeyId } from './key-id.js';

/**
 * The optional fields of an event. They cost nothing in an event that has none. To add one, name it here and at the
 * end of FIELD_NAMES: the ring buffer, batches, the log and trace files then carry it, and an older reader skips it.
 */
export interface EventFields {
  /** On a call's HIT or MISS: its arguments, laid out as a key's id, where they are not just its key. */
  args?: KeyId;
  /** On the end of a call whose work goes on, and on its FINISH: a number that no other call of the source has. */
  call?: number;
  /** On ENTER, HIT and MISS: the `call` that made this one after an await, when it was off the stack. */
  parent?: number;
  /** On PUT and SETTLE: what the entry weighs. On a log's HIT: what a miss would have stored. */
  weight?: number;
  /** On a call's events: the line, in the cache's file, of the statement that caused it. */
  line?: number;
  /**
   * On COUNTS: the cache's totals. With RESTORED, `hits` are the entry's. On the first SNAPSHOT of a cache that is
   * registered again, these and `evictions` are the counts that it reported under its former id.
   */
  hits?: number;
  misses?: number;
  /** With RESTORED or POSITIONED: the key of the next older entry. */
  older?: KeyId;
  /** With RESTORED: the cache's total of evictions. */
  evictions?: number;
  /** On a call's MISS: how its objects differ from those of an earlier miss. See argument-changes.ts. */
  changes?: string;
  /** On a HIT with NO_ENTRY: a preview of what the lookup read. */
  served?: string;
  /**
   * On a call's MISS with an argument that is too large for a digest: 1 if a sample of such arguments with equal
   * previews had equal content, and 0 if not.
   */
  sampledEquality?: number;
  /** On a memo's MISS that only unstable values caused: their indexes in the metadata's `causes`, joined by commas. */
  causes?: string;
  /** On CALL_COUNTS: all of the function's calls, and those of them that have events. */
  calls?: number;
  recordedCalls?: number;
  /** On CALL_COUNTS: the number of distinct argument lists, if the calls were compared. */
  distinctCalls?: number;
}

/** A field's number on the wire is its index here: never reorder them. */
export const FIELD_NAMES = [
  'args',
  'call',
  'parent',
  'weight',
  'line',
  'hits',
  'misses',
  'older',
  'evictions',
  'changes',
  'served',
  'sampledEquality',
  'causes',
  'calls',
  'recordedCalls',
  'distinctCalls',
] as const satisfies readonly (keyof EventFields)[];

export type FieldName = (typeof FIELD_NAMES)[number];

/** Whether `value`, from a page or a file, is valid for the field `name`. */
export function isValidFieldValue(name: FieldName, value: unknown): boolean {
  if (name === 'changes' || name === 'served' || name === 'causes') return typeof value === 'string';
  if (name === 'args' || name === 'older') return typeof value === 'string' || Number.isFinite(value);
  return Number.isFinite(value) && (value as number) >= 0;
}
