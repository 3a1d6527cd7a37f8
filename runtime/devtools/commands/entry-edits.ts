import { isObject } from '../../cache/is-object.js';
import type { Target } from '../../cache/probe.js';
import { describeKey } from '../../capture/values/describe-key.js';
import { formatCount } from '../../capture/values/text.js';
import { PINNED } from '../../protocol/event-codes.js';
import type { KeyId } from '../../protocol/key-id.js';
import { parseArguments, parseLiteral } from '../../protocol/literal.js';
import { formatEntriesLabel, formatLabel, requireEntry, requireFeature } from './entries.js';
import type { Journal } from './journal.js';
import { createEntryReader, findEntries, getIdentity } from './key-index.js';
import { rearrange } from './rearrangement.js';
import type { Change } from './undo.js';

export function parseKey(target: Target, text: string): unknown {
  const { keyMode } = target.metadata;
  const args = target.createCallKey ? parseArguments(text) : [parseLiteral(text)];
  if (keyMode !== 'structural' && keyMode !== 'custom' && args.some(isObject)) {
    throw new Error(
      'This cache compares object keys by identity, so no lookup could match an object entered here.',
    );
  }
  return target.createCallKey ? target.createCallKey(args) : args[0];
}

export function addEntry(journal: Journal, keyText: string, text: string): Change & { key: KeyId } {
  const target: Target = journal.target;
  requireFeature(target, 'add');
  const value = parseLiteral(text);
  const key = parseKey(target, keyText);
  const id = describeKey(key, target.metadata);
  const label = formatLabel(target, id);
  if (createEntryReader(target)(key))
    throw new Error(`${label} is in the cache already. Edit its value instead.`);
  if (target.info().maxSize === 0)
    throw new Error('A cache with a maxSize of 0 stores nothing. Resize it first.');
  const change = rearrange(journal, `addition of ${label}`, (_, effects) => {
    target.write(key, value);
    effects.added = createEntryReader(target)(key);
    if (!effects.added) throw new Error(`The cache did not accept ${label} with this value.`);
  });
  return { ...change, key: id };
}

/** Skips ids that are no longer cached, and throws if no entry can be deleted. */
export function deleteEntries(journal: Journal, ids: KeyId[]): Change {
  const target: Target = journal.target;
  requireFeature(target, 'delete');
  const present = findEntries(target, ids);
  const deletable = [...present].filter(([, entry]) => !(entry.flags & PINNED));
  if (deletable.length === 0) {
    if (present.size > 0) throw new Error('An initial entry is pinned: it can be edited, but not deleted.');
    const label =
      ids.length === 1 ? `${formatLabel(target, ids[0])} is no longer` : 'None of these entries is';
    throw new Error(`${label} in the cache.`);
  }
  const label = formatEntriesLabel(
    target,
    deletable.map(([, entry]) => entry),
  );
  return rearrange(journal, `deletion of ${label}`, ({ removed }) => {
    for (const [identity, entry] of deletable) {
      // An application callback may have removed it together with an earlier entry.
      if (removed.has(identity)) continue;
      removed.set(identity, { entry, marker: journal.markers.mark(entry) });
      target.deleteEntry(entry.key);
    }
  });
}

export function moveToFront(journal: Journal, id: KeyId): Change {
  const target: Target = journal.target;
  requireFeature(target, 'move');
  const entry = requireEntry(target, id);
  if (entry.flags & PINNED)
    throw new Error('An initial entry is pinned: it has no position in the recency order.');
  return rearrange(journal, `move of ${formatLabel(target, id)}`, (undoRecord) => {
    undoRecord.moved = { entry, marker: journal.markers.mark(entry) };
    target.promote(entry.key);
  });
}

export function clearCache(journal: Journal): Change {
  const target: Target = journal.target;
  requireFeature(target, 'clear');
  return rearrange(journal, 'clear', ({ removed }, effects) => {
    effects.pinnedHits = new Map();
    for (const entry of target.list().reverse()) {
      const identity = getIdentity(target, entry.key);
      if (entry.flags & PINNED) effects.pinnedHits.set(identity, entry.hits);
      else {
        removed.set(identity, { entry, marker: journal.markers.mark() });
        journal.markers.handleDeparture(identity, true);
      }
    }
    target.clear();
  });
}

export function resizeCache(journal: Journal, maxSize: number): Change {
  const target: Target = journal.target;
  requireFeature(target, 'resize');
  return rearrange(journal, `resize to ${formatCount(maxSize)}`, () => target.setMaxSize(maxSize));
}
