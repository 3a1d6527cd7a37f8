import { beforeEach, expect, test, vi } from 'vitest';
import { createStore } from 'zustand/vanilla';
import { recordCaches } from '../../fixtures/record-caches.js';
import { copyText } from '../../ui/components/clipboard.js';
import { getNoticeStore } from '../notice/notice-store.js';
import { copyKey, copyValue } from './copy-actions.js';

vi.mock('../../ui/components/clipboard.js');
beforeEach(() => void vi.mocked(copyText).mockReset().mockReturnValue(true));

const LONG = 'k'.repeat(500);

/** Creates a panel store with one cached entry. `responses` has the page's result for each command type. */
function createPanel(key, value, { responses = {}, kind = 'cache', ...userState } = {}) {
  const { timeline, meta, state } = recordCaches([5], (cache) => cache.set(key, value));
  const sendCommand = async (_, { type }) =>
    responses[type] ?? Promise.reject(new Error('The command failed.'));
  const store = createStore(() => ({
    timeline,
    connection: { sendCommand, getOfflineReason: () => undefined },
    ...userState,
  }));
  const cache = { ...meta, name: 'f', kind };
  const subject = { cache, ...state.getEntry(state.getOlderSlot(0)), path: [] };
  const runCopy = async (copy) => {
    await copy(store, subject);
    return [vi.mocked(copyText).mock.lastCall[0], getNoticeStore(store).getState().notice?.text];
  };
  return { runCopy };
}

test('a complete preview is copied without a request, and a string is unquoted', async () => {
  const { runCopy } = createPanel('a "b"', 1.5, { imported: {} });
  expect([await runCopy(copyKey), await runCopy(copyValue)]).toEqual([
    ['a "b"', undefined],
    ['1.5', undefined],
  ]);
});

test("a truncated key is fetched from the page, also during time travel, and a function's is copied as a call", async () => {
  const responses = { copy: { text: LONG, complete: true } };
  expect(await createPanel(LONG, 1, { responses, position: 1 }).runCopy(copyKey)).toEqual([LONG, undefined]);
  expect((await createPanel(LONG, 1, { responses, kind: 'function' }).runCopy(copyKey))[0]).toBe(
    `f("${LONG}")`,
  );
});

test.each([
  [{ imported: {} }, 'A trace holds only previews.'],
  [{ position: 1 }, 'Only a preview is kept of a past value.'],
  [{}, 'The command failed.'],
])('with %j the preview is copied, and the reason given', async (userState, reason) => {
  expect(await createPanel(1, { a: 1 }, userState).runCopy(copyValue)).toEqual([
    '{a: 1}',
    `Copied the preview. ${reason}`,
  ]);
});

test('denied clipboard access is reported', async () => {
  vi.mocked(copyText).mockReturnValue(false);
  expect((await createPanel(1, 2).runCopy(copyValue))[1]).toContain('denied');
});
