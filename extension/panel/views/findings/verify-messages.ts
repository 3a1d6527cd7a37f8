import type { Verification } from '../../../../runtime/protocol/index.js';
import { formatCount, formatPlural } from '../../ui/format/quantities.js';

const STATE_PREFIXES = {
  done: '',
  cancelled: 'Cancelled. ',
  'out-of-time': 'Timed out. ',
  failed: 'An error in the application ended it. ',
};

/** Whether only the run without the cache showed a difference. The entries then say nothing about the outcome. */
function hasOnlyUncachedDifference({ uncached, differing, inconclusiveReason }: Verification): boolean {
  return uncached?.difference !== undefined && (differing === 0 || inconclusiveReason !== undefined);
}

/** Whether nothing was compared, with or without the cache, for one reason. */
function wasSkipped({ checked, skipReason, uncached }: Verification): boolean {
  return (
    checked === 0 &&
    skipReason !== undefined &&
    uncached?.agreeing === 0 &&
    uncached.incompleteReason === skipReason
  );
}

/** States the outcome. It says that no entry differs only of the entries that were compared in full. */
export function formatVerifyResult(report: Verification): string {
  const { state, entries, chosen, checked, differing, unknown, skipped, skipReason } = report;
  if (state === 'running' && report.uncached)
    return `Compared ${formatCount(report.uncached.agreeing)} of ${formatPlural(report.uncached.calls, 'call')} without the cache…`;
  if (state === 'running') return `Checked ${formatCount(checked)} of ${formatCount(chosen)}…`;
  if (hasOnlyUncachedDifference(report)) {
    const agreeing = report.uncached?.agreeing;
    return `The cache changes a result.${agreeing ? ` ${formatPlural(agreeing, 'other call')} agreed before the one below.` : ''}`;
  }
  if (wasSkipped(report)) return `Not verified. ${skipReason}`;
  // Of a function that cannot run with its cache intact, only the calls are compared.
  if (entries === 0 && (report.uncached?.calls || report.uncached?.incompleteReason))
    return STATE_PREFIXES[state].trim();
  if (entries === 0) return 'The cache has no computed entry to check.';
  const comparedCount = checked - unknown;
  const total = formatPlural(entries, 'entry', 'entries');
  const scope = comparedCount === entries ? total : `${formatCount(comparedCount)} of ${total}`;
  const outcome =
    differing === 0 ? 'none differs' : `${formatCount(differing)} ${differing === 1 ? 'differs' : 'differ'}`;
  const summary = report.inconclusiveReason
    ? `Inconclusive. ${report.inconclusiveReason}`
    : `Checked ${scope}${comparedCount > 0 ? `: ${outcome}` : ''}.`;
  return [
    STATE_PREFIXES[state] + summary,
    unknown > 0 && `${formatCount(unknown)} could not be compared in full.`,
    skipped > 0 && `${formatCount(skipped)} could not be recomputed. ${skipReason}`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Returns the result of the run without the cache, unless it adds nothing to that of the entries. */
export function getUncachedResult(report: Verification): Verification['uncached'] {
  const { uncached, differing } = report;
  if (hasOnlyUncachedDifference(report)) return uncached;
  if (differing > 0 || wasSkipped(report)) return undefined;
  return uncached?.calls || uncached?.incompleteReason ? uncached : undefined;
}

/** Returns a warning for each side effect of the run that could not be undone. */
export function listSideEffectWarnings({ disturbed, escaped }: Verification): string[] {
  return [
    ...(disturbed.length > 0
      ? [`The runs used ${disturbed.join(', ')}, whose entries cannot be restored.`]
      : []),
    ...(escaped
      ? [
          'The function waited for a timer or a request. Any memoized call that it made after that counted as the application’s own.',
        ]
      : []),
  ];
}
