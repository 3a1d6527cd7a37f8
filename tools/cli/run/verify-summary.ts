import {
  describeInvalidResult,
  findInvalidResult,
  formatAgreement,
} from '../../../runtime/analysis/findings/index.js';
import { formatPlural } from '../../../runtime/analysis/formatting/index.js';
import { formatKeyLabel } from '../../../runtime/protocol/index.js';
import type { Timeline } from '../../../runtime/replay/index.js';
import type { Status } from '../script/messages.js';

/** Each takes a pass over the events. */
const MAX_SEARCHED_CACHES = 20;

/** Returns where the first own function whose answer is NaN, undefined or an infinity got that from. */
function describeInvalidAnswer(timeline: Timeline): string | undefined {
  const ownCaches = timeline.caches
    .values()
    .filter(({ kind, dependency, react }) => kind === 'function' && !dependency && !react);
  for (const meta of ownCaches.take(MAX_SEARCHED_CACHES)) {
    const result = findInvalidResult(timeline, meta.id);
    if (result)
      return describeInvalidResult(result)
        .map((part) => (typeof part === 'string' ? part : formatKeyLabel(meta, part.args)))
        .join('');
  }
  return undefined;
}

/** States the outcome of `--verify`. The calls that agree say nothing once one differs. */
export function summarizeVerification(
  { checked, entries, calls, agreeing, differingNames, warnings }: NonNullable<Status['verified']>,
  timeline: Timeline,
): string {
  if (differingNames.length > 0)
    return `--verify found that the cache changes a result of ${new Intl.ListFormat('en').format(differingNames)}.`;
  const isComplete = agreeing === calls && checked === entries && warnings.length === 0;
  return [
    checked > 0 && `--verify recomputed ${formatPlural(checked, 'entry', 'entries')}.`,
    formatAgreement({ calls, agreeing, isComplete }),
    describeInvalidAnswer(timeline),
  ]
    .filter(Boolean)
    .join(' ');
}
