import { createStore } from 'zustand/vanilla';
import type { CallTree, Measure } from '../../../../runtime/analysis/calls/index.js';
import { onFilterReset } from './filter-reset.js';
import { memoizePerPanel } from './panel-store.js';

/** A loading notice is shown while the call tree has more unread events than this. */
export const BACKLOG_NOTICE_THRESHOLD = 40_000;

/** Whether a node of the graph is a call or a key. */
export type GraphShape = 'tree' | 'dag';

export type CallFilter = 'all' | 'misses' | 'recomputations';

/** `collapsed` is the default for all calls, and `toggled` has the exceptions. */
export interface CollapseState {
  tree?: CallTree;
  collapsed: boolean;
  toggled: ReadonlySet<number>;
}

interface CallsOptions {
  mode: 'tree' | 'flame' | 'graph';
  graphShape: GraphShape;
  measure: Measure;
  callFilter: CallFilter;
  allCaches: boolean;
  collapseState: CollapseState;
}

export const getCallsOptionsStore = memoizePerPanel((panel) => {
  const options = createStore<CallsOptions>(() => ({
    mode: 'tree',
    graphShape: 'tree',
    measure: 'calls',
    callFilter: 'all',
    allCaches: false,
    collapseState: { collapsed: false, toggled: new Set() },
  }));
  onFilterReset(panel, () => options.setState({ callFilter: 'all' }));
  return options;
});

/** The props shared by the call tree, the flame chart and the graph. */
export interface CallsProps {
  tree: CallTree;
  /** Undefined for every cache of the source. */
  cache: number | undefined;
  position: number;
  /** The call that is running at the time travel position or in a paused page; otherwise NO_CALL. */
  current: number;
  selectedCall: number;
  /** Incremented when `selectedCall` should be scrolled into view. */
  revealRequestCount: number;
  onSelect(call: number): void;
  /** Seeks to the start of `call`. */
  onSeek(call: number): void;
}
