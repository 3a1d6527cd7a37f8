import type { ComponentChildren, JSX } from 'preact';
import {
  formatCacheSize,
  formatHitRate,
  formatMisses,
  type SizeRow,
  type SizingReport,
} from '../../../../runtime/analysis/sizing/index.js';
import { formatEstimate } from '../../features/memory/use-memory.js';
import { formatDuration, formatPercent } from '../../ui/format/quantities.js';
import type { SizeAction } from './apply-size.js';
import { describeCostMethod, estimateBytes, estimateMissTime, type UnitCosts } from './size-costs.js';
import { describeMethod } from './sizing-messages.js';
import { parseTriedSize } from './tried-size.js';

interface SizeTableProps {
  report: SizingReport;
  unit: UnitCosts;
  tried: SizeRow | undefined;
  triedText: string;
  onTry(text: string): void;
  /** A string is the reason why no size can be applied. */
  action: SizeAction | string;
  onApply(size: number): void;
}

export function SizeTable({
  report,
  unit,
  tried,
  triedText,
  onTry,
  action,
  onApply,
}: SizeTableProps): JSX.Element {
  const { present, goals, isRecursive, measure } = report;
  // Of the goals that one size meets, only the highest gets a row.
  const distinctGoals = goals.filter(({ row }, index) => row.size !== goals[index + 1]?.row.size);
  const costMethod = describeCostMethod(report, unit);
  const noun = measure === 'size' ? 'Size' : 'Weight';
  const [verb, noActionReason] = typeof action === 'string' ? [undefined, action] : [action.verb];
  const [hasMemory, hasTime] = [unit.entryBytes > 0, unit.missTime > 0];

  function renderRow(
    name: string,
    row: SizeRow | undefined,
    size: ComponentChildren,
    title?: string,
  ): JSX.Element {
    const isApproximate = row?.accuracy !== 'exact';
    return (
      <tr key={name}>
        <th scope="row" title={title}>
          {name}
        </th>
        <td>{size}</td>
        <td>{row && formatHitRate(row)}</td>
        <td>{row && formatMisses(row)}</td>
        <td class="lru-sizing-optimum">
          {row?.optimal !== undefined && `${isApproximate ? '≈' : ''}${formatPercent(row.optimal, 1)}`}
        </td>
        {hasMemory && <td>{row && formatEstimate(estimateBytes(row, report, unit))}</td>}
        {hasTime && (
          <td>
            {row &&
              `${row.accuracy === 'unfinished' ? '' : '≈'}${formatDuration(estimateMissTime(row, unit))}`}
          </td>
        )}
        <td>
          {verb && row && row.size !== present.size && (
            <button
              type="button"
              class="lru-link"
              aria-label={`${verb} ${verb === 'Resize' ? 'to' : 'at'} ${formatCacheSize(row.size)}`}
              onClick={() => onApply(row.size)}
            >
              {verb}
            </button>
          )}
        </td>
      </tr>
    );
  }

  const input = (
    <input
      class="lru-input"
      aria-label={`${noun} to try`}
      placeholder={measure}
      inputMode="numeric"
      value={triedText}
      aria-invalid={triedText.trim() !== '' && Number.isNaN(parseTriedSize(triedText, measure))}
      onInput={({ currentTarget }) => onTry(currentTarget.value)}
    />
  );
  return (
    <table class="lru-sizing-table" aria-label="Sizes" data-measure={measure}>
      <thead>
        <tr>
          <td />
          <th scope="col" title={noActionReason}>
            {noun}
          </th>
          <th scope="col" title={describeMethod(report)}>
            Hit rate
          </th>
          <th scope="col">Misses</th>
          {present.optimal === undefined ? (
            <td class="lru-sizing-optimum" />
          ) : (
            <th scope="col" class="lru-sizing-optimum" title="Belady's algorithm, which knows the future">
              Optimum
            </th>
          )}
          {hasMemory && (
            <th scope="col" class="lru-sizing-cost" title={costMethod}>
              Memory
            </th>
          )}
          {hasTime && (
            <th scope="col" class="lru-sizing-cost" title={costMethod}>
              Miss time
            </th>
          )}
          <td />
        </tr>
      </thead>
      <tbody>
        {renderRow('Now', present, formatCacheSize(present.size))}
        {distinctGoals.map(({ ratio, row }) => {
          const percent = formatPercent(ratio);
          const goal = isRecursive
            ? `at which ${percent} of the computations are needed ones`
            : `with ${percent} of the possible hits`;
          return renderRow(
            `${percent} of possible`,
            row,
            formatCacheSize(row.size),
            `The smallest ${measure} ${goal}`,
          );
        })}
        {renderRow('Try', tried, input)}
      </tbody>
    </table>
  );
}
