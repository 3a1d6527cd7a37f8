import type { ComponentChildren, JSX } from 'preact';
import type { CallTree } from '../../../../runtime/analysis/calls/index.js';
import { BACKLOG_NOTICE_THRESHOLD, getCallsOptionsStore } from '../../model/stores/calls-options.js';
import { usePanelStore, useStore } from '../../model/stores/hooks.js';
import { Toolbar, ToolbarSeparator } from '../../ui/components/toolbar.js';

interface CallsToolbarProps {
  tree: CallTree;
  summary: string;
  children: ComponentChildren;
}

/** The controls shared by the tree, the flame chart and the graph. `children` are the mode-specific controls. */
export function CallsToolbar({ tree, summary, children }: CallsToolbarProps): JSX.Element {
  const isReading = tree.timeline.log.end - tree.position > BACKLOG_NOTICE_THRESHOLD;
  const options = getCallsOptionsStore(usePanelStore());
  const { mode, allCaches } = useStore(options, (state) => state);
  const switchMode = (targetMode: typeof mode, label: string, root: Element | null): void => {
    options.setState({ mode: targetMode });
    // Each mode mounts its own toolbar, so restore the focus in the new one.
    requestAnimationFrame(() => root?.querySelector<HTMLElement>(`[aria-label="${label}"]`)?.focus());
  };
  const renderModeButton = (targetMode: typeof mode, label: string): JSX.Element => (
    <button
      type="button"
      class="lru-chip"
      aria-label={label}
      aria-pressed={mode === targetMode}
      onClick={(event) => switchMode(targetMode, label, event.currentTarget.closest('.lru-view'))}
    >
      {label}
    </button>
  );
  return (
    <Toolbar label="Calls">
      {renderModeButton('tree', 'Tree')}
      {renderModeButton('flame', 'Flame chart')}
      {renderModeButton('graph', 'Graph')}
      <ToolbarSeparator />
      {children}
      <label class="lru-checkbox" title="Also show calls that never reach the selected cache">
        <input
          type="checkbox"
          checked={allCaches}
          onChange={() => options.setState({ allCaches: !allCaches })}
        />
        All caches
      </label>
      <span class="lru-calls-summary lru-ellipsis lru-subtle">
        {isReading ? `Reading… ${summary}` : summary}
      </span>
    </Toolbar>
  );
}
