import './sizing.css';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import {
  CAVEATS,
  type Measure,
  type SizeRow,
  type SizingReport,
} from '../../../../runtime/analysis/sizing/index.js';
import { CacheMemory } from '../../features/memory/memory-stats.js';
import { JobProgress } from '../../features/recording/job-progress.js';
import { usePanel, usePanelStore, useStore } from '../../model/stores/hooks.js';
import { Banner, EmptyState } from '../../ui/components/messages.js';
import { getSizeAction } from './apply-size.js';
import { describeTradeoff } from './size-costs.js';
import { SizeTable } from './size-table.js';
import { SizingChart } from './sizing-chart.js';
import {
  describeCeiling,
  describeCoverage,
  describeSimulation,
  formatHeadline,
  getEmptyTitle,
} from './sizing-messages.js';
import { getSizingSession } from './sizing-session.js';
import { parseTriedSize } from './tried-size.js';
import { useUnitCosts } from './use-unit-costs.js';

const REFRESH_MS = 700;

export function SizingView(): JSX.Element {
  const session = getSizingSession(usePanelStore());
  const { report, counted, asOf, done, isCheap, failure, tried } = useStore(session.state, (state) => state);
  const isStale = usePanel(({ timeline, cacheId = 0 }) => timeline.getLastChangePosition(cacheId) !== asOf);
  const isVisible = usePanel((state) => state.visible);
  const isRunning = done !== undefined;
  const titleIfEmpty = usePanel(({ cacheCounts }) => getEmptyTitle(cacheCounts, isStale || isRunning));

  // A stale report is recomputed immediately on mount, and after REFRESH_MS while the view is visible.
  useEffect(() => {
    if (isStale && isCheap) void session.run();
  }, []);
  useEffect(() => {
    if (asOf === undefined) void session.run();
    if (!isStale || !isCheap || isRunning || !isVisible) return undefined;
    const timer = setTimeout(() => session.run(), REFRESH_MS);
    return () => clearTimeout(timer);
  }, [session, asOf, isStale, isCheap, isRunning, isVisible]);

  const coverage = report && report.accesses > 0 && describeCoverage(report, counted);
  const renderRunButton = (text: string): JSX.Element => (
    <button type="button" class="lru-button" onClick={() => session.run()}>
      {text}
    </button>
  );
  return (
    <div class="lru-fill">
      {isRunning && !(report && isCheap) && (
        <JobProgress label="Sizing" done={done} cancel={() => session.cancel()} />
      )}
      {report && isStale && !isCheap && !isRunning && (
        <Banner actions={renderRunButton('Update')}>
          The cache has changed since this report was computed.
        </Banner>
      )}
      {coverage && <Banner>{coverage}</Banner>}
      {failure && <EmptyState title={failure}>{renderRunButton('Run again')}</EmptyState>}
      {report?.accesses === 0 && (
        <EmptyState title={titleIfEmpty}>
          <p>Once the cache has had some hits and misses, this shows its hit rate at every size.</p>
        </EmptyState>
      )}
      {report && report.accesses > 0 && <SizingResults key={report.measure} report={report} tried={tried} />}
    </div>
  );
}

function SizingResults({ report, tried }: { report: SizingReport; tried: SizeRow | undefined }): JSX.Element {
  const panel = usePanelStore();
  const session = getSizingSession(panel);
  const [triedText, setTriedText] = useState(String(session.state.getState().triedSize ?? ''));
  const [errorMessage, setErrorMessage] = useState<string>();
  const action = getSizeAction(panel, report.measure);
  const unit = useUnitCosts();
  const cacheId = usePanel((state) => state.cacheId ?? 0);
  const simulationNote = describeSimulation(report);
  const tradeoff = describeTradeoff(report, tried ?? report.goals[1]?.row, unit);

  function onTry(text: string): void {
    const size = parseTriedSize(text, report.measure);
    setTriedText(text);
    session.trySize(Number.isNaN(size) ? undefined : size);
  }

  async function onApply(size: number): Promise<void> {
    if (typeof action === 'string') return;
    setErrorMessage(undefined);
    try {
      await action.apply(size);
      if (action.verb === 'Resize') await session.run();
    } catch (error) {
      setErrorMessage((error as Error).message);
    }
  }

  return (
    <div class="lru-sizing">
      <header>
        <h2>{formatHeadline(report, tried)}</h2>
        {tradeoff && <p>{tradeoff}</p>}
        <p class="lru-subtle">{describeCeiling(report)}</p>
        {report.hasWeights && <MeasureSelect reportMeasure={report.measure} />}
      </header>
      <SizingChart report={report} onPick={(size) => onTry(String(size))} />
      <div class="lru-sizing-details">
        <SizeTable {...{ report, unit, tried, triedText, onTry, onApply, action }} />
        <CacheMemory cacheId={cacheId} />
        {errorMessage && <p role="alert">{errorMessage}</p>}
        {report.caveats.length > 0 && (
          <section class="lru-sizing-caveats" aria-label="Estimates">
            <h3>Values marked ≈ are estimates</h3>
            {report.caveats.map((caveat) => (
              <p key={caveat}>{CAVEATS[caveat]}</p>
            ))}
          </section>
        )}
        {simulationNote && <p class="lru-subtle">{simulationNote}</p>}
      </div>
    </div>
  );
}

function MeasureSelect({ reportMeasure }: { reportMeasure: Measure }): JSX.Element {
  const session = getSizingSession(usePanelStore());
  const selectedMeasure = useStore(session.state, (state) => state.measure) ?? reportMeasure;
  return (
    <label class="lru-sizing-measure">
      Limit on
      <select
        class="lru-input"
        value={selectedMeasure}
        onChange={({ currentTarget }) => session.setMeasure(currentTarget.value as Measure)}
      >
        <option value="size">entries</option>
        <option value="weight">weight</option>
      </select>
    </label>
  );
}
