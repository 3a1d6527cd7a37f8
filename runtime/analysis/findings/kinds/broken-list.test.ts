import { expect, test } from 'vitest';
import { findings, parseTrace, serializeTrace, stateAt } from '../../../trace/index.js';
import { LINKED_LRU, plantBug, runClass } from '../fixtures/lru-classes.js';

function useCache(cache) {
  for (const key of [1, 2, 3]) cache.put(key, key);
  cache.get(2);
  cache.put(4, 4);
}

test.each([
  {
    bug: ['node.next.prev = node.prev;'],
    line: 3,
    message: 'The list broke in get(2) on line 3. The prev of 1 points to 2 instead of 3.',
    fix: 'a.next === b && b.prev === a',
  },
  {
    bug: ['this.unlink(node); this.link(node);', 'this.link(node);'],
    line: 3,
    message: 'The next of 3 points back to 2, which forms a cycle.',
    fix: 'Unlink a node from both of its neighbours',
  },
  {
    bug: ['this.unlink(node); this.link(node);', 'this.unlink(node);'],
    line: 3,
    message: 'Key 2 is in the index but not in the list. The list, newest first: 3, 1.',
    fix: 'link it in again',
  },
  {
    bug: ['this.unlink(old);'],
    line: 9,
    message: 'The list broke in put(4) on line 9. A node of 1 is in the list but not in the index.',
    fix: 'unlink its old node',
  },
])('$message', ({ bug, line, message, fix }) => {
  const { found } = runClass(plantBug(LINKED_LRU, bug[0], bug[1]), 3, useCache);
  expect(found).toMatchObject([
    {
      kind: 'broken-list',
      place: { line },
      message: expect.stringContaining(message),
      fix: expect.stringContaining(fix),
    },
  ]);
});

test('the class with all that advice applied has no finding and no defect', () => {
  const { found, trace, cacheId } = runClass(LINKED_LRU, 3, useCache);
  const { entries, defects } = stateAt(trace, cacheId);
  expect([found, entries.map(({ label }) => label), defects]).toEqual([[], ['4', '2', '3'], undefined]);
});

test('the list is intact until its operation, also in an anonymized file', async () => {
  const { trace, cacheId } = runClass(plantBug(LINKED_LRU, 'node.next.prev = node.prev;'), 3, useCache);
  const file = await parseTrace(serializeTrace(trace, { anonymize: true }));
  const { sequence } = [...file.events].find(
    (event) => event.cacheId === cacheId && event.kind === 'structure',
  );
  expect(stateAt(file, cacheId, sequence - 1).defects).toBeUndefined();
  expect(stateAt(file, cacheId, sequence).defects).toEqual([
    expect.stringMatching(/^The newer link of k\d+ points to k\d+ instead of k\d+\.$/),
  ]);
  expect(findings(file).map(({ kind }) => kind)).toContain('broken-list');
});
