import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { getTraceContent } from '../../trace/trace.js';
import { runTransformed } from '../../transform/fixtures/run-transformed.js';
import { listEdges } from './fixtures/list-edges.js';
import { arrangeVertices, buildDependencyGraph, findNeighborhood } from './index.js';

function recordEdges(source, path) {
  const program = runTransformed(source, { path });
  program.exports.run();
  const caches = getTraceContent(program.stop()).timeline.caches.values();
  return listEdges(caches.filter(({ place }) => place?.file === path));
}

test.each(['reselect', '@reduxjs/toolkit'])(
  'a selector of %s is linked to its input selectors',
  (library) => {
    const source = `
    import { createSelector } from '${library}';
    const selectItems = (state) => state.items;
    const selectVisible = createSelector([selectItems, (state) => state.kind], (items, kind) => items.filter((item) => item === kind));
    const selectCount = createSelector(selectVisible, selectItems, (visible, items) => visible.length / items.length);
    export const run = () => selectCount({ items: ['a', 'b'], kind: 'a' });`;
    expect(recordEdges(source, `${library.length}.js`)).toEqual([
      'selectCount → selectItems',
      'selectCount → selectVisible',
      'selectVisible → kind',
      'selectVisible → selectItems',
    ]);
  },
);

test('an input that calls a selector is replaced by it, and a call from the result function is no input', () => {
  const source = `
    import { createSelector, createStructuredSelector } from 'reselect';
    import { createCachedSelector } from 're-reselect';
    const selectItem = createCachedSelector((state) => state.items, (state, id) => id, function find(items, id) { return [items[id]]; })((state, id) => id);
    const selectOther = createSelector([(state) => state.items], (all) => [...all]);
    const selectFirst = createSelector([(state) => selectItem(state, 0)], (first) => [first, selectOther({ items: [] })]);
    const selectProps = createStructuredSelector({ first: selectFirst });
    export const run = () => selectProps({ items: ['a'] });`;
  expect(recordEdges(source, 'wrapped.js').filter((edge) => !edge.endsWith('input'))).toEqual([
    'selectFirst → selectItem',
    'selectOther → all',
    'selectProps → selectFirst',
  ]);
});

const createCache = (id, inputIds, sourceId = 1) => ({
  id,
  name: `s${id}`,
  source: { id: sourceId },
  graph: { id, inputs: inputIds.map((inputId) => ({ id: inputId })) },
});

test('node ids of different sources do not meet', () => {
  expect(listEdges([createCache(1, [], 1), createCache(2, [1], 2)])).toEqual(['s2 → input']);
});

test('a neighborhood holds the nearest vertices', () => {
  const chain = buildDependencyGraph([1, 2, 3, 4, 5, 6].map((id) => createCache(id, id > 1 ? [id - 1] : [])));
  const names = [...findNeighborhood([chain.get('1 3')], 3)].map(({ name }) => name);
  expect(names).toEqual(['s3', 's2', 's4']);
});

test('each vertex is arranged once, after its parent, and without a cycle every edge points down', async () => {
  const inputLists = fc.array(fc.array(fc.nat(11), { maxLength: 4 }), { maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(inputLists, fc.boolean(), async (lists, isAcyclic) => {
      const caches = lists.map((ids, id) =>
        createCache(
          id,
          ids.filter((input) => !isAcyclic || input < id),
        ),
      );
      const vertices = new Set(buildDependencyGraph(caches).values());
      const depths = new Map([[undefined, -1]]);
      for (const { vertex, parent } of arrangeVertices(vertices)) {
        expect([depths.has(parent), depths.has(vertex)]).toEqual([true, false]);
        depths.set(vertex, depths.get(parent) + 1);
      }
      expect(depths.size - 1).toBe(vertices.size);
      for (const vertex of isAcyclic ? vertices : [])
        for (const input of vertex.inputs) expect(depths.get(input)).toBeGreaterThan(depths.get(vertex));
    }),
    { seed: 28 },
  );
});
