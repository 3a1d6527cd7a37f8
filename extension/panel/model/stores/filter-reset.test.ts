import { expect, test } from 'vitest';
import { Timeline } from '../../../../runtime/replay/timeline.js';
import { addCache, disposeCache } from '../../fixtures/page-caches.js';
import { createTestStore } from '../../fixtures/panel-store.js';
import { getCallsOptionsStore } from './calls-options.js';
import { resetFiltersOnNewProgram } from './filter-reset.js';

function createFilteredPanel() {
  const store = createTestStore();
  resetFiltersOnNewProgram(store);
  const { timeline, selectCache, setFilter } = store.getState();
  addCache(timeline, 1, 'users');
  addCache(timeline, 2, 'prices');
  selectCache(1);
  setFilter('ada');
  getCallsOptionsStore(store).setState({ callFilter: 'misses' });
  const getFilters = () => [store.getState().filter, getCallsOptionsStore(store).getState().callFilter];
  return { ...store.getState(), getFilters };
}

test('selecting another cache keeps the filters, also one that was created later', () => {
  const { timeline, selectCache, getFilters } = createFilteredPanel();
  selectCache(2);
  addCache(timeline, 3, 'images');
  selectCache(3);
  expect(getFilters()).toEqual(['ada', 'misses']);
});

test.each([
  ['users', ['ada', 'misses']],
  ['prices', ['ada', 'misses']],
  ['fib', ['', 'all']],
])('after a cache named %s replaces the selected one, the filters are %j', (name, expected) => {
  const hotUpdate = createFilteredPanel();
  for (const id of [1, 2]) disposeCache(hotUpdate.timeline, id);
  hotUpdate.selectKey(undefined);
  addCache(hotUpdate.timeline, 3, name);
  hotUpdate.selectCache(3);
  expect(hotUpdate.getFilters()).toEqual(expected);

  const fileImport = createFilteredPanel();
  const timeline = new Timeline();
  addCache(timeline, 1, name);
  fileImport.openImported({ name: 'trace', timeline });
  expect(fileImport.getFilters()).toEqual(expected);
});
