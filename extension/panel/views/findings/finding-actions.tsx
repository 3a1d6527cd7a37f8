import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import {
  exceedsMaxWeight,
  type Finding,
  findCallEvent,
  findFaultSite,
  getFaultEvent,
} from '../../../../runtime/analysis/findings/index.js';
import { type Breakpoint, type CacheDescriptor, formatKeyLabel } from '../../../../runtime/protocol/index.js';
import {
  getBreakpointStore,
  getNoPageReason,
  hasBreakpoint,
  setBreakpoint,
} from '../../features/breakpoints/breakpoint-store.js';
import { resizeCache } from '../../features/editing/cache-edits.js';
import { getDisabledReason } from '../../features/editing/editing-store.js';
import { getErrorMessage } from '../../features/editing/page-commands.js';
import { showCall, showEntry } from '../../features/history/history-focus.js';
import { usePanel, usePanelStore, useStore } from '../../model/stores/hooks.js';
import type { ViewName } from '../../model/stores/panel-state.js';
import { formatCount } from '../../ui/format/quantities.js';

export function FindingActions({ finding, meta }: { finding: Finding; meta: CacheDescriptor }): JSX.Element {
  const store = usePanelStore();
  const disabledReason = usePanel((state) => getDisabledReason(state, 'resize', meta.id));
  const [errorMessage, setErrorMessage] = useState<string>();
  const { timeline, selectCache, setView, seek } = store.getState();
  const faultSite = findFaultSite(finding);
  const faultSiteCache = timeline.caches.get(faultSite?.call.cache ?? 0);
  const callEvent = useMemo(
    () => faultSite && findCallEvent(timeline, faultSite.call),
    [timeline, timeline.log.start, faultSite?.call.event],
  );
  const showEntries = (): void =>
    faultSite
      ? showEntry(store, faultSite.call.cache, faultSite.call.key)
      : openView(meta.uncached ? 'calls' : 'entries');
  const openView = (view: ViewName): void => {
    selectCache(meta.id);
    setView(view);
  };
  const faultEvent = getFaultEvent(finding);
  const showFaultyOperation = (): void => {
    openView('entries');
    // The last step decides which changes are highlighted.
    seek(faultEvent);
    seek(faultEvent + 1);
  };
  return (
    <div class="lru-finding-actions">
      {faultEvent >= timeline.log.start && (
        <button
          type="button"
          class="lru-button"
          title="Travel to the entries just after it"
          onClick={showFaultyOperation}
        >
          Go to the operation
        </button>
      )}
      {finding.type === 'thrashing' && meta.order !== 'unknown' && !exceedsMaxWeight(finding, meta) && (
        <button
          type="button"
          class="lru-button"
          disabled={disabledReason !== undefined}
          title={disabledReason ?? 'Try it on the live cache, until a reload or a restart'}
          onClick={() =>
            resizeCache(store, meta.id, finding.workingSetSize).catch((error) =>
              setErrorMessage(getErrorMessage(error)),
            )
          }
        >
          Resize to {formatCount(finding.workingSetSize)}
        </button>
      )}
      {meta.react && (
        <button type="button" class="lru-button" onClick={() => openView('dependencies')}>
          Show in Dependencies
        </button>
      )}
      <button
        type="button"
        class="lru-button"
        onClick={() => (callEvent === undefined ? showEntries() : showCall(store, callEvent))}
      >
        {callEvent === undefined && !meta.uncached ? 'Show entries' : 'Show in Calls'}
      </button>
      {(finding.type === 'thrashing' || finding.type === 'growth') && !meta.isSelector && (
        <button type="button" class="lru-button" onClick={() => openView('sizing')}>
          Open Sizing
        </button>
      )}
      {faultSite && faultSiteCache && !faultSiteCache.uncached && (
        <PauseToggle cache={faultSiteCache} breakpoint={faultSite.breakpoint} />
      )}
      {errorMessage && <span role="alert">{errorMessage}</span>}
    </div>
  );
}

function PauseToggle({
  cache,
  breakpoint: suggested,
}: {
  cache: CacheDescriptor;
  breakpoint: Breakpoint;
}): JSX.Element | null {
  const store = usePanelStore();
  // A finding's example changes as events arrive. Keep the applied breakpoint so that it can be unset.
  const [applied, setApplied] = useState<Breakpoint>();
  useStore(getBreakpointStore(store), (state) => state.saved);
  const hasPage = usePanel((state) => getNoPageReason(state) === undefined);
  if (!hasPage) return null;
  const breakpoint = applied && hasBreakpoint(store, cache, applied) ? applied : suggested;
  const { on, key, args = key } = breakpoint;
  const text =
    args === undefined ? `Pause on any ${on}` : `Pause on the ${on} of ${formatKeyLabel(cache, args)}`;
  return (
    <label
      class="lru-checkbox"
      title={`${text}, the next time that the code runs. It also holds after a reload.`}
    >
      <input
        type="checkbox"
        checked={hasBreakpoint(store, cache, breakpoint)}
        onChange={(event) => {
          setApplied(breakpoint);
          setBreakpoint(store, cache, breakpoint, event.currentTarget.checked);
        }}
      />
      <span class="lru-ellipsis">{text}</span>
    </label>
  );
}
