import { expect, test } from 'vitest';
import { formatVerifyResult } from './verify-messages.js';

const REPORT = { state: 'done', entries: 24, chosen: 24, checked: 24, unknown: 0, differing: 0, skipped: 0 };

test.each([
  [{}, 'Checked 24 entries: none differs.'],
  [
    { checked: 0, skipped: 24, skipReason: 'It was collected.' },
    'Checked 0 of 24 entries. 24 could not be recomputed. It was collected.',
  ],
  [{ unknown: 24 }, 'Checked 0 of 24 entries. 24 could not be compared in full.'],
  [{ unknown: 4, differing: 1 }, 'Checked 20 of 24 entries: 1 differs. 4 could not be compared in full.'],
  [{ state: 'out-of-time', checked: 0 }, 'Timed out. Checked 0 of 24 entries.'],
  [{ differing: 1, inconclusiveReason: 'It is random.' }, 'Inconclusive. It is random.'],
  [{ uncached: { agreeing: 0, difference: {} } }, 'The cache changes a result.'],
  [
    { differing: 1, inconclusiveReason: 'It has state.', uncached: { agreeing: 2, difference: {} } },
    'The cache changes a result. 2 other calls agreed before the one below.',
  ],
  [{ differing: 1, uncached: { agreeing: 0, difference: {} } }, 'Checked 24 entries: 1 differs.'],
  [
    {
      checked: 0,
      skipped: 24,
      skipReason: 'It has a Proxy.',
      uncached: { agreeing: 0, incompleteReason: 'It has a Proxy.' },
    },
    'Not verified. It has a Proxy.',
  ],
])('the outcome is one statement, and counts only compared entries: %j', (fields, expected) => {
  expect(formatVerifyResult({ ...REPORT, ...fields })).toBe(expected);
});
