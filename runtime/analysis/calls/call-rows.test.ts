import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { memoize } from '../../index.js';
import { CALL, MISS, RETURN } from '../../protocol/event-codes.js';
import { NO_CALL } from './call-kinds.js';
import { CallRows } from './call-rows.js';
import { CallTree } from './call-tree.js';
import {
  buildCallTree,
  createFib,
  createScriptedTimeline,
  getCallIds,
  recordTimeline,
  streamTimeline,
} from './fixtures/histories.js';
import { FlameLayout } from './flame-layout.js';

const listCalls = (rows) => Array.from({ length: rows.length }, (_, row) => rows.getCall(row));

test('rows that grow in any steps equal a plain filter of the tree', async () => {
  const fib = createFib(2);
  const other = memoize((n) => (n % 2 ? fib(n) : n));
  const fullTimeline = recordTimeline([fib, other], () => [other(5), other(2), fib(7), other(4), other(3)]);
  const full = buildCallTree(fullTimeline);
  const getCallers = (id) =>
    full.getParent(id) === NO_CALL ? [] : [full.getParent(id), ...getCallers(full.getParent(id))];
  const findRoot = (id) => getCallers(id).at(-1) ?? id;
  const reachesFib = new Set(
    getCallIds(full)
      .filter((id) => full.getCacheId(id) === 1)
      .map(findRoot),
  );
  await fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 40 }),
      fc.uniqueArray(fc.nat(full.end), { maxLength: 6 }),
      (step, collapsed) => {
        const choice = {
          cache: 1,
          isCollapsed: (id) => collapsed.includes(id),
          matches: (id) => id % 5 !== 4,
        };
        const rows = streamTimeline(
          fullTimeline,
          step,
          Infinity,
          (live) => new CallRows(new CallTree(live, 1), choice),
          (made) => made.tree.update() && made.update(),
        );
        const isShown = (id) =>
          reachesFib.has(findRoot(id)) && choice.matches(id) && !getCallers(id).some(choice.isCollapsed);
        expect(listCalls(rows)).toEqual(getCallIds(full).filter(isShown));
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});

test('a hidden call is found at the collapsed row that hides it', () => {
  const fib = createFib(9);
  const tree = buildCallTree(recordTimeline([fib], () => fib(4)));
  const rows = new CallRows(tree, { isCollapsed: (id) => id === 1 }).update();
  expect(listCalls(rows).map((id) => tree.getKey(id))).toEqual([4, 3, 2]);
  expect([0, 3, 6, 7].map((id) => rows.findRow(id))).toEqual([0, 1, 2, -1]);
});

test('bars are as wide as their calls or their time, with the idle time omitted', () => {
  const call = (key, depth, time) => ({ code: MISS | CALL, key, depth, time });
  const end = (key, depth, amount) => ({ code: RETURN | CALL, key, depth, amount });
  const tree = buildCallTree(
    createScriptedTimeline([
      call(1, 0, 100),
      call(2, 1, 102),
      end(2, 1, 3),
      end(1, 0, 10),
      call(3, 0, 900),
      end(3, 0, 5),
    ]),
  );
  const getSpans = (measure) => {
    const layout = new FlameLayout(tree, undefined, measure).update();
    return [...getCallIds(tree).map((id) => layout.findBar(id)), layout].map(
      ({ from, to }) => `${from}-${to}`,
    );
  };
  expect(getSpans('calls')).toEqual(['0-2', '1-2', '2-3', '0-3']);
  expect(getSpans('time')).toEqual(['0-10', '2-5', '10-15', '0-15']);
});

test('the bars in view are bounded by the pixels, and no wide bar is omitted', () => {
  const fib = createFib(0);
  const tree = buildCallTree(recordTimeline([fib], () => fib(20)));
  const layout = new FlameLayout(tree, undefined, 'calls').update();
  const grain = layout.to / 500;
  expect(layout.to).toBe(21_891);
  for (const level of [3, 8, 12]) {
    const bars = layout.findBarsInRange(level, 0, layout.to, grain).map((bar) => bar.call);
    const wide = getCallIds(tree).filter(
      (id) => tree.getLevel(id) === level && tree.getSubtreeEnd(id) - id >= grain,
    );
    expect(bars.length).toBeLessThanOrEqual(1001);
    expect(wide.filter((id) => !bars.includes(id))).toEqual([]);
  }
});

test('a chain 100,000 deep is laid out with no recursion', () => {
  const chain = Array.from({ length: 100_000 }, (_, depth) => ({ code: MISS | CALL, key: depth, depth }));
  const tree = buildCallTree(createScriptedTimeline([...chain, { code: RETURN | CALL, key: 0 }]));
  const layout = new FlameLayout(tree, 1, 'calls').update();
  expect(layout.findBarsInRange(99_999, 0, layout.to, 100)).toEqual([
    { call: 99_999, level: 99_999, from: 99_999, to: 100_000 },
  ]);
  expect(tree.findCallAtEvent(tree.timeline.log.end - 1)).toBe(0);
});

test('a layout that follows a trimmed timeline holds exactly the retained calls', () => {
  const fib = createFib(2);
  const fullTimeline = recordTimeline([fib], () => {
    for (let round = 0; round < 12; round++) fib(20 + (round % 2));
  });
  const createLayout = (live) => new FlameLayout(new CallTree(live, 1), 1, 'calls');
  const last = streamTimeline(fullTimeline, 5003, 10_000, createLayout, (layout) => {
    const tree = layout.tree.update();
    const { depth, from, to } = layout.update();
    const bars = Array.from({ length: depth }, (_, level) =>
      layout.findBarsInRange(level, from, to, 0),
    ).flat();
    expect(bars.map((bar) => bar.call).sort((a, b) => a - b)).toEqual(getCallIds(tree));
  });
  expect(last.tree.first).toBeGreaterThan(last.tree.end / 2);
});
