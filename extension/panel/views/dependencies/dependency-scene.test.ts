import { expect, test } from 'vitest';
import { buildDependencyGraph } from '../../../../runtime/analysis/dependencies/index.js';
import { computeLayout } from '../../ui/graph/graph-layout.js';
import { findAdjacentNode } from '../../ui/graph/graph-navigation.js';
import { createDependencyScene } from './dependency-scene.js';
import { selectVertices } from './dependency-scope.js';

/** `top` reads `middle`, which reads `low`. That and `side` read `base`, which reads a plain input. */
const INPUT_IDS = { top: [1], middle: [2], low: [4], side: [4], base: [9] };
const STATS = [{ misses: 2 }, { hits: 3 }, {}, { hits: Number.NaN }, { misses: 1 }];

const dependencies = buildDependencyGraph(
  Object.entries(INPUT_IDS).map(([name, inputIds], id) => ({
    id,
    name,
    source: { id: 1 },
    graph: { id, inputs: inputIds.map((inputId) => ({ id: inputId, name: 'state' })) },
  })),
);
const getStats = (id) => ({ hits: 0, misses: 0, missTime: 0, ...STATS[id] });
const createScene = (scope) =>
  createDependencyScene(
    selectVertices(dependencies, scope, dependencies.get('1 0'), getStats),
    getStats,
    () => true,
  );
const describeNodes = ({ nodes }) =>
  nodes
    .filter(({ isHidden }) => !isHidden)
    .map(({ title, detail, toggle }) => [title, detail, toggle?.text].join(' ').trim());

test('each node says in words what it has done', () => {
  expect(describeNodes(createScene('connected'))).toEqual([
    'top computed ×2',
    'middle reused ×3',
    'low not called',
    'base computed ×1',
    'state input',
    'side unknown',
  ]);
});

test('a node counts the neighbors that its scope omits', () => {
  expect(describeNodes(createScene('computed'))).toEqual([
    'top computed ×2 +1',
    'base computed ×1 +2',
    'state input',
  ]);
});

test('a root with no child is drawn just above its input, and ArrowDown leads there', () => {
  const scene = createScene('all');
  const layout = computeLayout(scene.nodes);
  expect(layout.get('1 3').y).toBe(layout.get('1 2').y);
  expect(findAdjacentNode(scene, layout, '1 3', 'ArrowDown').title).toBe('base');
});
