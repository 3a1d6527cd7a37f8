import { Code, getKeyIdentity, type KeyId } from '../../../../runtime/protocol/index.js';
import type { EventLog } from '../../../../runtime/replay/index.js';

export type Change = 'hit' | 'put' | 'moved' | 'settled' | 'evicted' | 'deleted' | 'expired';

/** A step over more events than this is not highlighted, since too many entries change. */
export const MAX_MARKED_STEP = 5000;

/** Returns `from` if the step is short enough to be highlighted, or else undefined. */
export function getMarkedStart(from: number | undefined, to: number): number | undefined {
  return from !== undefined && Math.abs(to - from) <= MAX_MARKED_STEP ? from : undefined;
}

const CHANGES: Record<number, Change | undefined> = {
  [Code.HIT]: 'hit',
  [Code.PUT]: 'put',
  [Code.MOVE]: 'moved',
  [Code.SETTLE]: 'settled',
  [Code.EVICTION]: 'evicted',
  [Code.DELETE]: 'deleted',
  [Code.EXPIRY]: 'expired',
};

/**
 * Returns the change of each key between positions `from` and `to`, by key identity. If a key has several
 * changes, the one nearest to `to` wins, except that a hit does not override a preceding put.
 */
export function findChanges(log: EventLog, cacheId: number, from: number, to: number): Map<KeyId, Change> {
  const changes = new Map<KeyId, Change>();
  const start = Math.max(Math.min(from, to), log.start);
  const end = Math.min(Math.max(from, to), log.end);
  if (end - start > MAX_MARKED_STEP) return changes;
  for (let step = 0; step < end - start; step++) {
    const index = from < to ? start + step : end - 1 - step;
    const change = CHANGES[log.getKind(index)];
    const key = log.getKey(index);
    if (change === undefined || key === undefined || log.getCacheId(index) !== cacheId) continue;
    const identity = getKeyIdentity(key);
    if (from > to || change !== 'hit' || changes.get(identity) !== 'put') changes.set(identity, change);
  }
  return changes;
}

export interface RemovedEntry {
  key: KeyId;
  change: Change;
}

/** Returns the entries that a forward step removed and did not reinsert, latest first. */
export function findRemovedEntries(log: EventLog, cacheId: number, from: number, to: number): RemovedEntry[] {
  const removedEntries: RemovedEntry[] = [];
  const seen = new Set<KeyId>();
  const start = Math.max(from, log.start);
  for (let index = to - start > MAX_MARKED_STEP ? -1 : to - 1; index >= start; index--) {
    const change = CHANGES[log.getKind(index)];
    const key = log.getKey(index);
    if (!change || key === undefined || log.getCacheId(index) !== cacheId || seen.has(getKeyIdentity(key)))
      continue;
    seen.add(getKeyIdentity(key));
    if (isRemoval(change)) removedEntries.push({ key, change });
  }
  return removedEntries;
}

export function isRemoval(change: Change | undefined): boolean {
  return change === 'evicted' || change === 'deleted' || change === 'expired';
}

export function getChangeTone(change: Change): 'hit' | 'put' | 'eviction' {
  if (isRemoval(change)) return 'eviction';
  return change === 'hit' || change === 'moved' ? 'hit' : 'put';
}

/** After a backward step, the change is in the future of the visible position. */
export function getChangeLabel(change: Change, backwards: boolean): string {
  return backwards ? `${change} next` : change;
}
