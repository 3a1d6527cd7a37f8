import type { InstrumentationState, Instrumenter } from '../../model/connection/instrumenter.js';
import { usePanelStore, useStore } from '../../model/stores/hooks.js';
import { getHost } from '../../model/stores/host.js';

/** Undefined outside the extension. */
export function useInstrumenter(): Instrumenter | undefined {
  return getHost(usePanelStore())?.instrumenter;
}

export function useInstrumentationState({ store }: Instrumenter): InstrumentationState {
  return useStore(store, (state) => state);
}

export interface InstrumenterProps {
  instrumenter: Instrumenter;
}

export const START_LABEL = 'Instrument and reload';
