import { expect, test } from 'vitest';
import { CLEAR, NOTICE } from '../../../protocol/event-codes.js';
import { createScriptedTimeline } from '../../calls/fixtures/histories.js';
import { listEvidence } from '../fixtures/record-findings.js';

const createNotice = (topic, message = '') => ({ code: NOTICE, detail: { topic, message } });
const listKinds = (...events) => listEvidence(createScriptedTimeline(events)).map(({ type }) => type);

test('each run of Verify replaces the result of the previous one', () => {
  const events = [createNotice('stale', 'first'), createNotice('stale', 'second')];
  expect(listEvidence(createScriptedTimeline(events))).toMatchObject([
    { count: 1, notices: [{ message: 'second' }] },
  ]);
  expect(listKinds(createNotice('stale'), createNotice('verified'))).toEqual([]);
});

test('a clear removes the finding', () => {
  expect(listKinds(createNotice('stale'), { code: CLEAR })).toEqual([]);
});

test.each(['shared-row', 'outside-table', 'narrow-cell'])('%s supersedes it', (kind) => {
  expect(listKinds(createNotice('stale'), createNotice(kind))).toEqual([kind]);
});
