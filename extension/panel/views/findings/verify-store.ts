import { createStore } from 'zustand/vanilla';
import {
  Code,
  type Difference,
  getKeyIdentity,
  type Verification,
} from '../../../../runtime/protocol/index.js';
import { getErrorMessage, sendCommand } from '../../features/editing/page-commands.js';
import { memoizePerPanel, type PanelStore } from '../../model/stores/panel-store.js';

const POLL_INTERVAL_MS = 100;
const CACHE_RESETS = Code.createKindSet(Code.CLEAR, Code.DISPOSED);

export interface VerifyRun {
  cacheId: number;
  /** Undefined until the page responds. */
  report?: Verification;
  /** The differences whose entries are still cached as they were checked. */
  differences?: Difference[];
  errorMessage?: string;
}

interface VerifyState {
  isOpen: boolean;
  run: VerifyRun | undefined;
  isCancelled: boolean;
}

/** The last Verify run, which continues while another tab is shown. */
export const getVerifyStore = memoizePerPanel(() =>
  createStore<VerifyState>(() => ({ isOpen: false, run: undefined, isCancelled: false })),
);

export function isRunning(run: VerifyRun | undefined): boolean {
  return (
    run !== undefined && run.errorMessage === undefined && (run.report?.state ?? 'running') === 'running'
  );
}

export async function runVerification(
  panel: PanelStore,
  cacheId: number,
  sample: number | null,
  milliseconds: number,
): Promise<void> {
  const store = getVerifyStore(panel);
  const { connection } = panel.getState();
  if (isRunning(store.getState().run)) return;
  store.setState({ run: { cacheId }, isCancelled: false });
  try {
    let report = await sendCommand(connection, cacheId, { type: 'verify', sample, milliseconds });
    while (report.state === 'running') {
      store.setState({ run: { cacheId, report } });
      await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL_MS));
      report = await sendCommand(connection, cacheId, {
        type: 'verified',
        cancel: store.getState().isCancelled,
      });
    }
    showWhileCurrent(panel, cacheId, report);
  } catch (error) {
    store.setState({ run: { cacheId, errorMessage: getErrorMessage(error) } });
  }
}

/** Shows `report` until the cache or the history is cleared, and each difference until its entry is removed or replaced. */
function showWhileCurrent(panel: PanelStore, cacheId: number, report: Verification): void {
  const store = getVerifyStore(panel);
  const { connection } = panel.getState();
  const { timeline } = connection;
  const { log } = timeline;
  const current = new Map(
    report.differences.map((difference) => [getKeyIdentity(difference.key), difference]),
  );
  const showCurrent = (): void =>
    store.setState({ run: { cacheId, report, differences: [...current.values()] } });
  let position = log.end;
  showCurrent();
  const unsubscribe = panel.subscribe(() => {
    const { run } = store.getState();
    if (run?.report !== report) return unsubscribe();
    let isOutdated = connection.timeline !== timeline || position < log.start;
    for (; position < log.end && !isOutdated; position++) {
      if (log.getCacheId(position) !== cacheId) continue;
      const kind = log.getKind(position);
      isOutdated = Code.isInKindSet(CACHE_RESETS, kind);
      if (kind === Code.PUT || Code.isRemoval(kind))
        current.delete(getKeyIdentity(log.getKey(position) ?? ''));
    }
    if (isOutdated || (current.size === 0 && report.differing > 0)) store.setState({ run: undefined });
    else if (current.size !== run.differences?.length) showCurrent();
  });
}
