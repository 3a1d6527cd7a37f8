import { getProbes } from '../../cache/attach-probe.js';
import type { Placement, ProbeFields, Target, TargetEntry } from '../../cache/probe.js';
import { Subscribers } from '../../cache/subscribers.js';
import * as Code from '../../protocol/event-codes.js';
import type { CacheInfo } from '../../protocol/events.js';
import type { KeyId } from '../../protocol/key-id.js';
import { getIdentity } from './key-index.js';

/** Replay takes linear time for each restored entry. Beyond this count, a snapshot is cheaper. */
const MAX_EVENTS = 100;

export interface Restoration {
  placements: Placement[];
  /** The counts to restore. */
  info: CacheInfo;
  /** By identity, the hit counts to add to pinned entries. */
  pinnedHits?: Map<KeyId, number>;
  /** The entry is still cached, and only its position is restored. */
  isMove?: boolean;
}

/**
 * Restores entries and counts. Returns true if the caller must emit a snapshot, because no events describe the change.
 */
export function restoreEntries(target: Target, restoration: Restoration): boolean {
  const { placements, info } = restoration;
  const now = target.info();
  const keepsCounts = now.hits === info.hits && now.misses === info.misses;
  if (keepsCounts && now.evictions === info.evictions && placements.length === 0) return false;
  if (!target.restoreEntries || !keepsCounts || placements.length > MAX_EVENTS)
    return rebuild(target, restoration);

  const absent = placements.filter(({ entry }) => !target.findEntry?.(entry.key)).length;
  target.restoreEntries(placements, info.evictions);
  // A promise may have been rejected since, or the library may have evicted an entry.
  if (placements.length === 0 || target.info().size !== now.size + absent) return true;
  for (const placement of placements) {
    const entry = target.findEntry?.(placement.entry.key);
    if (entry === undefined) return true;
    report(target, entry, placement.older === 'same', restoration);
  }
  return false;
}

function report(target: Target, entry: TargetEntry, inPlace: boolean, { info, isMove }: Restoration): void {
  const older = inPlace ? undefined : target.order?.getOlder(entry.key);
  const fields: ProbeFields = older ? { older: older.key } : {};
  let code = Code.RESTORED | Code.FROM_PANEL | (isMove ? Code.MOVE : Code.PUT);
  if (!isMove) {
    code |= entry.flags | (inPlace ? Code.IN_PLACE : 0) | (entry.flags & Code.FROM_PANEL ? 0 : Code.UNEDITED);
    Object.assign(fields, { hits: entry.hits, evictions: info.evictions });
    if (entry.weight !== undefined) fields.weight = entry.weight;
  }
  // The application's subscribers are notified of edits, but not of restored positions and counts.
  for (const probe of getProbes(target).filter((item) => !(item instanceof Subscribers))) {
    probe.record(code, entry.key, entry.value, isMove ? 0 : entry.expiresAt, fields);
  }
}

/** Rebuilds the cache in O(n): after a clear, for many entries, or if it cannot restore single entries. */
function rebuild(target: Target, { placements, info, pinnedHits }: Restoration): boolean {
  if (target.restore === undefined) {
    for (const { entry } of placements) target.write?.(entry.key, entry.value);
    return false;
  }
  const current = new Map(target.list().map((entry) => [getIdentity(target, entry.key), entry]));
  /** Each restored entry, by the identity of its next older neighbour. */
  const ahead = new Map<KeyId | undefined, [KeyId, TargetEntry]>();
  for (const { entry, older } of placements) {
    const identity = getIdentity(target, entry.key);
    if (older === 'same') current.set(identity, entry);
    else {
      current.delete(identity);
      ahead.set(older === 'end' ? undefined : getIdentity(target, older.key), [identity, entry]);
    }
  }
  const oldestFirst: TargetEntry[] = [];
  const pinned: TargetEntry[] = [];
  const addThoseAhead = (identity: KeyId | undefined): void => {
    for (let next = ahead.get(identity); next; next = ahead.get(next[0])) oldestFirst.push(next[1]);
  };
  addThoseAhead(undefined);
  for (const [identity, entry] of [...current].reverse()) {
    if (entry.flags & Code.PINNED)
      pinned.push({ ...entry, hits: entry.hits + (pinnedHits?.get(identity) ?? 0) });
    else oldestFirst.push(entry);
    addThoseAhead(identity);
  }
  target.restore(oldestFirst.toReversed().concat(pinned.reverse()), { ...info, size: oldestFirst.length });
  return true;
}
