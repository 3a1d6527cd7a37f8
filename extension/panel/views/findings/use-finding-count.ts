import { usePanelStore, useStore } from '../../model/stores/hooks.js';
import { getFindingsStore } from './findings-store.js';

/** The number on the Findings tab, which is always mounted. */
export function useFindingCount(): number {
  return useStore(getFindingsStore(usePanelStore()), (state) => state.findings.length);
}
