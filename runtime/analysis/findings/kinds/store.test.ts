import { expect, test } from 'vitest';
import { NOTICE } from '../../../protocol/event-codes.js';
import { createScriptedTimeline } from '../../calls/fixtures/histories.js';
import { listEvidence, repeat } from '../fixtures/record-findings.js';

test('store faults are one finding, with the latest few messages', () => {
  const faults = repeat(50, (index) => ({
    code: NOTICE,
    detail: { topic: 'store', message: `fault ${index % 7}` },
  }));
  const [finding, ...others] = listEvidence(createScriptedTimeline(faults));
  expect([finding.count, others]).toEqual([50, []]);
  expect(finding.notices.map(({ message }) => message.at(-1)).join('')).toBe('34560');
});
