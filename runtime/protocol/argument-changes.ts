import { getStableId, type KeyId } from './key-id.js';
import { digestText } from './text-digest.js';

/**
 * - `value`: it changed from `before` to `after`. With no `before` it was added, and with no `after` removed.
 * - `equal`: another object, of equal content.
 * - `unread`: another object or function, whose content is hidden or too large to compare.
 */
const CHANGE_TYPES = ['value', 'equal', 'unread'] as const;

export interface ArgumentChange {
  type: (typeof CHANGE_TYPES)[number];
  /** The argument's index. */
  argument: number;
  /** The property path from the argument, in JavaScript syntax: `.filter.tags[2]`. */
  path: string;
  before?: string;
  after?: string;
  /** With `unread`: the new value is a function. */
  isFunction?: boolean;
}

/** How a miss's arguments differ from those of an earlier miss. It is sent as JSON, in the field `changes`. */
export interface ArgumentChanges {
  /** The `computeCallDigest` of the earlier miss. It is empty in a React cache, which compares within an instance. */
  since: string;
  list: ArgumentChange[];
  /** `list` is truncated. */
  more?: boolean;
  /** Some of the earlier values were read at a call before that one, and are assumed to be unchanged. */
  carried?: boolean;
}

export const MAX_ARGUMENT_CHANGES = 8;
const MAX_FIELD_LENGTH = 20_000;

/** Returns a short identifier of a call, from its event's `key` and `args`. */
export function computeCallDigest(key: KeyId, args: KeyId | undefined): string {
  return digestText(`${getStableId(key)}\n${getStableId(args ?? '')}`).slice(0, 10);
}

function isChange(data: Partial<ArgumentChange> | null): boolean {
  return (
    CHANGE_TYPES.some((type) => type === data?.type) &&
    Number.isInteger(data?.argument) &&
    typeof data?.path === 'string' &&
    [data.before, data.after].every((text) => text === undefined || typeof text === 'string')
  );
}

/** Returns undefined if `field` is absent or malformed. It comes from a page or a file, so it is untrusted. */
export function readChanges(field: string | undefined): ArgumentChanges | undefined {
  if (field === undefined || field.length > MAX_FIELD_LENGTH) return undefined;
  try {
    const changes: ArgumentChanges = JSON.parse(field);
    return changes.list.length <= MAX_ARGUMENT_CHANGES && changes.list.every(isChange) ? changes : undefined;
  } catch {
    return undefined;
  }
}
