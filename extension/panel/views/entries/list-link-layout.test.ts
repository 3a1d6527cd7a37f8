import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { createScriptedTimeline } from '../../../../runtime/analysis/calls/fixtures/histories.js';
import { computeBrokenList, findBreakEvent } from '../../../../runtime/analysis/list/index.js';
import { Code } from '../../../../runtime/protocol/index.js';
import { routeLinks } from './list-link-layout.js';

const META = { name: 'c', kind: 'cache', links: { older: 'next', newer: 'prev' } };
const GEOMETRY = { nodeWidth: 80, left: 0, right: 600, getNodeX: (index) => index * 102 };
/** The list is 8, 7, …, 1, of which six nodes are in view. */
const PUTS = [1, 2, 3, 4, 5, 6, 7, 8].map((key) => ({ code: Code.PUT, key }));

const createStructureEvent = (defects) => ({ code: Code.STRUCTURE, detail: { defects } });
const createList = (defects) =>
  computeBrokenList(createScriptedTimeline([...PUTS, createStructureEvent(defects)]).getLatestState(1));

test('unindexed nodes keep their position, and unlinked entries follow the list', () => {
  const { nodes, listLength, defects } = createList([
    { kind: 'unindexed', node: { key: 7 }, target: 'head' },
    { kind: 'unlinked', node: { key: 6 } },
    { kind: 'wrong-link', node: { key: 5 }, link: 'newer', target: { key: 7, isStale: true } },
  ]);
  expect([nodes.map(({ key }) => key), listLength]).toEqual([[7, 8, 7, 5, 4, 3, 2, 1, 6], 8]);
  expect(defects).toMatchObject([{ index: 0 }, { index: 8 }, { index: 3, targetIndex: 0, expectedKey: 7 }]);
});

test('a link names its target only if that is not in view', () => {
  const targets = [{ key: 8 }, { key: 1 }, { key: 9, isStale: true }, 'null'];
  const labels = targets.map((target) => {
    const list = createList([{ kind: 'wrong-link', node: { key: 6 }, link: 'newer', target }]);
    return routeLinks(list, META, GEOMETRY, String)[0].label;
  });
  expect(labels).toEqual(['prev', 'prev → 1', 'prev → stale 9', 'prev → null']);
});

test('labels stay in view and never overlap, whatever the defects', async () => {
  const node = fc.oneof(
    fc.record({ key: fc.nat(9), isStale: fc.boolean() }),
    fc.constantFrom('head', 'tail', 'null'),
  );
  const defect = fc.record({
    kind: fc.constantFrom('wrong-link', 'cycle'),
    node,
    link: fc.constantFrom('older', 'newer'),
    target: node,
  });
  const property = fc.property(fc.array(defect, { minLength: 1 }), (defects) => {
    const routes = routeLinks(createList(defects), META, GEOMETRY, String);
    for (const route of routes) {
      const end = route.labelX + route.labelWidth;
      expect(route.labelX >= 0 && end <= 600).toBe(true);
      const overlapping = routes.filter(
        ({ lane, labelX }) => lane === route.lane && labelX >= route.labelX && labelX < end,
      );
      expect(overlapping).toEqual([route]);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a list is broken since the first defect after its last repair', () => {
  const createDefects = (key) => createStructureEvent([{ kind: 'unlinked', node: { key } }]);
  const timeline = createScriptedTimeline([
    createDefects(1),
    createStructureEvent([]),
    createDefects(2),
    ...PUTS,
    createDefects(3),
  ]);
  const findAt = (position) =>
    findBreakEvent(timeline.log, 1, position, timeline.computeState(1, position).structure);
  expect([timeline.log.end, 3, 6].map(findAt)).toEqual([4, 2, 4]);
});
