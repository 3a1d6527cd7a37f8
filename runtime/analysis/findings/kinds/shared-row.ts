// Several rows of a hand-written table are one object.

import type { FindingDefinition } from '../definition.js';
import { NoticeDetector, type NoticeEvidence, pauseAtNotice } from '../detection/notice-detector.js';

export const sharedRow: FindingDefinition<NoticeEvidence<'shared-row'>> = {
  kind: 'shared-row',
  scope: 'cache',
  // Suspected, since code can rely on it.
  createDetector: () => new NoticeDetector('shared-row', () => true),
  supersedes: ['stale'],
  findFaultSite: pauseAtNotice('hit'),
  describe: () => ({
    title: 'Aliased rows: every row of the table is the same object',
    evidence: 'A result that is written to one row is read from every other row too.',
    fix: 'fill(row) puts the same reference at every index. Create a new row for each index, as in Array.from({ length: rows }, () => Array(columns).fill(-1)).',
  }),
};
