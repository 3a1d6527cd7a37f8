import { expect, test } from 'vitest';
import { Timeline } from '../../../runtime/replay/timeline.js';
import { addCache } from '../fixtures/page-caches.js';
import { shouldOpenOverview } from './initial-view.js';

test.each([
  [8, 0, 'own', true],
  [7, 50, 'own', false],
  [0, 8, 'foreign', true],
  [1, 50, 'foreign', true],
  [0, 7, 'foreign', false],
])(
  '%i application names, %i dependency names, %s cache selected: opens the Overview is %s',
  (ownCount, dependencyCount, selectedOwner, expected) => {
    const timeline = new Timeline();
    for (let id = 1; id <= ownCount + dependencyCount; id++)
      addCache(timeline, id, `select${id}`, id > ownCount ? { dependency: 'recharts' } : {});
    expect(shouldOpenOverview({ timeline, cacheId: selectedOwner === 'own' ? 1 : ownCount + 1 })).toBe(
      expected,
    );
  },
);
