// A typed array converts the results that are written to it.

import type { FindingDefinition } from '../definition.js';
import { NoticeDetector, type NoticeEvidence, pauseAtNotice } from '../detection/notice-detector.js';

export const narrowCell: FindingDefinition<NoticeEvidence<'narrow-cell'>> = {
  kind: 'narrow-cell',
  scope: 'cache',
  // Suspected, since code can rely on it.
  createDetector: () => new NoticeDetector('narrow-cell', () => true),
  supersedes: ['stale', 'falsy-result'],
  findFaultSite: pauseAtNotice('put'),
  describe: () => ({
    title: 'Overflow or truncation: a result does not fit the typed array',
    evidence: 'A hit returns the converted value instead of the computed one.',
    fix: 'Use a plain Array, or a Float64Array: it holds fractions, Infinity and integers up to 2 ** 53.',
  }),
};
