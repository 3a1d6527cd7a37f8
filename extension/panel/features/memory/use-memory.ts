import { useEffect } from 'preact/hooks';
import { getKeyIdentity, type SnapshotEntry } from '../../../../runtime/protocol/index.js';
import { usePanelStore, useStore } from '../../model/stores/hooks.js';
import type { PanelState } from '../../model/stores/panel-state.js';
import { formatBytes, formatCount, formatPlural } from '../../ui/format/quantities.js';
import {
  type Estimate,
  getMemoryMeter,
  getNoEstimateReason,
  type MemoryState,
  requiresManualEstimate,
} from './memory-meter.js';

export const ENTRY_MEMORY_NOTE =
  'An estimate that includes the key. A shared object is attributed to the newest entry.';

const MAX_SIZE_CHANGE_RATIO = 0.25;

/** Subscribes to estimates of `caches` while the component is mounted. */
export function useMemory(caches: number[], withEntries = false): MemoryState {
  const meter = getMemoryMeter(usePanelStore());
  useEffect(() => meter.subscribe({ caches, withEntries }), [meter, caches.join(), withEntries]);
  return useStore(meter.state, (state) => state);
}

/** An estimate describes the live page, so this returns undefined during time travel and for a trace. */
export function getVisibleEstimate(
  memory: MemoryState,
  panel: PanelState,
  cacheId: number,
): Estimate | undefined {
  const estimate = memory.estimates.get(cacheId);
  if (estimate === undefined || getNoEstimateReason(panel, cacheId) !== undefined) return undefined;
  return isEstimateStale(estimate, panel, cacheId) ? undefined : estimate;
}

/**
 * A large cache has no automatic refresh, so its estimate expires when its size changes substantially. A
 * small cache is refreshed soon, so its estimate expires only if it became empty or non-empty.
 */
function isEstimateStale({ entryCount, changedAt }: Estimate, panel: PanelState, cacheId: number): boolean {
  const { size = 0, pinned = [] } = panel.timeline.getLatestState(cacheId) ?? {};
  const count = size + pinned.length;
  if (changedAt === panel.timeline.getLastChangePosition(cacheId)) return false;
  if (requiresManualEstimate(panel, cacheId))
    return Math.abs(count - entryCount) > count * MAX_SIZE_CHANGE_RATIO;
  return (count === 0) !== (entryCount === 0);
}

/** NaN for an entry that was put after the estimate began. */
export function getEntryBytes(
  estimate: Estimate | undefined,
  { key, putAt }: Pick<SnapshotEntry, 'key' | 'putAt'>,
): number {
  if (estimate === undefined || putAt > estimate.time + 1) return Number.NaN;
  return estimate.entries?.get(getKeyIdentity(key)) ?? Number.NaN;
}

/** `≈1.2 MB`, or a dash. */
export function formatEstimate(bytes: number): string {
  return Number.isNaN(bytes) ? formatCount(bytes) : `≈${formatBytes(bytes)}`;
}

export function describeEstimate({ entryCount, opaqueObjectCount }: Estimate): string {
  const hidden =
    opaqueObjectCount > 0
      ? ` It excludes the content of ${formatPlural(opaqueObjectCount, 'opaque object')}, such as functions and promises.`
      : '';
  return `An estimate for ${formatPlural(entryCount, 'entry', 'entries')} with their keys. A shared object counts once, even if other code also references it.${hidden}`;
}
