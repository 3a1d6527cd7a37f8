// Undo for an observed cache. It removes as little as it can, since a removal may run the application's callbacks.

import type { Placement, TargetEntry } from '../cache/probe.js';
import { FROM_PANEL, PENDING } from '../protocol/event-codes.js';
import type { CacheInfo } from '../protocol/events.js';
import type { FullAttachment } from './built-in.js';
import type { CacheTracker } from './cache-tracker.js';
import type { ShadowCache, ShadowEntry } from './recording/shadow-cache.js';

function restoreValue(
  attachment: FullAttachment,
  shadow: ShadowCache,
  requested: TargetEntry,
): ShadowEntry | undefined {
  const { key, value, hits, flags, expiresAt } = requested;
  const known = shadow.get(key);
  // A promise that was pending at the time may have settled since, so it is not restored.
  if (!(flags & PENDING) && !(known && Object.is(known.value, value))) {
    if (!known && attachment.restoreEntry) attachment.restoreEntry(requested);
    else attachment.set?.(key, value, expiresAt || undefined);
  }
  const entry = shadow.get(key);
  if (entry === undefined) return undefined;
  entry.hits = hits;
  entry.flags = (entry.flags & ~FROM_PANEL) | (flags & FROM_PANEL);
  return entry;
}

/** The keys from the oldest of `moved` to the front. */
function listKeysFrom(shadow: ShadowCache, moved: Set<ShadowEntry>): unknown[] {
  const keys: unknown[] = [];
  for (let entry = shadow.newest; entry && moved.size > 0; entry = entry.older) {
    moved.delete(entry);
    keys.push(entry.key);
  }
  return keys.reverse();
}

export function restorePlacements(
  attachment: FullAttachment,
  tracker: CacheTracker,
  placements: Placement[],
): void {
  const { shadow } = tracker;
  for (const { entry } of placements) restoreValue(attachment, shadow, entry);
  if (!attachment.moveEntry && !attachment.promote) return;
  const moved = new Set<ShadowEntry>();
  let behind: ShadowEntry | undefined;
  for (const { entry: requested, older } of placements) {
    if (older === 'same') continue;
    // If the older entry could not be restored, the previous placement's entry is used instead.
    behind = older === 'end' ? undefined : (shadow.get(older.key) ?? behind);
    const entry = shadow.get(requested.key);
    if (entry === undefined) continue;
    if (entry.older !== behind) {
      shadow.moveAhead(entry, behind);
      attachment.moveEntry?.(entry.key, behind);
    }
    moved.add(entry);
    behind = entry;
  }
  if (attachment.moveEntry || moved.size === 0) return;
  const keys = listKeysFrom(shadow, moved);
  if (attachment.reorderEntries) attachment.reorderEntries(keys);
  else for (const key of keys) attachment.promote?.(key);
}

export function restoreAllEntries(
  attachment: FullAttachment,
  tracker: CacheTracker,
  entries: TargetEntry[],
  info: CacheInfo,
): void {
  const requested = new Set(entries.map((entry) => entry.key));
  for (const { key } of tracker.shadow.list()) if (!requested.has(key)) attachment.delete?.(key);
  const placements = entries.map(
    (entry, index): Placement => ({ entry, older: entries[index + 1] ?? 'end' }),
  );
  restorePlacements(attachment, tracker, placements.reverse());
  tracker.hits = info.hits;
  tracker.misses = info.misses;
  tracker.evictions = info.evictions;
}
