import './verify.css';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import { getDisabledReason, hasFunction } from '../../features/editing/editing-store.js';
import { KeyLink } from '../../features/history/links.js';
import { usePanel, usePanelStore, useStore } from '../../model/stores/hooks.js';
import type { PanelState } from '../../model/stores/panel-state.js';
import { Banner } from '../../ui/components/messages.js';
import { PreviewText } from '../../ui/components/preview.js';
import { formatCount } from '../../ui/format/quantities.js';
import { UncachedResult } from './uncached-result.js';
import { formatVerifyResult, getUncachedResult, listSideEffectWarnings } from './verify-messages.js';
import { getVerifyStore, isRunning, runVerification, type VerifyRun } from './verify-store.js';

const SAMPLE_SIZES = [100, 1000];
const TIMEOUT_SECONDS = [1, 5, 30, 120];

function getVerifyDisabledReason(state: PanelState, cache: CacheDescriptor): string | undefined {
  if (cache.uncached) return 'This function has no cache.';
  if (!hasFunction(cache, 'recompute')) return 'This cache has no function to run again.';
  if (state.connection.paused) return 'The application is paused in the debugger.';
  if (!state.imported && state.timeline.getLatestState(cache.id)?.disposed)
    return 'This cache no longer exists. Of the tables that are local to a call, only the latest of each function is kept, while the panel is open.';
  // A library's function can run without its cache even if it cannot run with it. The page says if it cannot.
  const isLibraryFunction =
    cache.kind === 'function' && cache.library !== 'hand-written' && !cache.isSelector && !cache.react;
  return getDisabledReason(state, isLibraryFunction ? undefined : 'recompute', cache.id);
}

/** The Verify controls for the selected cache or, during a run, for the cache being verified. */
export function VerifyPane(): JSX.Element | null {
  const panel = usePanelStore();
  const lastRun = useStore(getVerifyStore(panel), (state) => state.run);
  const running = isRunning(lastRun);
  const selected = usePanel((state) => state.cacheId);
  const cache = usePanel((state) => state.timeline.caches).get((running ? lastRun?.cacheId : selected) ?? 0);
  const disabledReason = usePanel((state) => cache && getVerifyDisabledReason(state, cache));
  const isImported = usePanel((state) => state.imported !== undefined);
  const [sample, setSample] = useState(0);
  const [seconds, setSeconds] = useState(5);
  if (cache === undefined) return null;
  const run = lastRun?.cacheId === cache.id && !isImported ? lastRun : undefined;
  const uncached = run?.report && getUncachedResult(run.report);
  const toggleRun = (): void => {
    if (running) getVerifyStore(panel).setState({ isCancelled: true });
    else void runVerification(panel, cache.id, sample || null, seconds * 1000);
  };
  return (
    <section class="lru-verify" aria-label="Verify">
      <p>
        Runs <code>{cache.name}</code> again, with its cache and without it, and shows the results that
        differ. <strong>Its side effects happen again</strong>, such as requests and writes. Entries, their
        order and the counts stay as they are.
      </p>
      <div class="lru-finding-actions">
        <select
          class="lru-select"
          aria-label="Entries to check"
          value={sample}
          onChange={(event) => setSample(Number(event.currentTarget.value))}
        >
          <option value={0}>Every entry</option>
          {SAMPLE_SIZES.map((count) => (
            <option key={count} value={count}>
              A sample of {formatCount(count)}
            </option>
          ))}
        </select>
        <select
          class="lru-select"
          aria-label="Time limit"
          value={seconds}
          onChange={(event) => setSeconds(Number(event.currentTarget.value))}
        >
          {TIMEOUT_SECONDS.map((limit) => (
            <option key={limit} value={limit}>
              For up to {limit} s
            </option>
          ))}
        </select>
        <button
          type="button"
          class="lru-button"
          disabled={!running && disabledReason !== undefined}
          onClick={toggleRun}
        >
          {running ? 'Cancel' : 'Run again and compare'}
        </button>
        {running && (
          <progress
            aria-label="Entries checked"
            max={run?.report?.uncached?.calls ?? run?.report?.chosen}
            value={run?.report?.uncached?.agreeing ?? run?.report?.checked}
          />
        )}
        <span role="status">{run?.report ? formatVerifyResult(run.report) : !running && disabledReason}</span>
      </div>
      {run?.errorMessage && <Banner kind="error">{run.errorMessage}</Banner>}
      {run?.report &&
        listSideEffectWarnings(run.report).map((text) => (
          <Banner key={text} kind="warning">
            {text}
          </Banner>
        ))}
      {run?.report?.inconclusiveReason && !uncached?.difference ? (
        <details>
          <summary>Results of the second run</summary>
          <Differences run={run} />
        </details>
      ) : (
        run && !uncached?.difference && <Differences run={run} />
      )}
      {!running && uncached && <UncachedResult cache={cache} result={uncached} />}
    </section>
  );
}

function Differences({ run }: { run: VerifyRun }): JSX.Element | null {
  const { cacheId, report, differences = [] } = run;
  if (!report || differences.length === 0) return null;
  const isTruncated = report.differing > report.differences.length;
  return (
    <div class="lru-verify-differences">
      <table aria-label="Entries that differ">
        <thead>
          <tr>
            <th>{isTruncated ? `The deepest ${differences.length}` : 'Deepest first'}</th>
            <th>Stored</th>
            <th>Now</th>
          </tr>
        </thead>
        <tbody>
          {differences.map(({ key, stored, now, threw }) => (
            <tr key={key}>
              <td>
                <KeyLink cache={cacheId} id={key} />
              </td>
              <td>
                <PreviewText value={stored} />
              </td>
              <td>
                {threw && 'throws '}
                <PreviewText value={now} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
