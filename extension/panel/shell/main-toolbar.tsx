import './main-toolbar.css';
import type { JSX } from 'preact';
import {
  InstrumentationNotice,
  InstrumentationStatus,
  InstrumentButton,
} from '../features/instrumentation/instrumentation-controls.js';
import { useInstrumenter } from '../features/instrumentation/use-instrumentation.js';
import { FileControls } from '../features/recording/file-controls.js';
import { RecordControls } from '../features/recording/record-controls.js';
import { usePanel } from '../model/stores/hooks.js';
import { Icon } from '../ui/components/icon.js';
import { Toolbar, ToolbarButton, ToolbarSeparator, ToolbarSpacer } from '../ui/components/toolbar.js';
import { formatPlural } from '../ui/format/quantities.js';
import { FilterField } from './filter-field.js';
import { CachePicker } from './sidebar/cache-picker.js';

export function MainToolbar({ withPicker }: { withPicker: boolean }): JSX.Element {
  const instrumenter = useInstrumenter();
  return (
    <div class="lru-main-toolbar">
      <Toolbar label="Panel">
        <RecordControls />
        <ClearButton />
        <ToolbarSeparator />
        {instrumenter && <InstrumentButton instrumenter={instrumenter} />}
        <FileControls />
        <ToolbarSeparator />
        {withPicker && <CachePicker />}
        <FilterField />
        <ToolbarSpacer />
        <PageStatus />
        {instrumenter && <InstrumentationStatus instrumenter={instrumenter} />}
      </Toolbar>
      {instrumenter && <InstrumentationNotice instrumenter={instrumenter} />}
    </div>
  );
}

function ClearButton(): JSX.Element {
  const clearHistory = usePanel((state) => state.clearHistory);
  const disabledReason = usePanel(({ imported, connection }) => {
    if (imported) return 'A trace is read-only';
    return connection.isHeld ? 'History is kept while recording' : undefined;
  });
  return (
    <ToolbarButton
      icon="clear"
      label="Clear history"
      title={disabledReason ?? 'Clear history. The caches keep their entries.'}
      disabled={disabledReason !== undefined}
      onClick={clearHistory}
    />
  );
}

function PageStatus(): JSX.Element {
  const paused = usePanel(({ imported, connection }) => !imported && connection.paused);
  const dropped = usePanel(({ imported, connection }) => (imported ? 0 : connection.droppedEventCount));
  return (
    <>
      {dropped > 0 && (
        <span
          class="lru-page-status"
          title={`${formatPlural(dropped, 'event')} dropped. They came before the panel opened, or faster than it could read. The history has a gap; the caches are shown as they are.`}
        >
          <Icon name="warning" size={14} />
          <span>{formatPlural(dropped, 'event')} dropped</span>
        </span>
      )}
      {paused && (
        <span
          class="lru-page-status"
          role="status"
          title="Paused in the debugger. The panel follows each step, and edits work."
        >
          <Icon name="pause" size={14} />
          <span>Paused in debugger</span>
        </span>
      )}
    </>
  );
}
