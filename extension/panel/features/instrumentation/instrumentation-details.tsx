import './instrumentation.css';
import type { JSX } from 'preact';
import { formatCount } from '../../../../runtime/analysis/formatting/index.js';
import type { InstrumentationState } from '../../model/connection/instrumenter.js';
import { ScanSummary } from '../scan-report/scan-summary.js';

function Progress({
  state: { pendingFiles, finishedFileCount },
}: {
  state: InstrumentationState;
}): JSX.Element {
  const fileCount = finishedFileCount + pendingFiles.length;
  return (
    <div class="lru-instrumentation-progress">
      <progress aria-label="Instrumented files" value={finishedFileCount} max={fileCount} />
      <span class="lru-ellipsis">
        {formatCount(finishedFileCount + 1)} of {formatCount(fileCount)}: {pendingFiles[0]}
      </span>
    </div>
  );
}

/** The scope of instrumentation, its progress, and what it has scanned and skipped. */
export function InstrumentationDetails({ state }: { state: InstrumentationState }): JSX.Element {
  const { status, origin, pendingFiles, report } = state;
  if (status === 'starting') return <p>Attaching to the tab…</p>;
  if (status === 'suspended')
    return (
      <p>
        This tab is instrumented only at {origin}. To instrument this origin instead, stop and start again.
      </p>
    );
  return (
    <>
      <p>
        Pages of {origin} are instrumented in this tab until you stop it or close DevTools. They bypass the
        HTTP cache and service workers.
      </p>
      {pendingFiles.length > 0 && <Progress state={state} />}
      {report.files.length + report.skipped.length > 0 && <ScanSummary report={report} isServed />}
    </>
  );
}
