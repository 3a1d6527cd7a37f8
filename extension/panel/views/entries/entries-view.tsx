import './entries-view.css';
import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { BreakpointControls } from '../../features/breakpoints/breakpoint-controls.js';
import { EntryDetails } from '../../features/details/entry-details.js';
import { CacheActions } from '../../features/editing/cache-actions.js';
import { EditingMessage } from '../../features/editing/editing-message.js';
import { CacheSummary } from '../../features/summary/cache-summary.js';
import { usePanel, useSelectedCache } from '../../model/stores/hooks.js';
import { useElementSize } from '../../ui/components/element-size.js';
import { EmptyState } from '../../ui/components/messages.js';
import { SplitPane } from '../../ui/components/split-pane.js';
import { Toolbar } from '../../ui/components/toolbar.js';
import { EntryTable } from './entry-table.js';
import { MemoNote } from './memo-note.js';
import { RecencyList } from './recency-list.js';

/** Without a delay, the pane would open on the first click of a double click and receive the second. */
const PANE_DELAY_MS = 300;

const MIN_HEIGHT_FOR_STACKED_LIST = 520;

export function EntriesView(): JSX.Element {
  const cache = useSelectedCache();
  const hasSelection = usePanel((state) => state.selectedKey !== undefined);
  const [container, { width, height }] = useElementSize();
  const isWide = width >= 900;
  const isShort = height < 240;
  const isStacked = width < 640 && !isShort;

  const [hasPaneDelayElapsed, setPaneDelayElapsed] = useState(hasSelection);
  useLayoutEffect(() => {
    if (!hasSelection) return setPaneDelayElapsed(false);
    const timer = setTimeout(() => setPaneDelayElapsed(true), PANE_DELAY_MS);
    return () => clearTimeout(timer);
  }, [hasSelection]);

  const pane = hasSelection
    ? (isWide || hasPaneDelayElapsed) && (
        <aside class="lru-entry-pane" aria-label="Selected entry">
          <EntryDetails />
        </aside>
      )
    : isWide && (
        <EmptyState title="No entry selected">Select an entry to see its value and its history.</EmptyState>
      );
  // The linked list yields its height to the table and the details.
  const isListHidden = isStacked && Boolean(pane) && height < MIN_HEIGHT_FOR_STACKED_LIST;
  const list =
    cache &&
    !isListHidden &&
    (cache.react ? <MemoNote cache={cache} /> : <RecencyList key={cache.id} cache={cache} />);

  return (
    <div ref={container} class="lru-fill">
      <div class="lru-entries-head">
        {cache && <CacheSummary cache={cache} />}
        <Toolbar label="Cache actions">
          {!cache?.react && <CacheActions />}
          <BreakpointControls />
        </Toolbar>
      </div>
      <EditingMessage />
      {!isShort && list}
      {width > 0 && (
        <SplitPane
          label="Resize the details"
          side={isStacked ? 'bottom' : 'right'}
          initialSize={isStacked ? Math.round(height * 0.45) : Math.min(340, Math.round(width * 0.45))}
          pane={pane}
        >
          {isShort && list}
          {cache && <EntryTable key={cache.id} cache={cache} />}
        </SplitPane>
      )}
    </div>
  );
}
