import { expect, test, vi } from 'vitest';
import { memoize } from '../../../index.js';
import { recordTimeline } from '../../calls/fixtures/histories.js';
import { listEvidence } from '../fixtures/record-findings.js';

test('mutations are findings', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const sorted = memoize((list) => [...list.sort()], { checkMutation: true });
  const list = [2, 1];
  const findings = listEvidence(recordTimeline([sorted], () => [sorted(list).pop(), sorted(list)]));
  warn.mockRestore();
  expect(findings.map(({ type }) => type)).toEqual(['mutated-argument', 'mutated-result']);
});
