// A memoized function mutates its arguments.

import { formatTimes } from '../../formatting/quantities.js';
import type { FindingDefinition } from '../definition.js';
import { NoticeDetector, type NoticeEvidence, pauseAtNotice } from '../detection/notice-detector.js';

export const mutatedArgument: FindingDefinition<NoticeEvidence<'mutated-argument'>> = {
  kind: 'mutated-argument',
  scope: 'cache',
  createDetector: () => new NoticeDetector('mutated-argument'),
  findFaultSite: pauseAtNotice('miss'),
  describe: ({ count }) => ({
    title: 'Side effect: the function mutates its arguments',
    evidence: `Reported ${formatTimes(count)}. A hit skips the function, so it also skips the mutation.`,
    fix: 'Copy the argument first, as in list.toSorted() instead of list.sort().',
  }),
};
