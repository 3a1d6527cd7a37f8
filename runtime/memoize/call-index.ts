// Finds the entry of a call in an EntryTable.
//
// A call with two small integers may be stored packed, with no CallKey: the slot's key is the first, and the second
// is recoverable from the hash. An integer that is a call's only argument is its own hash, which distinguishes the two.

import { CallKey } from '../cache/call-key.js';
import type { EntryTable } from '../cache/entry-table.js';
import type { CacheMetadata } from '../protocol/events.js';
import { serializeContent } from './content-text.js';
import { FlatKey, flattenItems } from './flat-key.js';
import { addInteger } from './identity.js';
import { createCustomKey, hasSameParts, serializeKey } from './keys.js';

export type CallTable = EntryTable<unknown, unknown>;

/** Returns the slot of a key, expired or not, or 0. */
export function findCallSlot(table: CallTable, key: unknown, keyMode: CacheMetadata['keyMode']): number {
  if (!CallKey.is(key)) return table.findSlotBeforeInsert(key);
  let slot = table.findSlotByHash(key.hash, 0);
  for (; slot !== 0; slot = table.findSlotByHash(key.hash, slot)) {
    // An argument that is its own key may have the same hash.
    const storedKey = unpackKey(table, slot);
    if (CallKey.is(storedKey) && isSameCall(key, storedKey, keyMode)) break;
  }
  return slot;
}

/** As `findCallSlot` for arguments that satisfy `canPack`, whether their slot is packed or not. */
export function findPairSlot(table: CallTable, a: number, b: number): number {
  const hash = hashPair(a, b);
  let slot = 0;
  for (;;) {
    slot = table.findSlotByHash(hash, slot);
    if (slot === 0) return 0;
    const key = table.keys[slot];
    if (typeof key === 'number' ? key === a : hasArguments(key, 2, a, b, 0)) return slot;
  }
}

/** As `findCallSlot` for any other identity key of two or three arguments. It allocates nothing. */
export function findArgumentsSlot(
  table: CallTable,
  hash: number,
  count: number,
  a: unknown,
  b: unknown,
  c: unknown,
): number {
  let slot = table.findSlotByHash(hash, 0);
  while (slot !== 0 && !hasArguments(table.keys[slot], count, a, b, c))
    slot = table.findSlotByHash(hash, slot);
  return slot;
}

/** Returns the slot of these arguments, expired or not, if it is the first with their hash; otherwise their key. */
export function findStructuralSlotOrKey(table: CallTable, args: unknown[]): number | CallKey {
  const parts: unknown[] = [];
  const hash = flattenItems(args, parts);
  if (hash === undefined) return createCustomKey(args, serializeContent(args));
  const slot = table.findSlotByHash(hash, 0);
  const storedKey = table.keys[slot];
  return storedKey instanceof FlatKey && hasSameParts(storedKey.parts, parts)
    ? slot
    : new FlatKey(hash, parts);
}

/** Returns a slot's key. A packed slot gets a CallKey, which it keeps. */
export function unpackKey(table: CallTable, slot: number): unknown {
  const key = table.keys[slot];
  if (!isSmallInteger(key) || table.getHash(slot) === key) return key;
  table.keys[slot] = createPairKey(key, ((table.getHash(slot) - hashPair(key, 0)) << 1) >> 1);
  return table.keys[slot];
}

export function hashPair(a: number, b: number): number {
  return addInteger(addInteger(2, a), b);
}

export function createPairKey(a: number, b: number): CallKey {
  return new CallKey(hashPair(a, b), [a, b]);
}

export function canPack(a: unknown, b: unknown): boolean {
  return isSmallInteger(a) && isSmallInteger(b) && hashPair(a, b) !== a;
}

function isSameCall(a: CallKey, b: CallKey, keyMode: CacheMetadata['keyMode']): boolean {
  if (a === b) return true;
  if (keyMode === 'identity') return hasSameParts(a.parts, b.parts);
  if (!(a instanceof FlatKey)) return Object.is(a.custom, b.custom);
  // Only properties in another order, or a hash collision, need the text.
  return hasSameParts(a.parts, b.parts) || serializeKey(a) === serializeKey(b);
}

function hasArguments(key: unknown, count: number, a: unknown, b: unknown, c: unknown): boolean {
  if (typeof key !== 'object') return false;
  const { parts } = key as CallKey;
  const isSame = parts.length === count && Object.is(parts[0], a) && Object.is(parts[1], b);
  return isSame && (count === 2 || Object.is(parts[2], c));
}

function isSmallInteger(value: unknown): value is number {
  return typeof value === 'number' && (value << 1) >> 1 === value && !Object.is(value, -0);
}
