import { expect, onTestFinished, test } from 'vitest';
import { recordTimeline } from '../../../../runtime/analysis/calls/fixtures/histories.js';
import { LruCache } from '../../../../runtime/index.js';
import { setHost } from '../../model/stores/host.js';
import { SavedTimeline } from './saved-timeline.js';

function createTab() {
  const items = new Map();
  const unloadListeners = new Set();
  const tab = {
    chunks: [],
    /** Unloads the page, and returns the saved timeline of the next page load. */
    reload() {
      for (const listener of unloadListeners) listener();
      unloadListeners.clear();
      const panel = { onClose: onTestFinished };
      setHost(panel, { storage, chunkStore });
      return new SavedTimeline(panel, 'key');
    },
  };
  const storage = { getItem: (key) => items.get(key) ?? null, setItem: (key, text) => items.set(key, text) };
  const chunkStore = {
    put: (_, chunk) => tab.chunks.push(structuredClone(chunk)),
    getAll: async () => tab.chunks,
    delete: () => tab.chunks.splice(0),
    onUnload(listener) {
      unloadListeners.add(listener);
      return () => unloadListeners.delete(listener);
    },
  };
  return tab;
}

function recordPuts(count) {
  const cache = new LruCache({ maxSize: Infinity });
  return recordTimeline([cache], () => Array.from({ length: count }, (_, key) => cache.set(key, key)));
}

const ignoreProgress = async () => {};

test('a timeline is complete after an immediate reload, and lost chunks are reported', async () => {
  const tab = createTab();
  const timeline = recordPuts(5000);
  tab.reload().save({ name: 'run', timeline });
  const loaded = await tab.reload().load(ignoreProgress);
  expect([loaded.timeline.log.length, loaded.warnings]).toEqual([timeline.log.length, []]);
  tab.chunks.pop();
  expect((await tab.reload().load(ignoreProgress)).warnings).toEqual([
    `The browser did not store ${timeline.log.length - 4096} events from before a reload.`,
  ]);
});

test('a recording has the events of each page load once, and nothing is left after it is discarded', async () => {
  const tab = createTab();
  const [first, second] = [recordPuts(3), recordPuts(4)];
  let saved = tab.reload();
  saved.begin({ name: 'recording' });
  saved.follow(first, 0, () => first.log.end);
  saved = tab.reload();
  saved.follow(second, 0, () => second.log.end);
  const { timeline, warnings } = await saved.load(ignoreProgress, second);
  const sizes = [...timeline.caches.keys()].map((id) => timeline.getLatestState(id).size);
  expect([sizes, warnings]).toEqual([[3, 4], []]);
  saved.discard();
  expect([tab.chunks, tab.reload().summary]).toEqual([[], undefined]);
});
