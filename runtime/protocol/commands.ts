import type { KeyId } from './key-id.js';
import type { UncachedVerification } from './verification.js';

/** The path from an entry's value to a nested member. The page creates each step, and the panel sends it back. */
export type ValuePath = string[];

export const BREAK_EVENTS = ['miss', 'put', 'eviction', 'hit'] as const;
export type BreakEvent = (typeof BREAK_EVENTS)[number];

export interface Breakpoint {
  on: BreakEvent;
  /** Absent for any key. A hit needs one. */
  key?: KeyId;
  /** Only the call with these arguments, among those that share the key. */
  args?: KeyId;
}

export const MAX_BREAKPOINTS = 100;
const MAX_PATH_LENGTH = 200;
/** How many members one `inspect` returns. */
export const PAGE_SIZE = 100;
/** The maximum number of characters that one `copy` returns. */
export const MAX_COPY_LENGTH = 5_000_000;
/** The maximum `budget` of one `memory` command. */
const MAX_BUDGET_MS = 1000;

/** An entry's key, or its value or a part of that. A function's key is its arguments. */
export interface EntryPart {
  key: KeyId;
  of: 'key' | 'value';
  path: ValuePath;
}

/** Values and keys are sent as the typed text, and the page parses them. */
export type EditCommand =
  | { type: 'set'; key: KeyId; path: ValuePath; text: string }
  /** For a function, `keyText` is the argument list. */
  | { type: 'add'; keyText: string; text: string }
  | { type: 'delete'; keys: KeyId[] }
  | { type: 'move'; key: KeyId }
  | { type: 'clear' }
  /** Null means Infinity, which JSON cannot represent. */
  | { type: 'resize'; maxSize: number | null }
  /** Stores the result of the last `recompute`. */
  | { type: 'adopt'; key: KeyId }
  | { type: 'undo' };

export type Command =
  | EditCommand
  | { type: 'inspect'; key: KeyId; path: ValuePath; from: number }
  | { type: 'text'; key: KeyId; path: ValuePath }
  | ({ type: 'copy' } & EntryPart)
  /** Stores it as a global for the Console, and returns its `name`. */
  | ({ type: 'global' } & EntryPart)
  /**
   * Estimates for about `budget` milliseconds, resuming the last pass unless `restart` is set. With `entries`,
   * the result includes each entry's size in bytes.
   */
  | { type: 'memory'; budget: number; restart: boolean; entries: boolean }
  | { type: 'recompute'; key: KeyId }
  /** Polls a pending `recompute`. */
  | { type: 'recomputed'; key: KeyId }
  /** Starts recomputing `sample` entries (null for all), with a timeout of `milliseconds`. */
  | { type: 'verify'; sample: number | null; milliseconds: number }
  /** Polls the progress of the last `verify`, or cancels it. */
  | { type: 'verified'; cancel: boolean }
  /** The id that a typed key has, whether or not it is cached. */
  | { type: 'key'; keyText: string }
  /** Replaces all of this session's breakpoints on the cache. */
  | { type: 'breakpoints'; breakpoints: Breakpoint[] }
  /** Puts the function in `Hook.inspected`. */
  | { type: 'source' };

export interface EditResult {
  /** The change that `undo` would revert next, such as `edit of fib(5)`. */
  undo: string | null;
  /** The entry that `add` made. */
  key?: KeyId;
  /** Why `undo` was rejected, or that the edit succeeded but stored no entry or made an application callback throw. */
  warning?: string;
}

export interface Member {
  step: string;
  name: string;
  preview: string;
  /** The number of its own members. */
  size: number;
  /** Why it cannot be replaced. */
  locked?: string;
}

export interface Inspection {
  preview: string;
  size: number;
  /** Up to PAGE_SIZE of them. */
  members: Member[];
}

/** The complete value as a literal, or the reason that no literal can represent it. */
export type EditableText = { text: string } | { reason: string };

export interface CopiedText {
  text: string;
  /** False if `text` is truncated, or contains a preview in place of a member such as a function. */
  complete: boolean;
}

/** Covers the entries that the cache had when the pass began. */
export interface MemoryEstimate {
  /** After a pass that is done, the next command begins another. */
  done: boolean;
  measured: number;
  total: number;
  /** The running total, including keys and the cache's own structure. */
  bytes: number;
  /** How many objects hide their content: functions, promises, weak collections and DOM nodes. */
  unread: number;
  /** The entries that this command finished measuring. A shared object is attributed to the newest entry. */
  entries: [key: KeyId, bytes: number][];
}

