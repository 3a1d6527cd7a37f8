import { expect, test } from 'vitest';
import { Timeline } from '../../../../runtime/replay/timeline.js';
import { addCache, disposeCache, WORKER } from '../../fixtures/page-caches.js';
import { recordCaches, runLookups } from '../../fixtures/record-caches.js';
import { getVisibleState, resolveView } from './derived-state.js';

function createTimeline(...names) {
  const timeline = new Timeline();
  for (const [index, name] of names.entries()) addCache(timeline, index + 1, name);
  return timeline;
}

const createView = (timeline, choices = {}) => resolveView({ timeline }, choices, timeline);

test('a page with one cache has it selected, and editable', () => {
  expect(createView(createTimeline('fib'))).toMatchObject({ cacheId: 1, readOnly: false });
});

test('after a reload the selected cache is selected again, even if it is created late', () => {
  const reloaded = new Timeline();
  let view = createView(createTimeline('a', 'b'), { cacheId: 2, preferredName: 'b', selectedKey: 7 });
  view = resolveView(view, {}, reloaded);
  addCache(reloaded, 3, 'a');
  view = resolveView(view, {}, reloaded);
  expect(view).toMatchObject({ cacheId: 3, selectedKey: undefined });
  addCache(reloaded, 4, 'b');
  expect(resolveView(view, {}, reloaded).cacheId).toBe(4);
});

test('the selection moves to a replacement, but not to a same-named cache in another source, or while the cache is in use', () => {
  const timeline = createTimeline('fib');
  addCache(timeline, 2, 'fib', { source: WORKER });
  const view = createView(timeline);
  disposeCache(timeline, 1);
  expect(resolveView(view, {}, timeline)).toMatchObject({ cacheId: 1, readOnly: true });
  addCache(timeline, 3, 'fib');
  expect(resolveView(view, {}, timeline).cacheId).toBe(3);
  for (const userState of [{ selectedWhileDisposed: true }, { position: 0 }, { editingKey: 1 }]) {
    expect(resolveView(view, userState, timeline).cacheId).toBe(1);
  }
});

test('a disposed cache is replaced by a newer cache, not by an existing one', () => {
  const timeline = createTimeline('a', 'b');
  let view = createView(timeline);
  disposeCache(timeline, 1);
  view = resolveView(view, {}, timeline);
  expect(view.cacheId).toBe(1);
  addCache(timeline, 3, 'c');
  expect(resolveView(view, {}, timeline).cacheId).toBe(3);
});

test("an application's collected table is shown before a dependency's cache, and stays selected when one is created", () => {
  const timeline = new Timeline();
  addCache(timeline, 1, 'hashes', { dependency: 'immutable' });
  addCache(timeline, 2, 'solve', { library: 'hand-written' });
  disposeCache(timeline, 2);
  const view = createView(timeline);
  expect(view.cacheId).toBe(2);
  addCache(timeline, 3, 'selectTicks', { dependency: 'recharts' });
  expect(resolveView(view, {}, timeline).cacheId).toBe(2);
});

test('an unused cache of a minified library is selected only while it is alone, or if the user chose it', () => {
  const timeline = new Timeline();
  addCache(timeline, 1, 't', { place: { file: 'https://app.test/lodash.min.js', line: 67, column: 1 } });
  const view = createView(timeline);
  expect(view.cacheId).toBe(1);
  addCache(timeline, 2, 'distance');
  expect(createView(timeline).cacheId).toBe(2);
  expect(resolveView(view, {}, timeline).cacheId).toBe(2);
  expect(resolveView(view, { preferredName: 't' }, timeline).cacheId).toBe(1);
});

test('the past is read-only, and stays inside the log', () => {
  const { timeline } = recordCaches([5], (cache) => runLookups(cache, [1, 2]));
  const past = createView(timeline, { position: 2 });
  expect([getVisibleState(past).size, past.readOnly]).toEqual([1, true]);
  expect(resolveView(past, { position: 99 }, timeline).position).toBe(4);
  expect(resolveView(past, { position: undefined }, timeline)).toMatchObject({
    visiblePosition: 4,
    readOnly: false,
  });
});

test("a file's cache ids are not confused with the page's", () => {
  const live = createTimeline('a', 'b');
  const view = createView(live, { cacheId: 2, preferredName: 'b', selectedKey: 7 });
  const file = resolveView(view, { imported: { name: 'x', timeline: createTimeline('c', 'd') } }, live);
  expect(file).toMatchObject({ cacheId: 1, selectedKey: undefined, readOnly: true });
  expect(resolveView(file, { imported: undefined }, live)).toMatchObject({ cacheId: 2, readOnly: false });
});
