import type { Target, TargetEntry } from '../../cache/probe.js';
import { resolveAccessor } from '../../capture/values/members.js';
import type { ValuePath } from '../../protocol/commands.js';
import { FROM_PANEL, PINNED } from '../../protocol/event-codes.js';
import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import { formatLabel, requireAccessor, requireEntry, requireFeature } from './entries.js';
import type { Journal } from './journal.js';
import { createEntryReader } from './key-index.js';
import { rearrange } from './rearrangement.js';
import { restoreEntries } from './restore-entries.js';
import type { Change } from './undo.js';

/** Replaces the value of an entry, or its part at `path`. The entry keeps its position and hit count. */
export function setValue(journal: Journal, id: KeyId, path: ValuePath, value: unknown): Change {
  const target: Target = journal.target;
  requireFeature(target, 'edit');
  const before = requireEntry(target, id);
  const label = `edit of ${formatLabel(target, id)}`;
  const part = path.length === 0 ? undefined : requireAccessor(before, path);
  if (part && part.write === undefined) throw new Error(part.locked);
  part?.write?.(value);
  // After editing a part, the same object is written again, to emit a put, mark the entry and update a store.
  const fullValue = part ? before.value : value;
  let after: TargetEntry | undefined;
  // A heavier value can evict other entries, or this one.
  const eviction = rearrange(journal, label, ({ removed }) => {
    const own = {
      entry: before,
      marker: journal.markers.mark(before.flags & PINNED ? undefined : before),
    };
    removed.set(getKeyIdentity(id), own);
    try {
      target.write(before.key, fullValue);
    } catch (error) {
      // The cache's `weigh` or `ttl` function rejected the value.
      part?.write?.(part.value);
      throw error;
    }
    after = createEntryReader(target)(before.key);
    if (after === undefined) return;
    removed.delete(getKeyIdentity(id));
    own.marker.released = true;
  });
  const written = resolveAccessor(before.value, path)?.value;

  function revert(): boolean {
    if (after) requireUnchanged(target, after);
    const current = part && resolveAccessor(before.value, path);
    if (part && !(current?.write && Object.is(current.value, written))) {
      throw new Error('the application has changed that part of the value since.');
    }
    current?.write?.(part?.value);
    try {
      const needsSnapshot = after !== undefined && writeBack(target, before);
      return (eviction.undoRecord?.removed.size !== 0 && eviction.revert()) || needsSnapshot;
    } catch (error) {
      // The old value was written first to free capacity. Roll that back, because a failed undo must change nothing.
      current?.write?.(written);
      if (after) target.write?.(before.key, fullValue);
      throw error;
    }
  }
  const warning = after
    ? undefined
    : `The cache did not keep ${formatLabel(target, id)} with this value, which may exceed its weight limit. Undo restores the entry.`;
  return { ...eviction, revert, warning };
}

function requireUnchanged(target: Target, after: TargetEntry): void {
  const current = createEntryReader(target)(after.key);
  if (!current) throw new Error('the entry has left the cache since.');
  if (!Object.is(current.value, after.value) || (current.flags ^ after.flags) & FROM_PANEL) {
    throw new Error('the application has stored another value since.');
  }
}

function writeBack(target: Target, before: TargetEntry): boolean {
  target.write?.(before.key, before.value);
  // A write marks the entry as edited and renews its TTL, so both are restored too.
  const current = createEntryReader(target)(before.key);
  if (!current || !target.restore) return false;
  if (current.flags === before.flags && current.expiresAt === before.expiresAt) return false;
  const entry = { ...before, hits: current.hits };
  return restoreEntries(target, { placements: [{ entry, older: 'same' }], info: target.info() });
}
