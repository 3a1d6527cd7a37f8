import { expect, test } from 'vitest';
import { Timeline } from '../../../../runtime/replay/timeline.js';
import { addCache } from '../../fixtures/page-caches.js';
import { createTestStore } from '../../fixtures/panel-store.js';
import { getFilesStore } from './files-store.js';
import { getRecorder } from './recorder.js';

function showFirstCache(store) {
  addCache(store.getState().timeline, 1, 'users');
  store.getState().selectCache(1);
}

test.each([
  ['a cache appears', showFirstCache],
  [
    'a trace is opened',
    (store) => store.getState().openImported({ name: 'trace', timeline: new Timeline() }),
  ],
  ['the next recording starts', (store) => getRecorder(store).start({ reload: false })],
])('"Nothing was recorded" disappears when %s', async (_, act) => {
  const store = createTestStore();
  getRecorder(store).start({ reload: false });
  await getRecorder(store).stop();
  expect(getFilesStore(store).getState().error).toContain('Nothing was recorded');
  act(store);
  expect(getFilesStore(store).getState().error).toBeUndefined();
  store.close();
});
