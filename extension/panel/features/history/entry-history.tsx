import './history.css';
import type { ComponentChildren, JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { getCallTree } from '../../../../runtime/analysis/calls/index.js';
import { formatTimes } from '../../../../runtime/analysis/formatting/index.js';
import {
  type HistorySummary,
  KeyHistory,
  summarizeHistory,
} from '../../../../runtime/analysis/history/index.js';
import { type CacheDescriptor, getKeyIdentity } from '../../../../runtime/protocol/index.js';
import { useSlicedRead } from '../../model/scheduler/sliced-read.js';
import { usePanelState } from '../../model/stores/hooks.js';
import { formatPlural } from '../../ui/format/quantities.js';
import type { HistorySubject } from './history-focus.js';
import { HistoryOrigin } from './history-origin.js';
import { HistorySteps } from './history-steps.js';
import { InvalidateDependents } from './invalidate-dependents.js';
import { EventLink } from './links.js';
import { MemoMissExplanation } from './memo-miss-explanation.js';
import { MissExplanation } from './miss-explanation.js';

interface EntryHistoryProps {
  /** Defaults to the selected key. */
  subject?: HistorySubject;
  /** Rendered between the reason for the miss and the history. */
  children?: ComponentChildren;
}

/** The history of a key up to the visible position. */
export function EntryHistory({ subject, children }: EntryHistoryProps): JSX.Element | null {
  const { timeline, cacheId, selectedKey } = usePanelState();
  const meta = timeline.caches.get(subject?.cache ?? cacheId ?? 0);
  const key = subject?.key ?? selectedKey;
  if (meta === undefined || key === undefined) return null;
  const resolvedSubject = { cache: meta.id, key, event: subject?.event };
  return (
    <HistoryDetails key={`${meta.id} ${getKeyIdentity(key)}`} meta={meta} subject={resolvedSubject}>
      {children}
    </HistoryDetails>
  );
}

function HistoryDetails({
  meta,
  subject,
  children,
}: EntryHistoryProps & { meta: CacheDescriptor; subject: HistorySubject }): JSX.Element {
  const { timeline, position } = usePanelState();
  const history = useMemo(() => new KeyHistory(timeline, meta.id, subject.key), [timeline]);
  const isRead = useSlicedRead(history);
  const [request, setRequest] = useState<{ miss: number; subjectEvent: number | undefined }>();
  // The key keeps `children` mounted, with any open editor, when the history has been read.
  const content = <div key="children">{children}</div>;
  if (!isRead)
    return (
      <div class="lru-history">
        {content}
        <p class="lru-subtle">Reading the history…</p>
      </div>
    );
  const endPosition = Math.min(position ?? history.position, history.position);
  const summary = summarizeHistory(history, endPosition);
  const isMiss = (index: number | undefined): boolean => {
    const step =
      index === undefined || index >= endPosition
        ? undefined
        : history.steps[history.countStepsBefore(index)];
    return step?.index === index && (step?.type === 'miss' || step?.type === 'refresh');
  };
  const miss = [
    request?.subjectEvent === subject.event ? request?.miss : undefined,
    subject.event,
    summary.lastMiss,
  ].find(isMiss);
  const hasCalls = meta.kind === 'function' && !meta.lacks?.calls;
  // Uses the computation that followed the explained miss, so that both sections describe the same call.
  const computed = miss === undefined ? summary.lastComputed : history.findComputationEnd(miss, endPosition);
  return (
    <div class="lru-history">
      {miss !== undefined && (
        <section aria-label="Why did this miss?">
          <h3 class="lru-section-title">
            Why did this miss? <EventLink index={miss} />
          </h3>
          <div aria-live={request ? 'polite' : undefined}>
            {meta.react ? (
              <MemoMissExplanation timeline={timeline} meta={meta} index={miss} />
            ) : (
              <MissExplanation history={history} index={miss} />
            )}
          </div>
        </section>
      )}
      {content}
      <section aria-label="History">
        <h3 class="lru-section-title">History</h3>
        <p>{describeSummary(summary, history.countStepsBefore(endPosition) > 0, meta)}</p>
        {hasCalls && !meta.react && computed !== undefined && (
          <HistoryOrigin tree={getCallTree(timeline, meta.source.id)} put={computed} />
        )}
        {!meta.react && <InvalidateDependents meta={meta} history={history} />}
        <HistorySteps
          history={history}
          position={endPosition}
          miss={miss}
          onExplain={(index) => setRequest({ miss: index, subjectEvent: subject.event })}
        />
        {!summary.complete && (
          <p class="lru-subtle">The history is incomplete, so there may have been more.</p>
        )}
      </section>
    </div>
  );
}

function describeSummary(
  summary: HistorySummary,
  hasSteps: boolean,
  { order, react }: CacheDescriptor,
): string {
  const { cached, hits, misses, evictions, reinsertions } = summary;
  if (!hasSteps && hits === 0)
    return summary.complete
      ? 'Nothing has happened to this key so far.'
      : 'The history has nothing on this key so far.';
  const [cachedLabel, notCachedLabel] = react
    ? ['Mounted', 'Not mounted']
    : order === 'unknown'
      ? ['Among the keys seen', 'Not among the keys seen']
      : ['Cached', 'Not cached'];
  const state = cached === undefined ? 'Not known at this moment' : cached ? cachedLabel : notCachedLabel;
  const counts = `${state}. ${formatPlural(hits, 'hit')} and ${formatPlural(misses, 'miss', 'misses')} in ${summary.complete ? 'all' : 'the history'}.`;
  if (evictions === 0) return counts;
  const reinsertionText = reinsertions === 0 ? 'not reinserted' : `reinserted ${formatTimes(reinsertions)}`;
  return `${counts} Evicted ${formatTimes(evictions)}, and ${reinsertionText}.`;
}
