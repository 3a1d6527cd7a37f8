import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { memoize } from '../../index.js';
import {
  buildCallTree,
  createFib,
  getCallIds,
  recordTimeline,
  streamTimeline,
} from '../calls/fixtures/histories.js';
import { CallTree, NO_CALL } from '../calls/index.js';
import { MAX_NODES } from './fold-hierarchy.js';
import { CallHierarchy, CallOrigins, foldHierarchy, KeyGraph } from './index.js';

const countNaiveCalls = (n) => (n < 2 ? 1 : 1 + countNaiveCalls(n - 1) + countNaiveCalls(n - 2));
const recordTree = (cache, run) => buildCallTree(recordTimeline([cache], run));
const getHits = (tree) => getCallIds(tree).filter((call) => tree.getKind(call) === 'hit');

test.each([2, 3, 100])(
  'with maxSize %i, a hit refers to its key’s latest computation and saves the naive calls',
  (maxSize) => {
    const fib = createFib(maxSize);
    const tree = recordTree(fib, () => [fib(12), fib(12)]);
    const origins = new CallOrigins(tree).update();
    expect(getHits(tree).length).toBeGreaterThan(5);
    for (const hit of getHits(tree)) {
      const key = tree.getKey(hit);
      const isComputation = (call) => call < hit && tree.getKey(call) === key && tree.getKind(call) !== 'hit';
      expect(origins.findOrigin(hit)).toBe(getCallIds(tree).findLast(isComputation));
      expect(origins.countSavedCalls(hit)).toBe(countNaiveCalls(key) - 1);
    }
  },
);

test('a hit on a value that no call computed has no origin, and makes its callers’ savings unknown', () => {
  const fib = createFib(100);
  const tree = recordTree(fib, () => [fib(3), fib.cachePut(7, 3), fib(4), fib(4)]);
  const origins = new CallOrigins(tree).update();
  const [onPutValue, onCaller] = [3, 4].map((key) => getHits(tree).find((hit) => tree.getKey(hit) === key));
  expect(origins.findOrigin(onPutValue)).toBe(NO_CALL);
  expect(origins.findOrigin(onCaller)).not.toBe(NO_CALL);
  expect(origins.countSavedCalls(onCaller)).toBeNaN();
});

test('a result is evicted only from the event of its eviction on', () => {
  const double = memoize((n) => n * 2, { maxSize: 1 });
  const tree = recordTree(double, () => [double(1), double(2)]);
  const origins = new CallOrigins(tree).update();
  const isEvictedAt = (position) => [0, 1].map((call) => origins.isEvicted(call, position));
  expect(isEvictedAt(tree.getStartEvent(1) + 1)).toEqual([false, false]);
  expect(isEvictedAt(tree.position)).toEqual([true, false]);
});

test('the DAG has each key once, with every distinct edge and every computation', () => {
  const fib = createFib(2);
  const tree = recordTree(fib, () => fib(9));
  const graph = new KeyGraph(tree, undefined).update();
  const nodes = [...new Set(getCallIds(tree).map((call) => graph.findNode(call)))];
  expect(nodes.map((node) => tree.getKey(node))).toEqual([9, 8, 7, 6, 5, 4, 3, 2, 1, 0]);
  for (const node of nodes) {
    const key = tree.getKey(node);
    const callees = [...(graph.getNode(node).callees?.keys() ?? [])].map((callee) => tree.getKey(callee));
    expect(callees).toEqual(key < 2 ? [] : [key - 1, key - 2]);
  }
  expect(nodes.flatMap((node) => graph.getNode(node).computations)).toHaveLength(fib.cacheInfo().misses);
});

test('folding any forest keeps the focus, stays within the limit, and accounts for every omitted sibling', async () => {
  const parentChoices = fc.array(fc.oneof(fc.constant(1), fc.nat(), fc.constant(0)), {
    minLength: 1,
    maxLength: 900,
    size: 'max',
  });
  const property = fc.property(parentChoices, fc.nat(), fc.boolean(), (choices, focusChoice, isChain) => {
    const parents = choices.map((choice, node) => (isChain || choice === 1 ? node : choice % (node + 1)) - 1);
    const children = Map.groupBy(parents.keys(), (node) => parents[node]);
    const hierarchy = { getParent: (node) => parents[node], getChildren: (node) => children.get(node) ?? [] };
    const focus = focusChoice % parents.length;
    const items = foldHierarchy(hierarchy, focus, new Set());
    const nodes = items.filter(({ type }) => type === 'node');
    expect(nodes.map(({ node }) => node)).toContain(focus);
    expect(nodes.length).toBeLessThanOrEqual(MAX_NODES);
    for (const { node, parent, isExpanded } of nodes) {
      expect(parent).toBe(parents[node]);
      const shownCount = items
        .filter((item) => item.parent === node)
        .reduce((sum, { count = 1 }) => sum + count, 0);
      expect(shownCount).toBe(isExpanded ? hierarchy.getChildren(node).length : 0);
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 40 });
});

test('a small recursion is not folded, except where it is collapsed and the focus is elsewhere', () => {
  const fib = createFib(100);
  const tree = recordTree(fib, () => fib(90));
  const hierarchy = new CallHierarchy(tree, undefined).update();
  expect(foldHierarchy(hierarchy, 89, new Set([1]))).toHaveLength(179);
  expect(foldHierarchy(hierarchy, 0, new Set([1]))).toHaveLength(3);
});

test('while the history is trimmed, nothing refers to a discarded call', () => {
  const fib = createFib(2);
  const fullTimeline = recordTimeline([fib], () =>
    Array.from({ length: 8 }, (_, round) => fib(22 + (round % 2) * 2)),
  );
  const createViews = (live) => {
    const tree = new CallTree(live, 1);
    return { tree, origins: new CallOrigins(tree), graph: new KeyGraph(tree, undefined) };
  };
  const { tree } = streamTimeline(fullTimeline, 3000, 9000, createViews, ({ tree, origins, graph }) => {
    tree.update();
    origins.update();
    const items = foldHierarchy(graph.update(), graph.getChildren(NO_CALL).at(0), new Set());
    expect(items.every(({ node }) => tree.has(node))).toBe(true);
    const hit = getHits(tree).at(-1);
    expect(origins.countSavedCalls(hit)).toBe(countNaiveCalls(tree.getKey(hit)) - 1);
  });
  expect(tree.first).toBeGreaterThan(0);
});
