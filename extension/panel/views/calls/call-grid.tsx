import type { JSX } from 'preact';
import { useLayoutEffect, useMemo } from 'preact/hooks';
import {
  type CallKind,
  CallRows,
  type CallTree,
  REPEATED,
  UNCACHED,
} from '../../../../runtime/analysis/calls/index.js';
import { type CopySubject, copyKey } from '../../features/copying/copy-actions.js';
import { useCopyMenu } from '../../features/copying/copy-menu.js';
import {
  type CallFilter,
  type CallsProps,
  type CollapseState,
  getCallsOptionsStore,
} from '../../model/stores/calls-options.js';
import { usePanel, usePanelStore, useStore } from '../../model/stores/hooks.js';
import { ClearFiltersButton } from '../../ui/components/clear-filters-button.js';
import { type Column, DataGrid, ROW_HEIGHT } from '../../ui/components/data-grid.js';
import { useElementSize } from '../../ui/components/element-size.js';
import { EmptyState } from '../../ui/components/messages.js';
import { useRowWindow } from '../../ui/components/row-window.js';
import { ToolbarButton } from '../../ui/components/toolbar.js';
import { formatPlural } from '../../ui/format/quantities.js';
import { useFilter } from '../../ui/format/text-filter.js';
import { createCallNames, formatCallLabel } from './call-labels.js';
import { createIndentCalculator, renderCallRow } from './call-row.js';
import { CallsToolbar } from './calls-toolbar.js';

const COLUMNS: Column[] = [
  { id: 'call', title: 'Call', width: 'minmax(110px, 3fr)' },
  { id: 'result', title: 'Result', width: 'minmax(48px, 1fr)' },
  { id: 'outcome', title: 'Outcome', width: '82px' },
  { id: 'depth', title: 'Depth', width: '48px', numeric: true },
  {
    id: 'self',
    title: 'Self',
    width: '64px',
    numeric: true,
    tooltip: 'Time in the call, less its memoized calls',
  },
  {
    id: 'total',
    title: 'Total',
    width: '64px',
    numeric: true,
    tooltip:
      'An async call is timed until its promise settles. Browsers round the clock, most often to 0.1 ms',
  },
];

/** Omits the depth and time columns. */
const NARROW_COLUMNS = COLUMNS.slice(0, 3);
const NARROW_WIDTH = 480;
/** Widens the depth column for five or more digits. */
const DEEP_COLUMNS = COLUMNS.map((column) => (column.id === 'depth' ? { ...column, width: '72px' } : column));
const DEEP_TREE_DEPTH = 10_000;

const CALL_FILTERS: Record<CallFilter, { title: string; kinds?: CallKind[] }> = {
  all: { title: 'All calls' },
  misses: { title: 'Misses', kinds: ['first', 'unknown', 'evicted', 'again', 'refresh'] },
  recomputations: { title: 'Recomputations', kinds: ['evicted', 'again'] },
};

/** Every call of a recursion with no cache computes, so the filters treat it as a miss. */
function getFilterKind(tree: CallTree, call: number): CallKind {
  const flags = tree.getFlags(call);
  if (flags & UNCACHED) return flags & REPEATED ? 'again' : 'first';
  return tree.getKind(call);
}

const ALL_EXPANDED: CollapseState = { collapsed: false, toggled: new Set() };

