import { expect, test } from 'vitest';
import { addCache } from '../../fixtures/page-caches.js';
import { createTestStore } from '../../fixtures/panel-store.js';
import { getEditingStore } from './editing-store.js';

test.each([
  ['another cache is selected', (panel) => panel.selectCache(2), { isWarning: true }, false],
  ['time travel starts', (panel) => panel.seek(1), { isWarning: true }, false],
  ['another entry is selected', (panel) => panel.selectKey(7), { isWarning: false }, false],
  ['an edit with a warning selects its entry', (panel) => panel.selectKey(7), { isWarning: true }, true],
  ['the tab changes', (panel) => panel.setView('events'), { isWarning: false }, true],
])('the message of an edit, when %s', (_, act, message, isRetained) => {
  const store = createTestStore();
  const panel = store.getState();
  for (const id of [1, 2]) addCache(panel.timeline, id, `cache${id}`);
  panel.selectCache(1);
  getEditingStore(store).setState({ error: { cacheId: 1, text: 'The message', ...message } });
  act(panel);
  expect(getEditingStore(store).getState().error !== undefined).toBe(isRetained);
});
