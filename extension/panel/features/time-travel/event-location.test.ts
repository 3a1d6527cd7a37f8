import { expect, test } from 'vitest';
import { MISS } from '../../../../runtime/protocol/event-codes.js';
import { createEmptyEvent } from '../../../../runtime/protocol/events.js';
import { Timeline } from '../../../../runtime/replay/timeline.js';
import { addCache } from '../../fixtures/page-caches.js';
import { createTestStore } from '../../fixtures/panel-store.js';
import { trackEventLocation } from './event-location.js';

test('time travel reports each change of the current line, and undefined when there is none', () => {
  const timeline = new Timeline();
  addCache(timeline, 1, 'located', { place: { file: 'main.ts', line: 3, column: 7 } });
  addCache(timeline, 2, 'unlocated');
  const start = timeline.log.end;
  for (const [cache, fields] of [[1], [1], [1, { line: 9 }], [2], [1]])
    timeline.append({ ...createEmptyEvent(), code: MISS, key: 1, cache, fields });
  const lines = [];
  const store = createTestStore(timeline, {
    editor: { highlightLocation: (location) => lines.push(location?.line) },
  });
  trackEventLocation(store);
  for (let count = 1; count <= 5; count++) store.getState().seek(start + count);
  store.getState().seek(undefined);
  expect(lines).toEqual([3, 9, undefined, 3, undefined]);
});
