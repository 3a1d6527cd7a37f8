import type { UncachedVerification } from '../../protocol/verification.js';
import { formatCount, formatPlural } from '../formatting/quantities.js';
import type { CallRecord } from './detection/call-stack.js';
import type { InvalidResult, ReturningCall } from './invalid-result.js';
import { formatLineSuffix } from './message.js';

/** Says how many calls return the same without the cache, and what follows from that. */
export function formatAgreement({
  calls,
  agreeing,
  isComplete,
}: Pick<UncachedVerification, 'calls' | 'agreeing' | 'isComplete'>): string {
  if (agreeing === 0) return 'No call was compared without the cache.';
  if (isComplete) {
    const subject = calls === 1 ? 'The only call returns' : `All ${formatCount(calls)} calls return`;
    return `${subject} the same without the cache. If the answer is wrong, the recurrence or a base case is the likelier cause.`;
  }
  return `Compared ${formatCount(agreeing)} of ${formatPlural(calls, 'known call')} without the cache, and none of those differs.`;
}

/** Returns a sentence as its text and the calls in it, which the panel shows as links. */
export function describeInvalidResult({
  value,
  answer,
  first,
  firstComputed,
}: InvalidResult): (string | CallRecord)[] {
  const describeSource = (call: ReturningCall): (string | CallRecord)[] => [
    call,
    formatLineSuffix(call.line),
  ];
  if (first.event === answer.event)
    return [answer, ` returned ${value}${formatLineSuffix(first.line)}, and no call under it did.`];
  return [
    answer,
    ` returned ${value}. The first call to return that was `,
    ...describeSource(first),
    ...(firstComputed
      ? [', and the first to compute it from other calls was ', ...describeSource(firstComputed)]
      : []),
    '.',
  ];
}
