import './memory.css';
import type { JSX } from 'preact';
import type { SnapshotEntry } from '../../../../runtime/protocol/index.js';
import { usePanelState, usePanelStore } from '../../model/stores/hooks.js';
import { formatClock } from '../../ui/format/quantities.js';
import { getMemoryMeter, getNoEstimateReason, requiresManualEstimate } from './memory-meter.js';
import {
  describeEstimate,
  ENTRY_MEMORY_NOTE,
  formatEstimate,
  getEntryBytes,
  getVisibleEstimate,
  useMemory,
} from './use-memory.js';

/** Shows a cache's memory estimate; a click refreshes it. Renders nothing if no estimate is possible. */
export function CacheMemory({ cacheId }: { cacheId: number }): JSX.Element | null {
  const panel = usePanelState();
  const meter = getMemoryMeter(usePanelStore());
  const memory = useMemory([cacheId]);
  if (getNoEstimateReason(panel, cacheId)) return null;
  const estimate = getVisibleEstimate(memory, panel, cacheId);
  const failure = memory.failures.get(cacheId);
  const isManual = requiresManualEstimate(panel, cacheId);
  const isStale =
    isManual &&
    estimate !== undefined &&
    estimate.changedAt !== panel.timeline.getLastChangePosition(cacheId);
  const label =
    estimate &&
    formatEstimate(estimate.bytes) + (isStale ? ` at ${formatClock(estimate.time).slice(0, 8)}` : '');
  const isBusy = memory.requested.has(cacheId) || !(label || isManual || failure || panel.connection.paused);
  return (
    <span class="lru-stat lru-memory">
      <span>Memory</span>{' '}
      <button
        type="button"
        class="lru-link"
        title={failure ?? (estimate ? `${describeEstimate(estimate)} Click to estimate again.` : undefined)}
        onClick={() => meter.requestEstimates([cacheId])}
      >
        {isBusy ? 'estimating…' : (label ?? 'Estimate')}
      </button>{' '}
    </span>
  );
}

export function EntryMemory({
  cacheId,
  entry,
}: {
  cacheId: number;
  entry: SnapshotEntry;
}): JSX.Element | null {
  const bytes = getEntryBytes(
    getVisibleEstimate(useMemory([cacheId], true), usePanelState(), cacheId),
    entry,
  );
  return Number.isNaN(bytes) ? null : (
    <span class="lru-badge" title={`Memory. ${ENTRY_MEMORY_NOTE}`}>
      {formatEstimate(bytes)}
    </span>
  );
}
