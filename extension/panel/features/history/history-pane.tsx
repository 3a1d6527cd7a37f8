import './history.css';
import type { ComponentChildren, JSX } from 'preact';
import { usePanel, usePanelStore } from '../../model/stores/hooks.js';
import { useElementSize } from '../../ui/components/element-size.js';
import { KeyLabel } from '../../ui/components/preview.js';
import { SplitPane } from '../../ui/components/split-pane.js';
import { Toolbar, ToolbarButton } from '../../ui/components/toolbar.js';
import { EntryHistory } from './entry-history.js';
import { type HistorySubject, showEntry } from './history-focus.js';

/** Below this width in pixels, the history pane is under the view instead of beside it. */
export const NARROW_WIDTH = 560;
export const HISTORY_PANE_SIZE = 290;

interface HistoryPaneProps {
  subject: HistorySubject | undefined;
  onClose(): void;
  children: ComponentChildren;
}

/** Lays out a view with the history of `subject` in a side pane. */
export function HistoryPane({ subject, onClose, children }: HistoryPaneProps): JSX.Element {
  const store = usePanelStore();
  const meta = usePanel((state) => state.timeline.caches.get(subject?.cache ?? 0));
  const [root, { width }] = useElementSize();
  const isNarrow = width > 0 && width < NARROW_WIDTH;
  const pane = subject && meta && (
    <aside class="lru-history-pane lru-fill" aria-label="Entry history">
      <Toolbar label="Entry history">
        <KeyLabel cache={meta} id={subject.key} />
        <ToolbarButton
          label="Show in Entries"
          text="Entries"
          icon="cache"
          onClick={() => showEntry(store, subject.cache, subject.key)}
        />
        <ToolbarButton label="Close the history" icon="close" onClick={onClose} />
      </Toolbar>
      <div class="lru-history-scroll">
        <EntryHistory subject={subject} />
      </div>
    </aside>
  );
  return (
    <div ref={root} class="lru-fill">
      <SplitPane
        label="Resize the history"
        preferenceName="Resize the story"
        side={isNarrow ? 'bottom' : 'right'}
        initialSize={HISTORY_PANE_SIZE}
        pane={pane}
      >
        {children}
      </SplitPane>
    </div>
  );
}
