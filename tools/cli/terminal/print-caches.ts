import {
  formatCount,
  formatDuration,
  formatPercent,
  formatPlural,
  NONE,
} from '../../../runtime/analysis/formatting/index.js';
import {
  CAVEATS,
  describeSimulatedPolicy,
  formatCacheSize,
  formatHitRate,
  formatMisses,
} from '../../../runtime/analysis/sizing/index.js';
import type { SourceLocation } from '../../../runtime/protocol/index.js';
import type { CacheReport, Sizing } from '../report/report.js';
import type { Span, TextLayout } from './text-layout.js';

export const MAX_CACHE_ROWS = 20;

export const formatLocation = (location: SourceLocation | undefined): string =>
  location ? `${location.file}:${location.line}` : '';

function formatTime({ time, isTimePartial }: CacheReport): string {
  if (time === undefined) return '';
  if (time === 0) return NONE;
  return `${isTimePartial ? '≥ ' : ''}${formatDuration(time)}`;
}

export function printCaches(layout: TextLayout, caches: CacheReport[]): void {
  const visibleCaches = caches.slice(0, MAX_CACHE_ROWS);
  const hasEvictions = visibleCaches.some(({ evictions }) => evictions > 0);
  layout.addBlankLine();
  layout.addTable(
    [
      { title: 'Cache', keeps: 'start' },
      { title: 'Hits' },
      { title: 'Misses' },
      { title: 'Hit rate' },
      { title: 'Evictions' },
      { title: 'Time' },
      { title: 'Source', keeps: 'end' },
    ],
    visibleCaches.map((cache): Span[] => [
      [cache.name, 'bold'],
      formatCount(cache.hits),
      formatCount(cache.misses),
      formatPercent(cache.hits / (cache.hits + cache.misses), 1),
      hasEvictions ? formatCount(cache.evictions) : '',
      formatTime(cache),
      [cache.dependency ?? formatLocation(cache.place), cache.dependency ? 'dim' : 'cyan'],
    ]),
  );
  if (caches.length > visibleCaches.length)
    layout.addParagraph([[`and ${formatCount(caches.length - visibleCaches.length)} more`, 'dim']]);
  printEarlierCounts(layout, visibleCaches);
}

/** The panel shows each cache's own counts, which include these. */
function printEarlierCounts(layout: TextLayout, caches: CacheReport[]): void {
  const rates = caches.flatMap(({ name, hits, misses, earlier }) => {
    if (!earlier) return [];
    const accessCount = hits + misses + earlier.hits + earlier.misses;
    return `${name} ${formatPercent((hits + earlier.hits) / accessCount, 1)} of ${formatCount(accessCount)}`;
  });
  if (rates.length === 0) return;
  const text = `These counts cover only the trace. Hit rates with the earlier accesses: ${rates.join(', ')}.`;
  layout.addParagraph([[text, 'dim']]);
}

export function printSizing(layout: TextLayout, name: string, sizing: Sizing): void {
  const { accesses, distinctKeys, goals, present, isRecursive, caveats, namesakes } = sizing;
  const basis = `${formatPlural(accesses, 'access', 'accesses')}, ${formatPlural(distinctKeys, 'distinct key')}`;
  const which = namesakes ? `, in the most used of ${formatCount(namesakes)} caches` : '';
  layout.addBlankLine();
  layout.addParagraph([
    [name, 'bold'],
    [` · ${basis}${which}`, 'dim'],
  ]);
  layout.addTable(
    [
      { title: '', keeps: 'start' },
      { title: sizing.measure === 'size' ? 'Size' : 'Weight' },
      { title: 'Hit rate' },
      { title: 'Misses' },
    ],
    [
      ...(present ? [{ label: 'Current', ...present }] : []),
      ...goals.map((goal) => ({ label: `${formatPercent(goal.share)} of possible hits`, ...goal })),
      ...(present?.size === Infinity ? [] : [{ label: 'Unbounded', ...sizing.ceiling }]),
    ].map((row): Span[] => [
      row.label,
      [formatCacheSize(row.size), 'bold'],
      formatHitRate(row),
      formatMisses(row),
    ]),
    '  ',
  );
  const notes = [
    ...(goals.length === 0 && sizing.ceiling.hits === 0
      ? ['No key is accessed twice, so no cache size produces a hit.']
      : []),
    ...(isRecursive
      ? ['A hit skips its recursive calls, so the targets are based on computations avoided.']
      : []),
    ...caveats.map((caveat) => `≈ ${CAVEATS[caveat]}`),
    describeSimulatedPolicy(sizing),
  ].filter(Boolean);
  for (const note of notes) layout.addParagraph([[note, 'dim']], '  ');
}
