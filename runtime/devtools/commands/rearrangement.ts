// Undo for edits that add, remove or reorder entries. The application keeps using the cache, so undo cannot restore the
// previous state. It reverts only the difference that the edit made.

import type { Placement, Target, TargetEntry } from '../../cache/probe.js';
import { formatCount } from '../../capture/values/text.js';
import type { CacheInfo } from '../../protocol/events.js';
import type { KeyId } from '../../protocol/key-id.js';
import { formatEntryLabel } from './entries.js';
import type { Journal, UndoRecord } from './journal.js';
import { createEntryReader } from './key-index.js';
import { restoreEntries } from './restore-entries.js';
import type { Change } from './undo.js';

/** The effects of an edit that its undo record does not cover. */
interface Effects {
  added?: TargetEntry;
  /** By identity, the hit counts that pinned entries lost. */
  pinnedHits?: Map<KeyId, number>;
}

interface Difference extends Effects {
  undoRecord: UndoRecord;
  before: CacheInfo;
  after: CacheInfo;
}

const COUNTS = ['hits', 'misses', 'evictions'] as const;

/** Runs `edit`, and returns the Change that reverts it. */
export function rearrange(
  journal: Journal,
  label: string,
  edit: (undoRecord: UndoRecord, effects: Effects) => void,
): Change {
  const before = journal.target.info();
  const effects: Effects = {};
  const undoRecord = journal.runEdit((running) => edit(running, effects));
  const difference = { ...effects, undoRecord, before, after: journal.target.info() };
  return {
    label,
    weight: 1 + undoRecord.removed.size,
    undoRecord,
    revert: () => revert(journal, difference),
  };
}

function revert(journal: Journal, difference: Difference): boolean {
  const { target } = journal;
  const { before, after, added, pinnedHits, undoRecord } = difference;
  const { removed, moved } = undoRecord;
  const info = { ...target.info() };
  checkUntouched(target, info, difference);
  const resizes = before.maxSize !== after.maxSize;
  if (resizes) info.maxSize = before.maxSize;
  for (const count of COUNTS) info[count] += before[count] - after[count];
  checkCapacity(target, info, difference);
  if ((removed.size > 0 && !target.write) || (added && !target.deleteEntry)) {
    throw new Error('this cache does not support the operation that reverts it.');
  }

  if (added) target.deleteEntry?.(added.key);
  if (resizes) target.setMaxSize?.(info.maxSize);
  const entries = new Map(Array.from(removed.values(), ({ marker, entry }) => [marker, entry]));
  if (moved) entries.set(moved.marker, createEntryReader(target)(moved.entry.key) as TargetEntry);
  let needsSnapshot = false;
  journal.markers.fill(entries, (positions) => {
    const read = createEntryReader(target);
    const returning = new Set(positions.map(({ entry }) => entry.key));
    // An anchor is missing only if its removal event was dropped.
    const placements = positions.map(({ entry, older }): Placement => {
      return { entry, older: older && (returning.has(older.key) || read(older.key)) ? older : 'end' };
    });
    needsSnapshot = restoreEntries(target, {
      placements,
      info,
      pinnedHits,
      isMove: moved && removed.size === 0,
    });
  });
  return needsSnapshot;
}

function checkUntouched(target: Target, info: CacheInfo, difference: Difference): void {
  const { before, after, added } = difference;
  const { removed, moved, invalidatedBy } = difference.undoRecord;
  // Counts only increase between clears, so this also detects a clear whose event was dropped.
  if (invalidatedBy === 'clear' || COUNTS.some((count) => info[count] < after[count])) {
    throw new Error('the application has cleared the cache since.');
  }
  if (before.maxSize !== after.maxSize && info.maxSize !== after.maxSize) {
    throw new Error('the application has resized the cache since.');
  }
  const read = createEntryReader(target);
  const stored = invalidatedBy?.stored ?? [...removed.values()].find(({ entry }) => read(entry.key));
  if (stored)
    throw new Error(`the application has stored ${formatEntryLabel(target, stored.entry)} again since.`);
  const edited = added ?? moved?.entry;
  if (edited === undefined) return;
  const now = read(edited.key);
  if (now === undefined) throw new Error('the entry has left the cache since.');
  if (moved && now.hits !== edited.hits) throw new Error('the application has used the entry since.');
  if (added && !Object.is(now.value, added.value))
    throw new Error('the application has stored another value since.');
}

const sumWeights = (entries: TargetEntry[]): number =>
  entries.reduce((sum, item) => sum + (item.weight ?? 0), 0);

function checkCapacity(target: Target, info: CacheInfo, { added, undoRecord }: Difference): void {
  const returning = Array.from(undoRecord.removed.values(), ({ entry }) => entry);
  const throwCapacityError = (needed: string): never => {
    throw new Error(`the application has added entries since. That would make ${needed}.`);
  };
  const size = info.size + returning.length - (added ? 1 : 0);
  if (size > info.maxSize)
    throwCapacityError(`${formatCount(size)} entries, and maxSize is ${formatCount(info.maxSize)}`);
  const { maxWeight } = target.metadata;
  if (maxWeight === undefined || returning.length === 0) return;
  const weight =
    (target.getWeight?.() ?? sumWeights(target.list())) + sumWeights(returning) - (added?.weight ?? 0);
  if (weight > maxWeight)
    throwCapacityError(`a weight of ${formatCount(weight)}, and the limit is ${formatCount(maxWeight)}`);
}
