import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { DEFAULT_MAX_EVENTS } from '../../../../runtime/trace/files/index.js';
import { getTargetNoun } from '../../model/connection/transport.js';
import { usePanel, usePanelStore, useStore } from '../../model/stores/hooks.js';
import { Banner } from '../../ui/components/messages.js';
import { formatCount, formatPlural } from '../../ui/format/quantities.js';
import { EarlierCountsNote } from '../summary/recorded-stats.js';
import { type FilesState, getFilesStore, getOpenTrace, type OpenTrace, showTrace } from './files-store.js';
import { JobProgress } from './job-progress.js';

/** Beneath the main toolbar: the recording, the imported trace, progress and errors. */
export function RecordingBanner(): JSX.Element {
  const panel = usePanelStore();
  const files = getFilesStore(panel);
  const { recording, recorded, stoppedAtLimit, jobs, error } = useStore(files, (state) => state);
  const visibleTrace = usePanel((state) => getOpenTrace(state.timeline));
  return (
    <>
      {recording && <RecordingSize {...recording} />}
      {stoppedAtLimit && recorded && (
        <Banner
          kind="warning"
          onDismiss={() => files.setState({ stoppedAtLimit: false })}
          actions={
            <button type="button" class="lru-button" onClick={() => showTrace(panel, recorded)}>
              Show it
            </button>
          }
        >
          The recording stopped at its limit of {formatCount(DEFAULT_MAX_EVENTS)} events, and is kept.
        </Banner>
      )}
      {visibleTrace && <TraceBanner trace={visibleTrace} />}
      {jobs.map((job) => (
        <JobProgress key={job.kind} {...job} />
      ))}
      {error && (
        <Banner kind="error" onDismiss={() => files.setState({ error: undefined })}>
          {error}
        </Banner>
      )}
    </>
  );
}

/** Not a live region: a screen reader would read out every count. */
function RecordingSize({
  eventCount,
  droppedEventCount,
  stopping,
}: NonNullable<FilesState['recording']>): JSX.Element {
  return (
    <div class="lru-recording">
      <span class="lru-ellipsis">
        <b>{stopping ? 'Finishing the recording…' : 'Recording'}</b> {formatPlural(eventCount, 'event')}
        {droppedEventCount > 0 && `, with a gap of ${formatCount(droppedEventCount)} dropped`}
      </span>
      <progress
        aria-label="Progress toward the recording limit"
        value={eventCount}
        max={DEFAULT_MAX_EVENTS}
      />
      <span class="lru-subtle">limit {formatCount(DEFAULT_MAX_EVENTS)}</span>
    </div>
  );
}

function TraceBanner({ trace }: { trace: OpenTrace }): JSX.Element {
  const closeImported = usePanel((state) => state.closeImported);
  const targetNoun = usePanel((state) => getTargetNoun(state.connection.transport));
  const hasPage = usePanel((state) => state.connection.status !== 'no-page');
  const { name, timeline, log, anonymized } = trace;
  // The warnings of a log import can be dismissed. Those of an incomplete trace stay visible.
  const [dismissed, setDismissed] = useState<string[]>();
  const warnings = dismissed === trace.warnings ? [] : trace.warnings;
  const stats = log
    ? `${formatPlural(log.accessCount, 'access', 'accesses')} to ${formatPlural(log.keys.length, 'key')}`
    : formatPlural(timeline.log.length, 'event');
  return (
    <Banner
      kind={warnings.length > 0 ? 'warning' : 'info'}
      onDismiss={log && warnings.length > 0 ? () => setDismissed(warnings) : undefined}
      actions={
        hasPage && (
          <button type="button" class="lru-button" onClick={closeImported}>
            Back to the {targetNoun}
          </button>
        )
      }
    >
      <b class="lru-trace-name">{name}</b> · {stats}
      <EarlierCountsNote />
      {anonymized && ' · no values, keys replaced'}
      {warnings.length > 0 && ` · ${warnings.join(' ')}`}
    </Banner>
  );
}
