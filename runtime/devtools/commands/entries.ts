import type { Target, TargetEntry } from '../../cache/probe.js';
import { describeKey } from '../../capture/values/describe-key.js';
import { resolveAccessor, type ValueAccessor } from '../../capture/values/members.js';
import { formatCount, truncateText } from '../../capture/values/text.js';
import type { ValuePath } from '../../protocol/commands.js';
import { PENDING } from '../../protocol/event-codes.js';
import type { Feature } from '../../protocol/events.js';
import { formatKeyLabel, type KeyId } from '../../protocol/key-id.js';
import { findEntry } from './key-index.js';

/** Returns the label of `id`, truncated for use in a message. */
export function formatLabel(target: Target, id: KeyId): string {
  return truncateText(formatKeyLabel(target.metadata, id), 120);
}

export function formatEntryLabel(target: Target, entry: TargetEntry): string {
  return formatLabel(target, describeKey(entry.key, target.metadata));
}

/** Returns the label of a single entry, or the number of entries. */
export function formatEntriesLabel(target: Target, entries: TargetEntry[]): string {
  return entries.length === 1
    ? formatEntryLabel(target, entries[0])
    : `${formatCount(entries.length)} entries`;
}

export function requireEntry(target: Target, id: KeyId): TargetEntry {
  const entry = findEntry(target, id);
  if (entry === undefined) throw new Error(`${formatLabel(target, id)} is no longer in the cache.`);
  return entry;
}

export function requireAccessor(entry: TargetEntry, path: ValuePath): ValueAccessor {
  const accessor = entry.flags & PENDING && path.length > 0 ? undefined : resolveAccessor(entry.value, path);
  if (accessor === undefined) throw new Error('This path no longer exists in the value.');
  return accessor;
}

const METHODS = {
  edit: 'write',
  add: 'write',
  delete: 'deleteEntry',
  move: 'promote',
  clear: 'clear',
  resize: 'setMaxSize',
  recompute: 'recompute',
  source: 'fn',
} as const satisfies Partial<Record<Feature, keyof Target>>;

type TargetWithFeature<F extends keyof typeof METHODS> = Target & Required<Pick<Target, (typeof METHODS)[F]>>;

/** Throws if `target` does not support `feature`, with the cache's own reason if it has one. */
export function requireFeature<F extends keyof typeof METHODS>(
  target: Target,
  feature: F,
): asserts target is TargetWithFeature<F> {
  const reason = target.metadata.lacks?.[feature];
  if (reason !== undefined) throw new Error(reason);
  if (target[METHODS[feature]] === undefined) throw new Error(`This cache does not support "${feature}".`);
}
