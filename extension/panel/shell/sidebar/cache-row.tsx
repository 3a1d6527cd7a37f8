import type { JSX } from 'preact';
import { type CacheDescriptor, isUnwatchedMemo } from '../../../../runtime/protocol/index.js';
import type { CacheCounts } from '../../../../runtime/replay/index.js';
import { FillMeter } from '../../features/summary/fill-meter.js';
import type { HitHistory } from '../../features/summary/hit-history.js';
import { Sparkline } from '../../features/summary/sparkline.js';
import { getVisibleState } from '../../model/stores/derived-state.js';
import type { PanelState } from '../../model/stores/panel-state.js';
import { Icon, type IconName } from '../../ui/components/icon.js';
import { countFittingCharacters } from '../../ui/components/text-width.js';
import { formatLocation } from '../../ui/format/location-text.js';
import {
  formatCompact,
  formatCount,
  formatPercent,
  formatPlural,
  formatWeight,
} from '../../ui/format/quantities.js';
import type { NameRenderer } from './cache-names.js';
import type { CacheNode, TreeRow } from './cache-tree.js';

const UNREGISTERED_TITLE =
  'LRU Lens limits how many caches it registers, in total and per name. The others work but are not instrumented.';
const GROUP_ICONS: Partial<Record<CacheNode['kind'], IconName>> = {
  component: 'component',
  package: 'package',
  iframe: 'frame',
  worker: 'worker',
  process: 'frame',
  disposed: 'clock',
};
/** Pixels used by the expand toggle, the icon, the hit rate and the gaps between them. */
const RESERVED_WIDTH = 86;
/** The part of RESERVED_WIDTH that a row without a hit rate does not use. */
const RATE_WIDTH = 30;
const BADGE_WIDTH = 30;
const UNCACHED_LABEL_WIDTH = 48;
const UNWATCHED_LABEL_WIDTH = 66;
const METER_WIDTH = 22;
/** A narrower sparkline is unreadable. */
const MIN_CHART_WIDTH = 24;

interface CacheRowProps {
  row: TreeRow;
  panel: PanelState;
  history: HitHistory;
  renderName: NameRenderer;
  /** The row's width minus its indentation, in pixels. */
  width: number;
}

