import './compare.css';
import type { JSX, TargetedEvent } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { getTargetNoun } from '../../model/connection/transport.js';
import { usePanel, usePanelStore, useStore } from '../../model/stores/hooks.js';
import { EmptyState } from '../../ui/components/messages.js';
import { Toolbar, ToolbarButton, ToolbarSeparator } from '../../ui/components/toolbar.js';
import {
  compareWithBaseline,
  getCompareStore,
  openBaseline,
  restoreBaseline,
  saveBaseline,
} from './compare-store.js';
import { ComparisonReport } from './comparison-report.js';

/**
 * A run with at most this many events is compared again after DEBOUNCE_MS. A longer one needs a click on
 * Update.
 */
const MAX_AUTO_COMPARE_EVENTS = 50_000;
const DEBOUNCE_MS = 400;

export function CompareView(): JSX.Element {
  const panel = usePanelStore();
  const { baseline, compared } = useStore(getCompareStore(panel), (state) => state);
  const timeline = usePanel((state) => state.timeline);
  const end = usePanel((state) => state.timeline.log.end);
  const targetNoun = usePanel((state) => getTargetNoun(state.connection.transport));
  const currentRunName = usePanel(
    (state) => state.imported?.name ?? `the ${getTargetNoun(state.connection.transport)} now`,
  );
  const fileInput = useRef<HTMLInputElement>(null);
  const current = compared?.before === baseline && compared?.after === timeline ? compared : undefined;
  const isStale = current !== undefined && current.end < end;

  useEffect(() => void restoreBaseline(panel), []);
  useEffect(() => void compareWithBaseline(panel), [baseline, timeline]);
  useEffect(() => {
    const timer =
      isStale && timeline.log.length <= MAX_AUTO_COMPARE_EVENTS
        ? setTimeout(compareWithBaseline, DEBOUNCE_MS, panel)
        : undefined;
    return () => clearTimeout(timer);
  }, [isStale, end]);

  function onFileChange({ currentTarget }: TargetedEvent<HTMLInputElement>): void {
    const file = currentTarget.files?.[0];
    currentTarget.value = '';
    if (file) void openBaseline(panel, file);
  }

  return (
    <div class="lru-fill">
      <Toolbar label="Compare">
        <input ref={fileInput} type="file" hidden aria-label="Earlier trace" onChange={onFileChange} />
        <ToolbarButton
          icon="file"
          label="Keep this run"
          text="Keep this run"
          title="Keep what the panel holds as the earlier run"
          onClick={() => saveBaseline(panel)}
        />
        <ToolbarButton
          icon="import"
          label="Open a trace…"
          text="Open a trace…"
          title="Open a trace as the earlier run"
          onClick={() => fileInput.current?.click()}
        />
        {baseline && (
          <>
            <ToolbarSeparator />
            <span class="lru-compare-sides lru-ellipsis">
              Before: <b>{baseline.name}</b> · After: <b>{currentRunName}</b>
            </span>
          </>
        )}
        {isStale && (
          <ToolbarButton
            label="Update"
            text="Update"
            title={`The ${targetNoun} has had more events since`}
            onClick={() => void compareWithBaseline(panel)}
          />
        )}
      </Toolbar>
      {current && <ComparisonReport compared={current} />}
      {!baseline && (
        <EmptyState title="Compare two runs">
          Keep this run, then change the code or the input and{' '}
          {targetNoun === 'page' ? 'reload the page' : 'let --watch restart the program'}. Or open an earlier
          trace. You will see what changed for each cache, which results differ, and the first call at which
          the runs diverge.
        </EmptyState>
      )}
    </div>
  );
}