export function CallGrid(props: CallsProps): JSX.Element {
  const {
    tree,
    cache,
    position,
    current,
    selectedCall,
    revealRequestCount: requests,
    onSelect: onChoose,
    onSeek: onTravel,
  } = props;
  // Scrolling renders only this component, and the history may have been trimmed since the parent rendered.
  tree.update(0);
  const store = usePanelStore();
  const options = getCallsOptionsStore(store);
  const { callFilter, collapseState: storedCollapseState } = useStore(options, (state) => state);
  const filter = useFilter();
  const [container, { width }] = useElementSize();
  const [menu, openMenu] = useCopyMenu('Call actions');
  const previous = usePanel((state) => state.previousPosition);
  // A search covers all calls, so collapsed state is ignored during one.
  const isSearch = filter.text !== '' || callFilter === 'recomputations';
  const collapseState = storedCollapseState.tree === tree && !isSearch ? storedCollapseState : ALL_EXPANDED;
  const isCollapsed = (call: number): boolean => collapseState.collapsed !== collapseState.toggled.has(call);
  const end = tree.findEndId(position);
  // With late calls, those started before `position` are not a prefix of the rows.
  const endLimit = tree.hasLateCalls && end < tree.end ? end : undefined;
  const list = useMemo(() => {
    const { kinds } = CALL_FILTERS[callFilter];
    const matchesFilter = (call: number): boolean =>
      (kinds?.includes(getFilterKind(tree, call)) ?? true) &&
      (filter.text === '' || filter.test(formatCallLabel(tree, call)));
    return new CallRows(tree, { cache, isCollapsed, matches: matchesFilter, end: endLimit });
  }, [tree, cache, collapseState, callFilter, filter, endLimit]).update();
  const count = endLimit === undefined ? list.countRowsBefore(end) : list.length;
  const selectedRow = selectedCall < end ? list.findRow(selectedCall) : -1;
  const currentRow = list.findRow(current);
  const scrollTarget = { index: currentRow, when: [current, position] };
  const rows = useRowWindow({ count, rowSize: ROW_HEIGHT, dropped: list.droppedCount, show: scrollTarget });

  const toggleCalls = (...calls: number[]): void => {
    const toggled = new Set(collapseState.toggled);
    for (const call of calls) if (!toggled.delete(call)) toggled.add(call);
    options.setState({ collapseState: { tree, collapsed: collapseState.collapsed, toggled } });
  };
  const setAllCollapsed = (collapsed: boolean): void =>
    options.setState({ collapseState: { tree, collapsed, toggled: new Set() } });
  const canCollapse = (call: number): boolean =>
    !isSearch && tree.getFirstChild(call) >= 0 && tree.getFirstChild(call) < end;

  useLayoutEffect(() => {
    const collapsedAncestors: number[] = [];
    for (let call = selectedCall; tree.has(call); call = tree.getParent(call)) {
      if (call !== selectedCall && isCollapsed(call)) collapsedAncestors.push(call);
    }
    if (collapsedAncestors.length > 0) toggleCalls(...collapsedAncestors);
  }, [selectedCall, requests]);
  const hasSelectedRow = selectedRow >= 0 && list.getCall(selectedRow) === selectedCall;
  useLayoutEffect(() => {
    if (hasSelectedRow) rows.reveal(selectedRow, true);
  }, [selectedCall, hasSelectedRow, requests, callFilter, filter]);

  function onKeyDown({ key }: KeyboardEvent): boolean {
    const call = list.getCall(selectedRow);
    if (selectedRow < 0 || !tree.has(call) || (key !== 'ArrowLeft' && key !== 'ArrowRight')) return false;
    if (canCollapse(call) && isCollapsed(call) === (key === 'ArrowRight')) toggleCalls(call);
    else if (key === 'ArrowLeft' && list.findRow(tree.getParent(call)) >= 0) onChoose(tree.getParent(call));
    else if (
      key === 'ArrowRight' &&
      tree.order.getIndex(list.getCall(selectedRow + 1)) < tree.order.getSubtreeEnd(call)
    )
      onChoose(list.getCall(selectedRow + 1));
    return true;
  }

  function getCopySubject(call: number): CopySubject | undefined {
    const meta = tree.has(call) ? tree.timeline.caches.get(tree.getCacheId(call)) : undefined;
    const isRunning = meta && tree.getCompletion(call, position) === 'running';
    return (
      meta && {
        cache: meta,
        key: tree.getArguments(call),
        value: isRunning ? undefined : tree.getResult(call, position),
      }
    );
  }

  const visibleCalls = rows.getIndexes().map((row) => list.getCall(row));
  const getIndent = createIndentCalculator(visibleCalls.map((call) => tree.getLevel(call)));
  const names = createCallNames(tree, visibleCalls);
  const isFiltered = filter.text !== '' || callFilter !== 'all';
  const noun = isFiltered
    ? 'matching call'
    : collapseState.collapsed || collapseState.toggled.size > 0
      ? 'row'
      : 'call';
  return (
    <div ref={container} class="lru-calls lru-fill">
      <CallsToolbar tree={tree} summary={formatPlural(count, noun)}>
        <select
          class="lru-select"
          aria-label="Calls shown"
          value={callFilter}
          onChange={(event) => options.setState({ callFilter: event.currentTarget.value as CallFilter })}
        >
          {Object.entries(CALL_FILTERS).map(([value, { title }]) => (
            <option key={value} value={value}>
              {title}
            </option>
          ))}
        </select>
        <ToolbarButton
          icon="collapse-all"
          label="Collapse all"
          disabled={isSearch}
          onClick={() => setAllCollapsed(true)}
        />
        <ToolbarButton
          icon="expand-all"
          label="Expand all"
          disabled={isSearch}
          onClick={() => setAllCollapsed(false)}
        />
      </CallsToolbar>
      <DataGrid
        label="Call tree"
        role="treegrid"
        columns={
          width < NARROW_WIDTH ? NARROW_COLUMNS : tree.maxLevel < DEEP_TREE_DEPTH ? COLUMNS : DEEP_COLUMNS
        }
        rows={rows}
        count={count}
        selectedIndex={selectedRow}
        onSelect={(row) => onChoose(list.getCall(row))}
        onActivate={(row) => onTravel(list.getCall(row))}
        onKeyDown={onKeyDown}
        onToggle={(row) => toggleCalls(list.getCall(row))}
        onMenu={(row, anchor) => openMenu(getCopySubject(list.getCall(row)), anchor)}
        onCopy={(row) => {
          const subject = getCopySubject(list.getCall(row));
          if (subject) void copyKey(store, subject);
        }}
        getRow={(row, [callWidth]) => {
          const call = list.getCall(row);
          const expanded = canCollapse(call) ? !isCollapsed(call) : undefined;
          const isCurrent = row === currentRow;
          return renderCallRow(tree, call, {
            position,
            previous,
            getIndent,
            expanded,
            isCurrent,
            names,
            width: callWidth,
          });
        }}
      >
        {count === 0 && (
          <EmptyState title={isFiltered ? 'No call matches' : 'No calls yet'}>
            {isFiltered ? (
              <ClearFiltersButton />
            ) : (
              <p>Calls of this function appear here as the application makes them.</p>
            )}
          </EmptyState>
        )}
      </DataGrid>
      {menu}
    </div>
  );
}
