import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ResourceList } from './resource-list.js';

beforeEach(() => vi.useFakeTimers({ now: 1000 }));
afterEach(() => vi.useRealTimers());

function createList(earlierResources) {
  const addListener = vi.fn();
  const getResources = vi.fn((callback) => callback(earlierResources));
  const list = new ResourceList({ getResources, onResourceAdded: { addListener } });
  return { list, getResources, addResource: addListener.mock.calls[0][0] };
}

const createScript = (url) => ({ type: 'script', url });

test('a page that loaded before the panel costs one getResources call', async () => {
  const { list, getResources, addResource } = createList([createScript('a.js')]);
  expect(list.listObserved(500)).toEqual([]);
  expect(getResources).not.toHaveBeenCalled();
  await list.listAll(500);
  addResource(createScript('b.js'));
  expect(await list.listAll(500)).toEqual([createScript('a.js'), createScript('b.js')]);
  expect(getResources).toHaveBeenCalledOnce();
});

test('a later page costs none, and lacks the resources of the previous page', async () => {
  const { list, getResources, addResource } = createList([]);
  addResource(createScript('old.js'));
  addResource(createScript('shared.js'));
  vi.advanceTimersByTime(2000);
  addResource(createScript('new.js'));
  addResource(createScript('shared.js'));
  expect(await list.listAll(2000)).toEqual([createScript('new.js'), createScript('shared.js')]);
  expect(getResources).not.toHaveBeenCalled();
});
