import { expect, test } from 'vitest';
import { Timeline } from '../../../../runtime/replay/timeline.js';
import { addCache } from '../../fixtures/page-caches.js';
import { getAvailableViews, getVisibleView } from './available-views.js';

test.each([
  [{ kind: 'function' }, 'entries calls key-map events sizing findings compare'],
  [{ kind: 'function', keyMode: 'weak' }, 'entries calls events sizing findings compare'],
  [{ kind: 'function', uncached: { form: 'variable' } }, 'calls events findings compare'],
  [{ kind: 'cache' }, 'entries key-map events sizing findings compare'],
  [{ kind: 'function', lacks: { calls: 'No calls.' } }, 'entries key-map events sizing findings compare'],
  [{ kind: 'function', isSelector: true, order: 'unknown' }, 'entries calls events findings compare'],
  [
    { kind: 'function', react: { api: 'memo' }, graph: { id: 1, inputs: [] } },
    'entries calls dependencies events findings compare',
  ],
])('a cache with %j has the views: %s', (metadata, expected) => {
  const timeline = new Timeline();
  addCache(timeline, 1, 'only', metadata);
  expect(getAvailableViews({ timeline, cacheId: 1 }).join(' ')).toBe(expected);
});

test('Entries replaces the chosen view only for the caches to which it does not apply', () => {
  const timeline = new Timeline();
  addCache(timeline, 1, 'plain');
  addCache(timeline, 2, 'memoized', { kind: 'function' });
  expect([1, 2].map((cacheId) => getVisibleView({ timeline, cacheId, view: 'calls' }))).toEqual([
    'entries',
    'calls',
  ]);
});
