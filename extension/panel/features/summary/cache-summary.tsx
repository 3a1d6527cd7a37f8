import './cache-summary.css';
import type { JSX } from 'preact';
import { type CacheDescriptor, isUnwatchedMemo } from '../../../../runtime/protocol/index.js';
import type { CacheState } from '../../../../runtime/replay/index.js';
import { getVisibleState } from '../../model/stores/derived-state.js';
import { usePanelState } from '../../model/stores/hooks.js';
import { formatCount, formatDuration, formatPercent, formatWeight } from '../../ui/format/quantities.js';
import { CacheMemory } from '../memory/memory-stats.js';
import { FillMeter } from './fill-meter.js';
import { MemoStats } from './memo-stats.js';
import { RecordedStats } from './recorded-stats.js';
import { Sparkline, useHitHistory } from './sparkline.js';

export function CacheSummary({ cache }: { cache: CacheDescriptor }): JSX.Element {
  const panel = usePanelState();
  const { timeline, position } = panel;
  const cacheState = getVisibleState(panel);
  const history = useHitHistory(timeline);
  const state = cacheState?.status === 'known' && !isUnwatchedMemo(cache) ? cacheState : undefined;
  const unknown = Number.NaN;
  const { hits = unknown, misses = unknown } = (cacheState?.isCountsOnly ? cacheState : state) ?? {};
  const { evictions = unknown, size = unknown, maxSize = unknown, weight = unknown } = state ?? {};
  const { maxWeight = Number.POSITIVE_INFINITY } = cache;
  return (
    <section class="lru-summary" aria-label="Summary">
      <span
        class="lru-stat"
        title="The ratio of hits to all accesses. The chart shows it over time, oldest first."
      >
        <span>Hit rate</span> <b>{formatPercent(hits / (hits + misses), 1)}</b>{' '}
        <Sparkline points={history.getPoints(cache.id)} position={position} />
      </span>
      <Stat label="Hits" count={hits} />
      <Stat label="Misses" count={misses} />
      {panel.imported && <RecordedStats cacheId={cache.id} hits={hits} misses={misses} />}
      {cache.react ? (
        <MemoStats cache={cache} size={size} />
      ) : cache.order === 'unknown' ? (
        <Stat label="Keys seen" count={size} />
      ) : (
        <>
          <Stat label="Evictions" count={evictions} />
          <span class="lru-stat" title="The number of entries, and maxSize">
            <span>Size</span>{' '}
            <b>
              {formatCount(size)} / {formatCount(maxSize)}
            </b>{' '}
            <FillMeter used={size} limit={maxSize} />
          </span>
        </>
      )}
      {(cache.maxWeight !== undefined || state?.weights) && (
        <span class="lru-stat" title="The total weight of the entries, and maxWeight">
          <span>Weight</span>{' '}
          <b>
            {formatWeight(weight)} / {formatWeight(maxWeight)}
          </b>{' '}
          <FillMeter used={weight} limit={maxWeight} />
        </span>
      )}
      <CacheMemory cacheId={cache.id} />
      {getBadges(cache, cacheState).map(([label, title]) => (
        <span key={label} class="lru-badge" title={title}>
          {label}
        </span>
      ))}
    </section>
  );
}

function Stat({ label, count }: { label: string; count: number }): JSX.Element {
  return (
    <span class="lru-stat">
      <span>{label}</span> <b>{formatCount(count)}</b>{' '}
    </span>
  );
}

function getBadges(cache: CacheDescriptor, state: CacheState | undefined): [label: string, title: string][] {
  const { library, ttl, store, keyMode = 'identity', order } = cache;
  const all: [unknown, string, string][] = [
    [state?.disposed, 'disposed', 'This cache no longer exists. Its last known state is shown.'],
    [isUnwatchedMemo(cache), 'not watched', cache.lacks?.calls ?? ''],
    [
      state?.isCountsOnly,
      'counts only',
      'Its hits and misses are exact. Its calls and entries are not recorded.',
    ],
    [
      !cache.react && library,
      `${library}`,
      library === 'hand-written'
        ? 'A hand-written memo table of this function'
        : `The library that created this cache. ${cache.lacks?.calls ?? ''}`.trim(),
    ],
    [order === 'insertion', 'insertion order', 'A hit does not move an entry'],
    [
      order === 'unknown',
      'order and evictions unknown',
      'The library does not expose its entries. These are the most recently seen keys, and any of them may have been evicted.',
    ],
    [ttl, `ttl ${formatDuration(ttl ?? 0)}`, 'How long an entry lives after it is put'],
    [keyMode !== 'identity', `${keyMode} keys`, 'How arguments are compared'],
    [store, 'persisted', `Stored in ${store}`],
  ];
  return all.filter(([applies]) => applies).map(([, label, title]) => [label, title]);
}
