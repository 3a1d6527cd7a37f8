import './key-map.css';
import type { JSX } from 'preact';
import { buildKeyTable, type KeyMap } from '../../../../runtime/analysis/key-map/index.js';
import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import { HistoryPane, NARROW_WIDTH } from '../../features/history/history-pane.js';
import { getOpenTrace } from '../../features/recording/files-store.js';
import { useSlicedRead } from '../../model/scheduler/sliced-read.js';
import { useThrottledMemo } from '../../model/scheduler/throttled-memo.js';
import { usePanelState, usePanelStore, useSelectedCache, useStore } from '../../model/stores/hooks.js';
import { useElementSize } from '../../ui/components/element-size.js';
import { EmptyState } from '../../ui/components/messages.js';
import { KeyMapTable } from './key-map-table.js';
import type { AvailableSize } from './map-layout.js';
import { getKeyMap, getMapOptionsStore } from './map-options.js';

export function KeyMapView(): JSX.Element {
  const meta = useSelectedCache();
  const { selectedKey, selectKey } = usePanelState();
  // Measure the full view, so that cells do not move under the pointer when a click opens the history pane.
  const [root, availableSize] = useElementSize();
  const showsExpected = useStore(getMapOptionsStore(usePanelStore()), (options) => options.showsExpected);
  // In a narrow panel both panes are stacked with the map, and together they would leave it no height.
  const showsHistory = selectedKey !== undefined && !(showsExpected && availableSize.width < NARROW_WIDTH);
  const subject = meta && showsHistory ? { cache: meta.id, key: selectedKey } : undefined;
  return (
    <div ref={root} class="lru-fill">
      <HistoryPane subject={subject} onClose={() => selectKey(undefined)}>
        {meta && <KeyMapLoader key={meta.id} meta={meta} availableSize={availableSize} />}
      </HistoryPane>
    </div>
  );
}

function KeyMapLoader({
  meta,
  availableSize,
}: {
  meta: CacheDescriptor;
  availableSize: AvailableSize;
}): JSX.Element {
  const map = getKeyMap(usePanelState().timeline, meta.id);
  if (!useSlicedRead(map)) return <EmptyState title="Reading the history…" />;
  return <CacheKeys meta={meta} availableSize={availableSize} map={map} />;
}

function CacheKeys({
  meta,
  availableSize,
  map,
}: {
  meta: CacheDescriptor;
  availableSize: AvailableSize;
  map: KeyMap;
}): JSX.Element {
  const { timeline, cacheCounts } = usePanelState();
  const table = useThrottledMemo(() => buildKeyTable(map), [map], map.version);
  if (cacheCounts?.isCountsOnly)
    return <EmptyState title="This cache is only counted, so its keys are not known" />;
  if (cacheCounts?.status === 'unknown')
    return <EmptyState title="Events are missing here, so the keys are not known" />;
  if (getOpenTrace(timeline)?.anonymized)
    return <EmptyState title="This trace’s keys were replaced, so they make no table" />;
  if (table.points.size > 0)
    return <KeyMapTable meta={meta} availableSize={availableSize} map={map} table={table} />;
  return (
    <EmptyState
      title={map.cells.size > 0 ? 'These calls have no arguments to make a table of' : 'No keys yet'}
    >
      <p>
        The map draws a cache as a table, with an axis for each part of its keys: fib(12), distance(3, 4) or
        "3,4".
      </p>
    </EmptyState>
  );
}
