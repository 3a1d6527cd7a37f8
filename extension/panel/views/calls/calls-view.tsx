import './calls.css';
import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { CallRows, type CallTree, getCallTree, NO_CALL } from '../../../../runtime/analysis/calls/index.js';
import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import { selectCall, useSelectedCall } from '../../features/history/history-focus.js';
import { HistoryPane } from '../../features/history/history-pane.js';
import { useSlicedRead } from '../../model/scheduler/sliced-read.js';
import { type CallsProps, getCallsOptionsStore } from '../../model/stores/calls-options.js';
import { usePanelState, usePanelStore, useSelectedCache, useStore } from '../../model/stores/hooks.js';
import { Banner } from '../../ui/components/messages.js';
import { CallGraph } from './call-graph.js';
import { CallGrid } from './call-grid.js';
import { FlameChart } from './flame-chart.js';
import { RecursionSummary } from './recursion-summary.js';

const MODE_VIEWS = { tree: CallGrid, flame: FlameChart, graph: CallGraph };

export function CallsView(): JSX.Element | null {
  const meta = useSelectedCache();
  return meta ? <Calls meta={meta} /> : null;
}

function Calls({ meta }: { meta: CacheDescriptor }): JSX.Element {
  const store = usePanelStore();
  const { timeline, position, seek, cacheCounts, connection, imported } = usePanelState();
  const { mode, allCaches } = useStore(getCallsOptionsStore(store), (options) => options);
  const { callEvent, revealRequestCount: requests } = useSelectedCall();
  const tree = getCallTree(timeline, meta.source.id);
  useSlicedRead(tree);

  const visiblePosition = position ?? timeline.log.end;
  const cache = allCaches ? undefined : meta.id;
  const roots = useMemo(() => new CallRows(tree, { cache, isCollapsed: () => true }), [tree, cache]);
  const storedCall = findCallStartedBy(tree, callEvent);
  // A call that was selected under another cache may not be in this view.
  const selectedCall =
    storedCall !== NO_CALL && roots.update().findRow(storedCall) >= 0 ? storedCall : NO_CALL;
  const step =
    visiblePosition > timeline.log.start && visiblePosition <= tree.position
      ? tree.findCallAtEvent(visiblePosition - 1)
      : NO_CALL;
  // While the page runs, a call may appear unfinished only because its remaining events have not arrived.
  const hasStopped = connection.paused || imported !== undefined;
  const props: CallsProps = {
    tree,
    cache,
    position: visiblePosition,
    current: position !== undefined ? step : hasStopped ? findInnermostRunningCall(tree, step) : NO_CALL,
    selectedCall: selectedCall,
    revealRequestCount: requests,
    onSelect: (call) => tree.has(call) && selectCall(store, tree.getStartEvent(call)),
    onSeek: (call) => tree.has(call) && seek(tree.getStartEvent(call) + 1),
  };
  const subject =
    selectedCall === NO_CALL || tree.getKind(selectedCall) === 'base'
      ? undefined
      : {
          cache: tree.getCacheId(selectedCall),
          key: tree.getKey(selectedCall),
          event: tree.getLookupEvent(selectedCall),
        };
  const ModeView = MODE_VIEWS[mode];
  return (
    <HistoryPane subject={subject} onClose={() => selectCall(store, undefined)}>
      {meta.uncached && <RecursionSummary cacheId={meta.id} />}
      <ModeView {...props} />
      {cacheCounts?.isCountsOnly && (
        <Banner>This cache is only counted from here on, so its later calls are not listed.</Banner>
      )}
      {timeline.log.start > 0 && <Banner>Older calls were discarded from the history.</Banner>}
    </HistoryPane>
  );
}

function findCallStartedBy(tree: CallTree, event: number | undefined): number {
  const call = event === undefined ? NO_CALL : tree.findCallAtEvent(event);
  return tree.has(call) && (tree.getStartEvent(call) === event || tree.getLookupEvent(call) === event)
    ? call
    : NO_CALL;
}

/** The innermost call that had not ended when the events stopped. */
function findInnermostRunningCall(tree: CallTree, call: number): number {
  const inner = call === NO_CALL || tree.getCompletion(call) === 'running' ? call : tree.getCaller(call);
  return inner !== NO_CALL && tree.getCompletion(inner) === 'running' ? inner : NO_CALL;
}
