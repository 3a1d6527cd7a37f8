import type { KeyId } from '../../../../runtime/protocol/index.js';
import { CacheState } from '../../../../runtime/replay/index.js';
import {
  type Change,
  findChanges,
  findRemovedEntries,
  type RemovedEntry,
} from '../../features/time-travel/changes.js';
import { getVisibleState } from '../../model/stores/derived-state.js';
import type { PanelState } from '../../model/stores/panel-state.js';
import { memoizePerPanel } from '../../model/stores/panel-store.js';
import { RecencyRows } from './entry-rows.js';

export interface VisibleEntries {
  order: RecencyRows;
  /** The changes made by the last time-travel step; empty when live. */
  marks: Map<KeyId, Change>;
  removedEntries: RemovedEntry[];
  backwards: boolean;
}

const NO_STATE = new CacheState();

/**
 * Returns a getter for the selected cache's recency order, shared by the list and the table. Call the getter
 * on every use: a batch can arrive between a revision and a scroll or key event, and invalidates the previous
 * order.
 */
export const getVisibleEntriesReader = memoizePerPanel((store) => {
  let cached: VisibleEntries | undefined;
  let version: number | undefined;
  return (): VisibleEntries => {
    const { timeline, cacheId = 0, position, previousPosition } = store.getState();
    const cacheState = getVisibleState(store.getState()) ?? NO_STATE;
    const changedAt = position ?? timeline.getLastChangePosition(cacheId);
    if (cached?.order.state === cacheState && version === changedAt) return cached;
    version = changedAt;
    const findHeadSlot = (key: KeyId): number => timeline.findLatestSlot(cacheId, key);
    const from = previousPosition ?? changedAt;
    cached = {
      order: new RecencyRows(cacheState, position === undefined ? findHeadSlot : undefined),
      marks: findChanges(timeline.log, cacheId, from, changedAt),
      removedEntries: findRemovedEntries(timeline.log, cacheId, from, changedAt),
      backwards: from > changedAt,
    };
    return cached;
  };
});

/** Returns the epoch milliseconds from which ages are computed, or undefined if that is the current time. */
export function getFrozenTime(state: PanelState): number | undefined {
  const { timeline, position, imported, cacheCounts, cacheId = 0 } = state;
  const { log } = timeline;
  if (position === undefined && !imported && !cacheCounts?.disposed) return undefined;
  const visiblePosition = position ?? (imported ? log.end : timeline.getLastChangePosition(cacheId));
  return log.length === 0 ? Number.NaN : log.getTime(Math.max(visiblePosition - 1, log.start));
}
