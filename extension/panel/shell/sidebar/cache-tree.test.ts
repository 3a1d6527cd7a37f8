import { expect, test } from 'vitest';
import { Timeline } from '../../../../runtime/replay/timeline.js';
import { addCache, disposeCache, IFRAME, WORKER } from '../../fixtures/page-caches.js';
import { buildCacheTree, flattenTree } from './cache-tree.js';

function formatTree(timeline, unregistered = {}, expandedLabels = []) {
  const tree = buildCacheTree(timeline, new Map(Object.entries(unregistered)));
  const toggled = new Map(
    tree.filter(({ label }) => expandedLabels.includes(label)).map(({ id }) => [id, true]),
  );
  return flattenTree(tree, toggled).map(({ node, level }) => '  '.repeat(level - 1) + node.label);
}

test("the page's caches come first, then each iframe's and worker's", () => {
  const timeline = new Timeline();
  addCache(timeline, 1, 'images', { source: IFRAME });
  addCache(timeline, 2, 'fib', { source: WORKER });
  addCache(timeline, 3, 'fib');
  expect(formatTree(timeline)).toEqual(['fib', 'banner.html (ads.test)', '  images', 'solver', '  fib']);
});

test('caches with the same name are grouped, including unregistered ones', () => {
  const timeline = new Timeline();
  for (const id of [1, 2]) addCache(timeline, id, 'Shape.area', { perInstance: true });
  disposeCache(timeline, 1);
  const unregistered = { 'Shape.area': 1500, '': 7 };
  expect(formatTree(timeline, unregistered)).toEqual(['Shape.area', '7 more, not listed']);
  expect(formatTree(timeline, unregistered, ['Shape.area']).slice(1, 4)).toEqual([
    '  Shape.area #1',
    '  Shape.area #2',
    '  1,500 more, not listed',
  ]);
});

test('a disposed cache keeps its row until another cache replaces it', () => {
  const timeline = new Timeline();
  addCache(timeline, 1, 'fib');
  disposeCache(timeline, 1);
  expect(formatTree(timeline)).toEqual(['fib']);
  addCache(timeline, 2, 'fib');
  expect(formatTree(timeline)).toEqual(['fib', 'Disposed']);
});

test('disposed caches move to the Disposed group when a newer cache appears, except in a terminated worker', () => {
  const timeline = new Timeline();
  addCache(timeline, 1, 'count', { source: WORKER });
  addCache(timeline, 2, 'fib');
  addCache(timeline, 3, 'Shape.area', { perInstance: true });
  for (const id of [1, 2, 3]) disposeCache(timeline, id);
  addCache(timeline, 4, 'distance');
  expect(formatTree(timeline)).toEqual(['distance', 'solver', '  count', 'Disposed']);
});

test("the last run of an application's table stays visible after garbage collection", () => {
  const timeline = new Timeline();
  for (const id of [1, 2]) addCache(timeline, id, 'solve', { library: 'hand-written' });
  addCache(timeline, 3, 'walk', { library: 'hand-written', dependency: 'semver' });
  for (const id of [1, 2, 3]) disposeCache(timeline, id);
  addCache(timeline, 4, 'selectTicks', { dependency: 'recharts' });
  expect(formatTree(timeline, {}, ['Disposed'])).toEqual([
    'solve',
    'recharts',
    'Disposed',
    '  solve',
    '  walk',
  ]);
  expect(buildCacheTree(timeline, new Map())[0].caches.map(({ id }) => id)).toEqual([2]);
});

test("a dependency's caches are grouped by package, after the application's, and start collapsed", () => {
  const timeline = new Timeline();
  addCache(timeline, 1, 'ranges', { dependency: 'semver' });
  addCache(timeline, 2, 'isValid', { dependency: '@emotion/styled' });
  addCache(timeline, 3, 'ranges');
  addCache(timeline, 4, 'ranges', { dependency: 'semver', source: WORKER });
  expect(formatTree(timeline)).toEqual(['ranges', '@emotion/styled', 'semver', 'solver', '  semver']);
  expect(formatTree(timeline, {}, ['semver']).slice(2, 4)).toEqual(['semver', '  ranges']);
});

test.each([
  [
    ['a/x.ts', 'b/y.ts'],
    ['select (x.ts:4)', 'select (y.ts:4)'],
  ],
  [
    ['a/x.ts', 'b/x.ts'],
    ['select (a/x.ts:4)', 'select (b/x.ts:4)'],
  ],
  [
    ['a/x.ts', 'a/x.ts'],
    ['select #1', 'select #2'],
  ],
])('same-name caches created in %j get distinct labels', (files, labels) => {
  const timeline = new Timeline();
  for (const [index, file] of files.entries())
    addCache(timeline, index + 1, 'select', { place: { file, line: 4, column: 1 } });
  expect(formatTree(timeline, {}, ['select']).slice(1)).toEqual(labels.map((label) => `  ${label}`));
});

function addMemos(timeline, names) {
  for (const name of names) {
    const react = { api: name.includes('.') ? 'useMemo' : 'memo', component: name.split('.')[0] };
    addCache(timeline, timeline.caches.size + 1, name, { kind: 'function', react });
  }
}

test('memos follow the other caches, grouped by component unless it has only one', () => {
  const timeline = new Timeline();
  addMemos(timeline, ['Row', 'Row.label', 'App.total']);
  addCache(timeline, 4, 'fib');
  const rows = flattenTree(buildCacheTree(timeline, new Map()), new Map());
  expect(rows.map(({ node, level }) => [level, node.shortLabel ?? node.label])).toEqual([
    [1, 'fib'],
    [1, 'App.total'],
    [1, 'Row'],
    [2, 'memo'],
    [2, 'label'],
  ]);
});

test('with many memos, the components start collapsed', () => {
  const timeline = new Timeline();
  addMemos(
    timeline,
    Array.from({ length: 150 }, (_, index) => `Part${index % 10}.value${index}`),
  );
  expect(formatTree(timeline)).toHaveLength(10);
});