export interface Recomputation {
  /** `unknown`: the two could not be compared in full. */
  outcome: 'pending' | 'same' | 'different' | 'unknown' | 'threw';
  preview: string;
}

/** The maximum length of `Verification.differences`. */
export const MAX_DIFFERENCES = 100;
export const VERIFY_STATES = ['running', 'done', 'cancelled', 'out-of-time', 'failed'] as const;

export interface Difference {
  key: KeyId;
  stored: string;
  /** A preview of the recomputed result or error. */
  now: string;
  threw: boolean;
}

export interface Verification {
  state: (typeof VERIFY_STATES)[number];
  /** How many entries were computed, how many of those are to be checked, and how many have been. */
  entries: number;
  chosen: number;
  checked: number;
  /** Of those checked: how many could not be compared in full, and how many differ. */
  unknown: number;
  differing: number;
  /** How many of the chosen entries could not be recomputed, and the reason for the first. They are not `checked`. */
  skipped: number;
  skipReason?: string;
  /** Why a difference does not show that an entry is stale. */
  inconclusiveReason?: string;
  /** Filled once the verification has ended, deepest entry first. */
  differences: Difference[];
  /** The names of the caches that the recomputations changed and that cannot be restored. */
  disturbed: string[];
  /** A recomputation awaited I/O or a timer, so its later accesses were counted as the application's. */
  escaped: boolean;
  /** Set once the entries have been checked. */
  uncached?: UncachedVerification;
}

type Fields = Record<string, unknown>;

const isString = (value: unknown): boolean => typeof value === 'string';
const isKey = (value: unknown): boolean => isString(value) || Number.isFinite(value);
const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;

function isArrayOf(value: unknown, maxLength: number, isItem: (item: unknown) => boolean): boolean {
  // `findIndex` visits holes, which `every` skips.
  return Array.isArray(value) && value.length <= maxLength && value.findIndex((item) => !isItem(item)) < 0;
}

const isPath = (value: unknown): boolean => isArrayOf(value, MAX_PATH_LENGTH, isString);

const isBoolean = (value: unknown): boolean => typeof value === 'boolean';
const ENTRY_PART_VALIDATORS = {
  key: isKey,
  of: (of: unknown): boolean => of === 'key' || of === 'value',
  path: isPath,
};

function isBreakpoint(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const { on, key, args } = value as Fields;
  if (on === 'hit' && key === undefined) return false;
  return BREAK_EVENTS.includes(on as BreakEvent) && [key, args].every((id) => id === undefined || isKey(id));
}

const FIELD_VALIDATORS: Record<Command['type'], Record<string, (value: unknown) => boolean>> = {
  set: { key: isKey, path: isPath, text: isString },
  add: { keyText: isString, text: isString },
  delete: { keys: (keys) => isArrayOf(keys, Infinity, isKey) },
  move: { key: isKey },
  clear: {},
  resize: { maxSize: (maxSize) => maxSize === null || isCount(maxSize) },
  adopt: { key: isKey },
  undo: {},
  inspect: { key: isKey, path: isPath, from: isCount },
  text: { key: isKey, path: isPath },
  copy: ENTRY_PART_VALIDATORS,
  global: ENTRY_PART_VALIDATORS,
  memory: {
    budget: (budget) => isCount(budget) && (budget as number) <= MAX_BUDGET_MS,
    restart: isBoolean,
    entries: isBoolean,
  },
  recompute: { key: isKey },
  recomputed: { key: isKey },
  verify: { sample: (sample) => sample === null || (isCount(sample) && sample !== 0), milliseconds: isCount },
  verified: { cancel: (cancel) => typeof cancel === 'boolean' },
  key: { keyText: isString },
  breakpoints: { breakpoints: (list) => isArrayOf(list, MAX_BREAKPOINTS, isBreakpoint) },
  source: {},
};

/** Returns the command, or throws an error that names what is wrong with it. */
export function checkCommand(data: unknown): Command {
  const type = (data as Fields | null | undefined)?.type;
  if (typeof type !== 'string' || !Object.hasOwn(FIELD_VALIDATORS, type)) {
    throw new Error('The application does not know this command.');
  }
  for (const [name, isValid] of Object.entries(FIELD_VALIDATORS[type as Command['type']])) {
    if (!isValid((data as Fields)[name])) throw new Error(`The ${type} command has no valid "${name}".`);
  }
  return data as Command;
}
