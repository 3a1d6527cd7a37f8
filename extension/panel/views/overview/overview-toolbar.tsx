import type { JSX } from 'preact';
import { getMemoryMeter } from '../../features/memory/memory-meter.js';
import { type CountOrigin, formatCountOrigin } from '../../features/summary/count-origin.js';
import { CountOriginButtons } from '../../features/summary/count-origin-buttons.js';
import { usePanelState, usePanelStore } from '../../model/stores/hooks.js';
import { Toolbar, ToolbarButton, ToolbarSpacer } from '../../ui/components/toolbar.js';
import { formatCount, formatPlural } from '../../ui/format/quantities.js';
import type { OverviewRow } from './overview-rows.js';

interface OverviewToolbarProps {
  /** Undefined while the history is being read. */
  rows: OverviewRow[] | undefined;
  origin: CountOrigin | undefined;
  /** Returns the ids of the caches whose memory can be estimated. The Overview must watch them once requested. */
  getEstimableIds(): number[];
}

export function OverviewToolbar({ rows, origin, getEstimableIds }: OverviewToolbarProps): JSX.Element {
  const store = usePanelStore();
  const { position, imported, connection } = usePanelState();
  const isLive = position === undefined && !imported;
  const unregisteredCount = isLive
    ? [...connection.unregisteredCounts.values()].reduce((sum, count) => sum + count, 0)
    : 0;
  return (
    <Toolbar label="Overview">
      <CountOriginButtons disabled={rows === undefined} />
      {isLive && (
        <ToolbarButton
          label="Estimate memory"
          text="Estimate memory"
          title="Estimate the memory of every listed cache again, including large ones"
          onClick={() => getMemoryMeter(store).requestEstimates(getEstimableIds())}
        />
      )}
      <ToolbarSpacer />
      <span class="lru-overview-total">
        {rows ? describeRows(rows, origin) : 'Reading the history…'}
        {unregisteredCount > 0 && `. ${formatCount(unregisteredCount)} more are not listed`}
      </span>
    </Toolbar>
  );
}

function describeRows(rows: OverviewRow[], origin: CountOrigin | undefined): string {
  let [cacheCount, unknownCount, missedCacheCount, hits, misses] = [0, 0, 0, 0, 0];
  const addRow = (row: OverviewRow): void => {
    if (row.kind !== 'cache') {
      row.children.forEach(addRow);
      return;
    }
    cacheCount++;
    unknownCount += Number(Number.isNaN(row.hits));
    missedCacheCount += Number(row.misses > 0);
    hits += row.hits || 0;
    misses += row.misses || 0;
  };
  rows.forEach(addRow);
  if (unknownCount > 0 && unknownCount === cacheCount)
    return `${formatPlural(cacheCount, 'cache')}: events are missing at this moment`;
  const sign = unknownCount > 0 ? '≥' : '';
  const counts = `${sign}${formatPlural(hits, 'hit')}, ${sign}${formatPlural(misses, 'miss', 'misses')}`;
  if (origin === undefined) return `${formatPlural(cacheCount, 'cache')}: ${counts}`;
  const since = formatCountOrigin(origin);
  return hits + misses + unknownCount === 0
    ? `${since}: no calls`
    : `${since}: ${counts}${missedCacheCount > 0 ? ` in ${formatPlural(missedCacheCount, 'cache')}` : ''}`;
}