export function CacheRowContent({
  row: { node, expanded },
  panel,
  history,
  renderName,
  width,
}: CacheRowProps): JSX.Element {
  const { kind, caches, label, shortLabel = label } = node;
  const expandToggle = (
    <span class="lru-expand-toggle">
      {expanded !== undefined && <Icon name={expanded ? 'arrow-down' : 'arrow-right'} size={14} />}
    </span>
  );
  if (kind === 'unregistered') {
    return (
      <>
        {expandToggle}
        <i class="lru-ellipsis lru-subtle" title={UNREGISTERED_TITLE}>
          {label}
        </i>
      </>
    );
  }

  const isDisposed = caches.every(({ id }) => panel.timeline.getLatestState(id)?.disposed);
  const isUncached = (kind === 'cache' || kind === 'group') && caches[0].uncached !== undefined;
  const isUnwatched = kind === 'cache' && isUnwatchedMemo(caches[0]);
  const isCache =
    (kind === 'cache' || kind === 'group' || kind === 'component') && !isUncached && !isUnwatched;
  const totals = isCache ? computeTotals(node, panel) : undefined;
  const count = caches.length + node.unregisteredCount;
  const { maxWeight } = kind === 'cache' ? caches[0] : { maxWeight: undefined };
  const weight = totals && maxWeight !== undefined ? getWeight(caches[0], panel) : 0;
  const fillDescription = totals && maxWeight !== undefined ? describeFill(weight, maxWeight) : undefined;
  const hasBadge = kind === 'group' || kind === 'disposed' || (kind === 'package' && count > 1);
  const availableWidth =
    width -
    RESERVED_WIDTH +
    (isCache ? 0 : RATE_WIDTH) -
    (isUncached ? UNCACHED_LABEL_WIDTH : 0) -
    (isUnwatched ? UNWATCHED_LABEL_WIDTH : 0) -
    (hasBadge ? BADGE_WIDTH : 0) -
    (maxWeight === undefined ? 0 : METER_WIDTH);
  const hasChart =
    !isDisposed &&
    !isUncached &&
    kind === 'cache' &&
    shortLabel.length <= countFittingCharacters(availableWidth - MIN_CHART_WIDTH, shortLabel);
  const points = hasChart ? history.getPoints(caches[0].id) : [];
  const title = [
    kind === 'iframe' ? caches[0].source.label : label,
    kind === 'cache' && caches[0].place && formatLocation(caches[0].place),
    kind === 'package' && `${formatPlural(count, 'cache')} created by this dependency`,
    kind === 'disposed' && 'Disposed caches. Clear history removes them.',
    kind === 'group' && formatPlural(count, caches[0].perInstance ? 'instance' : 'cache'),
    kind === 'cache' && caches[0].react?.api,
    kind === 'component' && formatPlural(count, 'memo'),
    totals && describeTotals(totals, caches[0]),
    totals && kind !== 'component' && panel.position === undefined && describeSize(node, panel),
    fillDescription,
  ];
  return (
    <>
      {expandToggle}
      <Icon name={GROUP_ICONS[kind] ?? caches[0].kind} />
      <span
        class={isDisposed ? 'lru-cache-name disposed' : 'lru-cache-name'}
        title={title.filter(Boolean).join('\n')}
      >
        {renderName(shortLabel, availableWidth)}
      </span>{' '}
      {hasBadge && <span class="lru-badge">×{formatCompact(count)}</span>}
      <span class="lru-toolbar-spacer" />{' '}
      {isDisposed && kind !== 'disposed' && <span class="lru-badge">disposed</span>}
      {!isDisposed && totals && maxWeight !== undefined && (
        <FillMeter used={weight} limit={maxWeight} title={fillDescription} />
      )}
      {points.length > 0 && <Sparkline points={points} />}
      {!isDisposed && isUncached && (
        <span class="lru-cache-rate" title="A recursive function in which no cache was found">
          no cache
        </span>
      )}
      {!isDisposed && isUnwatched && (
        <span class="lru-cache-rate" title={caches[0].lacks?.calls}>
          not watched
        </span>
      )}
      {!isDisposed && isCache && (
        <span class="lru-cache-rate" title="Hit rate">
          {totals && formatPercent(totals.hits / (totals.hits + totals.misses))}
        </span>
      )}
    </>
  );
}

type Totals = Pick<CacheCounts, 'hits' | 'misses' | 'evictions'>;

/** During time travel only the selected cache is replayed, so the totals of other caches are undefined. */
function computeTotals(
  { caches }: CacheNode,
  { position, cacheId, cacheCounts, timeline }: PanelState,
): Totals | undefined {
  const totals = { hits: 0, misses: 0, evictions: 0 };
  for (const { id } of caches) {
    const pastCounts = id === cacheId ? cacheCounts : undefined;
    const counts = position === undefined ? timeline.getLatestState(id) : pastCounts;
    if (counts?.status !== 'known') return undefined;
    totals.hits += counts.hits;
    totals.misses += counts.misses;
    totals.evictions += counts.evictions;
  }
  return totals;
}

/** Valid only for a cache for which `computeTotals` returns a value. */
function getWeight({ id }: CacheDescriptor, panel: PanelState): number {
  return (id === panel.cacheId ? getVisibleState(panel) : panel.timeline.getLatestState(id))?.weight ?? 0;
}

function describeTotals({ hits, misses, evictions }: Totals, { react }: CacheDescriptor): string {
  return [
    formatPlural(hits, 'hit'),
    formatPlural(misses, 'miss', 'misses'),
    ...(react ? [] : [formatPlural(evictions, 'eviction')]),
  ].join(', ');
}

/** Live only: a past size would require replaying the entries on every frame. */
function describeSize({ caches }: CacheNode, { timeline }: PanelState): string {
  const sumField = (field: 'size' | 'maxSize'): number =>
    caches.reduce((total, { id }) => total + (timeline.getLatestState(id)?.[field] ?? 0), 0);
  if (caches[0].react) return formatPlural(sumField('size'), 'instance');
  return `Size ${formatCount(sumField('size'))} of ${formatCount(sumField('maxSize'))}`;
}

function describeFill(weight: number, maxWeight: number): string {
  return `Weight ${formatWeight(weight)} of ${formatWeight(maxWeight)}, ${formatPercent(weight / maxWeight)} full`;
}
