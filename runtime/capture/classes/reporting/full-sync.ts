// The O(n) comparison of a shadow cache with the real one, which reports whatever no operation has accounted for.

import type { ShadowEntry } from '../../../adapters/recording/shadow-cache.js';
import { MOVE } from '../../../protocol/event-codes.js';
import type { EntryStore } from '../state/entry-store.js';
import type { ClassTracker } from './class-tracker.js';

/**
 * Reports the entries of the index that are new or have another value. Returns the number of new ones.
 *
 * @param orderedKeys The keys of the real order, newest first.
 */
export function syncValues(tracker: ClassTracker, store: EntryStore, orderedKeys: unknown[]): number {
  const { shadow } = tracker;
  const { index } = store;
  const previousSize = shadow.size;
  const indexKeys = index.listKeys();
  const keys = orderedKeys.length === indexKeys.length ? [] : indexKeys;
  for (const key of orderedKeys.toReversed().concat(keys)) {
    const value = store.readPayload(index.find(key));
    const entry = shadow.get(key);
    if (!entry || !Object.is(entry.value, value))
      tracker.reportPut(entry ?? shadow.add(key), value, entry !== undefined);
  }
  return shadow.size - previousSize;
}

/** Reports the moves that put the entries of `orderedKeys`, newest first, in that order. Other entries stay. */
export function syncOrder(tracker: ClassTracker, orderedKeys: unknown[]): void {
  const { shadow } = tracker;
  let next = shadow.newest;
  const isInOrder = orderedKeys.every((key) => {
    const entry = next;
    next = entry?.older;
    return entry !== undefined && entry.key === key;
  });
  if (isInOrder) return;
  const unplaced = new Set(orderedKeys.map((key) => shadow.get(key)).reverse());
  const skipPlaced = (start: ShadowEntry | undefined): ShadowEntry | undefined => {
    let entry = start;
    while (entry && !unplaced.has(entry)) entry = entry.newer;
    return entry;
  };
  let expected = shadow.oldest;
  let previous: ShadowEntry | undefined;
  for (const entry of unplaced) {
    if (!entry) continue;
    expected = skipPlaced(expected);
    // If only `expected` is out of order, it moves when its turn comes, and the entries after it stay.
    if (entry === expected || entry === skipPlaced(expected?.newer)) expected = entry.newer;
    else {
      shadow.moveAhead(entry, previous);
      tracker.reportUse(MOVE, entry, false);
    }
    unplaced.delete(entry);
    previous = entry;
  }
}
