// The store of a persisted function fails to read or write.

import { formatTimes } from '../../formatting/quantities.js';
import type { FindingDefinition } from '../definition.js';
import { NoticeDetector, type NoticeEvidence } from '../detection/notice-detector.js';

export const store: FindingDefinition<NoticeEvidence<'store'>> = {
  kind: 'store',
  scope: 'cache',
  createDetector: () => new NoticeDetector('store'),
  appliesToDependencies: true,
  describe: ({ count }) => ({
    title: 'Store error: a persistence operation failed',
    evidence: `Reported ${formatTimes(count)}. Calls still return correct values, but some entries may not survive a reload.`,
    fix: 'Fix the cause that the message names. To handle these errors in code, pass onError to memoize.',
  }),
};
