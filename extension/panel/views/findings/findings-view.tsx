import '../../features/history/history.css';
import './findings.css';
import type { JSX } from 'preact';
import { type Finding, getCacheGroupId } from '../../../../runtime/analysis/findings/index.js';
import { usePanel, usePanelStore, useStore } from '../../model/stores/hooks.js';
import { Banner, EmptyState } from '../../ui/components/messages.js';
import { Toolbar, ToolbarButton } from '../../ui/components/toolbar.js';
import { formatCount, formatPlural } from '../../ui/format/quantities.js';
import { FindingCard } from './finding-card.js';
import { getFindingsStore } from './findings-store.js';
import { VerifyPane } from './verify-pane.js';
import { getVerifyStore } from './verify-store.js';

const MAX_VISIBLE_FINDINGS = 100;

/** The findings of every cache, the selected one's first. */
export function FindingsView(): JSX.Element {
  const panel = usePanelStore();
  const { findings, disposed, dismissed, cleared } = useStore(getFindingsStore(panel), (state) => state);
  const isVerifyOpen = useStore(getVerifyStore(panel), (state) => state.isOpen);
  const isPast = usePanel((state) => state.position !== undefined);
  return (
    <div class="lru-fill">
      <Toolbar label="Findings">
        <ToolbarButton
          icon="refresh"
          label="Verify"
          text="Verify"
          title="Check whether the cache changes any result"
          pressed={isVerifyOpen}
          onClick={() => getVerifyStore(panel).setState({ isOpen: !isVerifyOpen })}
        />
      </Toolbar>
      <div class="lru-findings lru-fill">
        {isVerifyOpen && <VerifyPane />}
        {findings.length + cleared.length === 0 ? (
          <EmptyState title="No findings">
            <p>
              The panel checks for key collisions, unstable references, results that are mutated or never
              stored, infinite or unmemoized recursion, stampedes, cached rejections, short ttls, broken
              lists, thrashing and unbounded growth.
            </p>
            <p>If a result is still wrong, Verify shows whether the cache is the cause.</p>
          </EmptyState>
        ) : (
          isPast && <Banner>Findings cover the full history, not only the selected position.</Banner>
        )}
        <FindingCards findings={findings} />
        {cleared.length > 0 && (
          <details>
            <summary>{formatPlural(cleared.length, 'finding')} cleared by Verify</summary>
            <FindingCards findings={cleared} />
          </details>
        )}
        {dismissed.length > 0 && (
          <details>
            <summary>{formatPlural(dismissed.length, 'dismissed finding')}</summary>
            <FindingCards findings={dismissed} areDismissed />
          </details>
        )}
        {disposed.length > 0 && (
          <details>
            <summary>{formatPlural(disposed.length, 'finding')} in disposed caches</summary>
            <FindingCards findings={disposed} />
          </details>
        )}
      </div>
    </div>
  );
}

function FindingCards({
  findings,
  areDismissed = false,
}: {
  findings: Finding[];
  areDismissed?: boolean;
}): JSX.Element {
  const caches = usePanel((state) => state.timeline.caches);
  const selected = usePanel((state) => state.cacheId);
  // An unstable value belongs to no single cache, and keeps its rank by time lost.
  const isSelected = (finding: Finding): boolean =>
    finding.cache === selected && !('invalidations' in finding);
  const ordered = findings.toSorted((a, b) => Number(isSelected(b)) - Number(isSelected(a)));
  return (
    <>
      {ordered.slice(0, MAX_VISIBLE_FINDINGS).map((finding) => {
        const meta = caches.get(finding.cache);
        return (
          meta && (
            <FindingCard
              key={`${finding.type} ${getCacheGroupId(meta)} ${JSON.stringify('invalidations' in finding && finding.cause.origin?.place)}`}
              finding={finding}
              meta={meta}
              isDismissed={areDismissed}
            />
          )
        );
      })}
      {findings.length > MAX_VISIBLE_FINDINGS && (
        <Banner>
          {formatCount(findings.length - MAX_VISIBLE_FINDINGS)} more. Select a cache to see its findings.
        </Banner>
      )}
    </>
  );
}
