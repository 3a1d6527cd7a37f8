import './instrumentation.css';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { formatCount } from '../../../../runtime/analysis/formatting/index.js';
import type { InstrumentationState } from '../../model/connection/instrumenter.js';
import { Icon } from '../../ui/components/icon.js';
import { Banner } from '../../ui/components/messages.js';
import { Popover } from '../../ui/components/popover.js';
import { ToolbarButton } from '../../ui/components/toolbar.js';
import { InstrumentationDetails } from './instrumentation-details.js';
import { type InstrumenterProps, START_LABEL, useInstrumentationState } from './use-instrumentation.js';

export function InstrumentButton({ instrumenter }: InstrumenterProps): JSX.Element {
  const { status, origin } = useInstrumentationState(instrumenter);
  return status === 'off' ? (
    <ToolbarButton
      icon="instrument"
      label={START_LABEL}
      title={`${START_LABEL}: find this page’s caches with no build plugin`}
      onClick={instrumenter.start}
    />
  ) : (
    <ToolbarButton
      icon="instrument-off"
      label="Stop instrumenting"
      title={`Stop instrumenting ${origin}`}
      danger
      onClick={instrumenter.stop}
    />
  );
}

function formatStatus({ status, pendingFiles, report }: InstrumentationState): string {
  if (status === 'suspended') return 'Not instrumented';
  if (status === 'starting' || pendingFiles.length > 0) return 'Instrumenting…';
  return report.skipped.length > 0
    ? `Instrumented, ${formatCount(report.skipped.length)} skipped`
    : 'Instrumented';
}

/** Shows that instrumentation is on, and opens the list of scanned and skipped scripts. */
export function InstrumentationStatus({ instrumenter }: InstrumenterProps): JSX.Element | null {
  const state = useInstrumentationState(instrumenter);
  const [anchor, setAnchor] = useState<Element>();
  if (state.status === 'off') return null;
  const isBusy = state.status === 'starting' || state.pendingFiles.length > 0;
  const hasWarning = state.status === 'suspended' || state.report.skipped.length > 0;
  const text = formatStatus(state);
  return (
    <>
      <button
        type="button"
        class="lru-toolbar-button lru-instrumentation-status"
        aria-label={text}
        aria-haspopup="dialog"
        title={`${text}. Click for the list of scripts.`}
        onClick={(event) => setAnchor(event.currentTarget)}
      >
        <Icon name={isBusy ? 'clock' : hasWarning ? 'warning' : 'check'} size={14} />
        <span>{text}</span>
      </button>
      {anchor && (
        <Popover anchor={anchor} label="Instrumented scripts" onClose={() => setAnchor(undefined)}>
          <div class="lru-instrumentation-popover">
            <InstrumentationDetails state={state} />
          </div>
        </Popover>
      )}
    </>
  );
}

/** Says why instrumentation did not start, or has stopped. */
export function InstrumentationNotice({ instrumenter }: InstrumenterProps): JSX.Element | null {
  const { notice } = useInstrumentationState(instrumenter);
  if (!notice) return null;
  return (
    <Banner kind={notice.kind} onDismiss={() => instrumenter.store.setState({ notice: undefined })}>
      {notice.text}
    </Banner>
  );
}
