// A hand-written table is accessed outside its bounds.

import type { FindingDefinition } from '../definition.js';
import { NoticeDetector, type NoticeEvidence, pauseAtNotice } from '../detection/notice-detector.js';

export const outsideTable: FindingDefinition<NoticeEvidence<'outside-table'>> = {
  kind: 'outside-table',
  scope: 'cache',
  // Suspected, since code can rely on it.
  createDetector: () => new NoticeDetector('outside-table', () => true),
  supersedes: ['stale', 'falsy-result', 'never-stored', 'narrow-cell'],
  findFaultSite: pauseAtNotice('hit'),
  describe: () => ({
    title: 'Index out of bounds in the memo table',
    evidence:
      'An out-of-bounds read returns undefined instead of the sentinel, and a typed array ignores an out-of-bounds write.',
    fix: 'Indexes from 0 to n need a length of n + 1. If the index is negative, fractional or NaN, correct it, or handle that base case before the lookup.',
  }),
};
