// Moves an operation's entry to its real position in the shadow cache. It reports nothing.

import type { ShadowEntry } from '../../../adapters/recording/shadow-cache.js';
import type { Operation } from '../operation.js';
import type { LocalChange, OrderWalk } from '../order/real-order.js';
import { ABSENT } from '../state/containers.js';
import type { CacheContext } from './cache-context.js';

export function addNeighbours({ older, newer }: ShadowEntry, { entries }: LocalChange): void {
  if (older) entries.push(older);
  if (newer) entries.push(newer);
}

/**
 * Handles the usual case in O(1): `entry` has stayed or has moved to the front, and the structure around it is
 * consistent. Otherwise it returns false, and moves nothing.
 */
export function positionLocally(
  { tracker, structure: { order }, hasHooks }: CacheContext,
  operation: Operation,
  change: LocalChange,
  entry?: ShadowEntry,
  isNew = false,
): boolean {
  if (!order) return true;
  const { shadow } = tracker;
  const isInserted = hasHooks
    ? entry !== undefined && (isNew || operation.removedKeys.includes(operation.key))
    : undefined;
  const isNewest = order.isNewest(entry ? entry.key : ABSENT, isInserted);
  // A new entry is at the front of the shadow cache, wherever the real one is.
  if (isNewest === undefined || (isNew && !isNewest) || tracker.structure || operation.hasNestedUse)
    return false;
  const older = entry?.older;
  if (entry) {
    addNeighbours(entry, change);
    if (isNewest) shadow.moveToFront(entry);
    addNeighbours(entry, change);
    change.entries.push(entry);
  }
  change.entries = change.entries.filter((neighbour) => shadow.get(neighbour.key) === neighbour);
  if (order.agreesWith(shadow, change)) return true;
  if (entry) shadow.moveAhead(entry, older);
  return false;
}

/** An entry that the walk has not reached stays where it is. */
export function positionByWalk(
  { tracker: { shadow } }: CacheContext,
  entry: ShadowEntry,
  { keys }: OrderWalk,
): void {
  const position = keys.findIndex((key) => shadow.get(key) === entry);
  if (position === 0) shadow.moveToFront(entry);
  if (position <= 0 || (entry.newer && entry.newer === shadow.get(keys[position - 1]))) return;
  shadow.moveAhead(entry, position + 1 < keys.length ? shadow.get(keys[position + 1]) : undefined);
}
