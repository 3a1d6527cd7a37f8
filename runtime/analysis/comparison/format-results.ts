import { formatCount, formatPlural } from '../formatting/quantities.js';
import type { ResultComparison } from './results.js';

/** Says how many results differ, and which ones could not be compared. `results` is undefined for an anonymized run. */
export function formatResultSummary(results: ResultComparison | undefined): string {
  if (results === undefined) return 'Results are not compared, because an anonymized trace has none.';
  const { differing, comparedCount, partialCount, unmatchedCount, finalResults, isTruncated } = results;
  const outcome = `${differing.length === 0 ? 'none' : formatCount(differing.length)} ${differing.length > 1 ? 'differ' : 'differs'}`;
  const [final] = finalResults;
  return [
    comparedCount === 0
      ? 'No call has a result in both runs.'
      : `Of ${formatPlural(comparedCount, 'call')} with a result in both runs, ${outcome}.`,
    partialCount > 0 && `${formatCount(partialCount)} could be compared only as far as a preview shows.`,
    unmatchedCount > 0 && `${formatPlural(unmatchedCount, 'call')} of the later run could not be paired.`,
    final &&
      `The last outermost call was ${final.labelBefore} = ${final.before}, and is now ${final.label} = ${final.after}.`,
    isTruncated && 'A run has more calls than are compared.',
  ]
    .filter(Boolean)
    .join(' ');
}
