import type { JSX } from 'preact';
import {
  type CacheChange,
  formatDivergence,
  formatResultSummary,
} from '../../../../runtime/analysis/comparison/index.js';
import { describeFinding, type Finding } from '../../../../runtime/analysis/findings/index.js';
import type { CacheTotals } from '../../../../runtime/analysis/totals/index.js';
import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { EventLink } from '../../features/history/links.js';
import { PreviewText } from '../../ui/components/preview.js';
import { formatCount, formatDuration } from '../../ui/format/quantities.js';
import type { ComparedRuns } from './compare-store.js';

const MAX_ROWS = 200;
const FINDING_TRENDS: Record<string, string> = { New: 'worse', Fixed: 'better' };

export function ComparisonReport({ compared }: { compared: ComparedRuns }): JSX.Element {
  const { caches, came, went, unchecked, divergence } = compared.comparison;
  const divergenceIndex = divergence.result === 'diverged' ? divergence.index : undefined;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it.
    <section class="lru-compare" aria-label="Comparison" tabIndex={0}>
      <section aria-label="First difference">
        <h3>First difference</h3>
        <p>
          {formatDivergence(compared.comparison)}{' '}
          {divergenceIndex !== undefined && <EventLink index={divergenceIndex} />}
        </p>
      </section>
      <section aria-label="Change in findings">
        <h3>Findings</h3>
        {came.length + went.length === 0 && <p class="lru-subtle">No new or fixed findings.</p>}
        <FindingLines findings={came} timeline={compared.after} change="New" />
        <FindingLines findings={went} timeline={compared.before.timeline} change="Fixed" />
        <FindingLines findings={unchecked} timeline={compared.before.timeline} change="Not checked again" />
      </section>
      <section>
        <h3>Caches</h3>
        <CacheTable caches={caches} />
      </section>
      <ResultDifferences compared={compared} />
    </section>
  );
}

function FindingLines(props: { findings: Finding[]; timeline: Timeline; change: string }): JSX.Element[] {
  return props.findings.flatMap((finding) => {
    const meta: CacheDescriptor | undefined = props.timeline.caches.get(finding.cache);
    return meta ? (
      <p key={`${finding.type} ${finding.cache}`}>
        <b data-trend={FINDING_TRENDS[props.change]}>{props.change}</b> in{' '}
        <span class="lru-mono">{meta.name}</span>: {describeFinding(finding, props.timeline.caches).title}
      </p>
    ) : (
      []
    );
  });
}

function CacheTable({ caches }: { caches: CacheChange[] }): JSX.Element {
  return (
    <table aria-label="Change by cache">
      <TableHead titles={['Cache', 'Hits', 'Misses', 'Time on misses']} />
      <tbody>
        {caches.slice(0, MAX_ROWS).map((cache) => (
          <tr key={cache.name}>
            <th scope="row">{cache.name}</th>
            <ChangeCell cache={cache} field="hits" format={formatCount} />
            <ChangeCell cache={cache} field="misses" format={formatCount} />
            <ChangeCell cache={cache} field="missTime" format={formatDuration} />
          </tr>
        ))}
      </tbody>
      <OverflowCaption count={caches.length} />
    </table>
  );
}

function ChangeCell({
  cache,
  field,
  format,
}: {
  cache: CacheChange;
  field: keyof CacheTotals;
  format(value: number): string;
}): JSX.Element {
  const sides = [cache.before, cache.after];
  const [before, after] = sides.map((side) => (side ? format(side[field]) : 'absent'));
  if (field === 'missTime' && sides.some((side) => side?.untimedMisses)) {
    const [from, to] = sides.map((side, index) => {
      const text = index === 0 ? before : after;
      return side?.untimedMisses ? (side.missTime > 0 ? `≥${text}` : '–') : text;
    });
    return <td title="Some misses were not timed">{from === to ? from : `${from} → ${to}`}</td>;
  }
  const change = (cache.after?.[field] ?? 0) - (cache.before?.[field] ?? 0);
  if (before === after)
    return <td class="lru-subtle">{field === 'missTime' && !cache.after?.missTime ? '' : after}</td>;
  // Only misses get a trend: hits also fall when a recursion improves, and times vary between runs.
  const trend = field === 'misses' ? (change < 0 ? 'better' : 'worse') : undefined;
  return (
    <td>
      {before} → {after}{' '}
      <span data-trend={trend}>
        ({change < 0 ? '−' : '+'}
        {format(Math.abs(change))})
      </span>
    </td>
  );
}

function ResultDifferences({ compared }: { compared: ComparedRuns }): JSX.Element {
  const { results } = compared.comparison;
  const differing = results?.differing ?? [];
  return (
    <section aria-label="Results">
      <h3>Results</h3>
      <p>{formatResultSummary(results)}</p>
      {differing.length > 0 && (
        <table aria-label="Results that differ">
          <TableHead titles={['Call or key', 'Before', 'After', 'Event']} />
          <tbody>
            {differing.slice(0, MAX_ROWS).map(({ label, before, after, index }) => (
              <tr key={index}>
                <th scope="row">{label}</th>
                <td>
                  <PreviewText value={before} />
                </td>
                <td>
                  <PreviewText value={after} />
                </td>
                <td>
                  <EventLink index={index} bare />
                </td>
              </tr>
            ))}
          </tbody>
          <OverflowCaption count={differing.length} />
        </table>
      )}
    </section>
  );
}

function TableHead({ titles }: { titles: string[] }): JSX.Element {
  return (
    <thead>
      <tr>
        {titles.map((title) => (
          <th key={title} scope="col">
            {title}
          </th>
        ))}
      </tr>
    </thead>
  );
}

function OverflowCaption({ count }: { count: number }): JSX.Element | null {
  return count > MAX_ROWS ? <caption>and {formatCount(count - MAX_ROWS)} more</caption> : null;
}
