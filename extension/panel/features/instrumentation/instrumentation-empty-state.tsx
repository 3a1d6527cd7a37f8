import type { ComponentChildren, JSX } from 'preact';
import { EmptyState } from '../../ui/components/messages.js';
import { InstrumentationDetails } from './instrumentation-details.js';
import { type InstrumenterProps, START_LABEL, useInstrumentationState } from './use-instrumentation.js';

/** The empty state of a page without the plugin. `children` describes the other ways to connect a page. */
export function InstrumentationEmptyState({
  instrumenter,
  children,
}: InstrumenterProps & { children: ComponentChildren }): JSX.Element {
  const state = useInstrumentationState(instrumenter);
  if (state.status === 'off') {
    return (
      <EmptyState title="No caches on this page">
        Reload the page with its scripts instrumented, to see its memo tables and the caches of known
        libraries. Chrome shows a debugging banner meanwhile.
        <button type="button" class="lru-button primary" onClick={instrumenter.start}>
          {START_LABEL}
        </button>
        {children}
      </EmptyState>
    );
  }
  const isBusy = state.status === 'starting' || state.pendingFiles.length > 0;
  return (
    <EmptyState title={isBusy ? 'Instrumenting this page' : 'No caches on this page'}>
      {!isBusy && state.status === 'on' && <p>A cache appears here as soon as the page uses it.</p>}
      <InstrumentationDetails state={state} />
    </EmptyState>
  );
}
