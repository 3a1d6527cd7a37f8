import { expect, test } from 'vitest';
import { targets } from '../../cache/registry.js';
import { memoize } from '../../index.js';
import * as Code from '../../protocol/event-codes.js';
import { startRecorder } from '../../trace/recording/recorder.js';
import { findDependents } from '../history/dependents.js';
import { findComputingCall, getDistinctInputs } from '../history/history-summary.js';
import { CALLER_MISSING, CHILDREN_MISSING, NO_CALL } from './call-kinds.js';
import { CallRows } from './call-rows.js';
import { CallTree } from './call-tree.js';
import { buildCallTree, createScriptedTimeline, getCallIds, streamTimeline } from './fixtures/histories.js';
import { FlameLayout } from './flame-layout.js';

const { CALL, FINISH, FOLLOWED, FROM_COMPUTATION, HIT, MISS, PENDING, PUT, RETURN, SETTLE } = Code;

/** Creates the events of a call that stores its promise. Its call number is its key. */
const createStart = (key, time, parent, flags = FOLLOWED) => [
  { code: MISS | CALL, key, time, fields: parent && { parent } },
  { code: PUT | PENDING | FROM_COMPUTATION, key, time, value: 'Promise' },
  { code: RETURN | CALL | PENDING | flags, key, time, value: 'Promise', fields: { call: key } },
];
const createSettlement = (key, time, amount) => [
  { code: SETTLE, key, time, value: key * 10 },
  { code: FINISH, key, time, amount, value: key * 10, fields: { call: key } },
];
const createHit = (key, time, parent) => ({ code: HIT | CALL, key, time, fields: parent && { parent } });

/** 1 calls 2 and 3 concurrently. 3 calls 4, and 2 then hits the pending entry of 4. */
const BRANCHES = [
  ...createStart(1, 0),
  ...createStart(2, 10, 1),
  ...createStart(3, 10, 1),
  ...createStart(4, 20, 3),
  createHit(4, 25, 2),
  ...createSettlement(4, 30, 10),
  ...createSettlement(2, 35, 25),
  ...createSettlement(3, 40, 30),
  ...createSettlement(1, 50, 50),
];
const getKeys = (rows) =>
  Array.from({ length: rows.length }, (_, row) => rows.tree.getKey(rows.getCall(row)));

function getDependents(events, key) {
  const search = findDependents(buildCallTree(createScriptedTimeline(events)), 1, key);
  let step = search.next();
  while (!step.done) step = search.next();
  return [step.value.derived, step.value.unknown].map((keys) => keys.get(1)?.toSorted() ?? []);
}

test('rows are in preorder for any batch size, and at any position', () => {
  const fullTimeline = createScriptedTimeline(BRANCHES);
  for (const step of [1, 2, 5, 100]) {
    const createRows = (live) => new CallRows(new CallTree(live, 1), {});
    const rows = streamTimeline(
      fullTimeline,
      step,
      Infinity,
      createRows,
      (callRows) => callRows.tree.update() && callRows.update(),
    );
    expect(getKeys(rows)).toEqual([1, 2, 4, 3, 4]);
    expect(getCallIds(rows.tree).map((call) => rows.findRow(call))).toEqual([0, 1, 3, 4, 2]);
  }
  const tree = buildCallTree(fullTimeline);
  expect(getKeys(new CallRows(tree, { end: 4 }).update())).toEqual([1, 2, 3, 4]);
  const folded = new CallRows(tree, { isCollapsed: (call) => call === 1 }).update();
  expect([getKeys(folded), folded.findRow(4)]).toEqual([[1, 2, 3, 4], 1]);
  expect([tree.countDescendants(0), tree.countDescendants(1, 4), getDistinctInputs(tree, 0)]).toEqual([
    4,
    0,
    [1, 2],
  ]);
});

test('a call is pending until it settles, and its self time excludes the time with a pending child', () => {
  const tree = buildCallTree(createScriptedTimeline(BRANCHES));
  const { event } = tree.getSettlement(3);
  expect([tree.getCompletion(4, event), tree.getResult(4, event)]).toEqual(['async', 'Promise']);
  expect([tree.getCompletion(4, event + 1), tree.getResult(4, event + 1)]).toEqual(['fulfilled', 40]);
  expect(getCallIds(tree).map((call) => tree.getTotalTime(call))).toEqual([50, 25, 30, 10, 0]);
  expect(getCallIds(tree).map((call) => tree.getSelfTime(call))).toEqual([20, 20, 20, 10, 0]);
});

test('by time, bars keep their true times and never overlap', () => {
  const tree = buildCallTree(createScriptedTimeline(BRANCHES));
  const layout = new FlameLayout(tree, undefined, 'time').update();
  const bars = getCallIds(tree).map((call) => layout.findBar(call));
  expect(bars.map(({ level, from, to }) => [level, from, to])).toEqual([
    [0, 0, 50],
    [1, 10, 35],
    [3, 10, 40],
    [4, 20, 30],
    [2, 25, 25],
  ]);
  expect(new FlameLayout(tree, undefined, 'calls').update().findBar(2)).toMatchObject({
    level: 1,
    from: 3,
    to: 5,
  });
});

test('a parent that is not in the history, and uninstrumented awaits, are flagged', () => {
  const tree = buildCallTree(
    createScriptedTimeline([...createStart(1, 0, undefined, 0), ...createStart(2, 0, 9)]),
  );
  expect([tree.getFlags(0), tree.getFlags(1), tree.getParent(1)]).toEqual([
    CHILDREN_MISSING,
    CALLER_MISSING,
    NO_CALL,
  ]);
});

test('dependents are tracked across awaits, and through a promise that was shared before it read the entry', () => {
  expect(getDependents(BRANCHES, 4)).toEqual([[1, 2, 3], []]);
  expect(getDependents(BRANCHES, 2)).toEqual([[1], []]);
  const shared = [...createStart(1, 0), ...createStart(2, 0), createHit(1, 1, 2), ...createStart(3, 2, 1)];
  expect(getDependents(shared, 3)).toEqual([[1, 2], []]);
});

test('a call that was pending when an unknown caller read the entry may depend on it', () => {
  const events = [
    ...createStart(1, 0),
    ...createSettlement(1, 1, 1),
    ...createStart(2, 2),
    ...createStart(3, 3),
    ...createSettlement(3, 4, 1),
  ];
  expect(getDependents([...events, createHit(1, 5), ...createSettlement(2, 6, 4)], 1)).toEqual([[], [2]]);
});

test('a result that is stored after an await is attributed to its call, unless two were computing it', () => {
  const isWaiting = (call) => [
    { code: MISS | CALL, key: 7 },
    { code: RETURN | CALL | PENDING | FOLLOWED, key: 7, fields: { call } },
  ];
  const findWriter = (events) => {
    const timeline = createScriptedTimeline([...events, { code: PUT | FROM_COMPUTATION, key: 7, value: 1 }]);
    return findComputingCall(buildCallTree(timeline), timeline.log.end - 1);
  };
  expect([findWriter(isWaiting(1)), findWriter([...isWaiting(1), ...isWaiting(2)])]).toEqual([0, NO_CALL]);
});

test('an evicted or rejected call has its outcome, and an entry costs its own call’s time to settle', async () => {
  const answers = [];
  const load = memoize(() => new Promise((resolve, reject) => answers.push({ resolve, reject })), {
    maxSize: 1,
  });
  const recorder = startRecorder([targets.get(load)]);
  const all = Promise.allSettled([load(1), load(2), load(1)]);
  answers[0].resolve('evicted');
  answers[1].reject('failed');
  await new Promise((resolve) => setTimeout(resolve, 5));
  answers[2].resolve('kept');
  await all;
  recorder.stop();
  const tree = buildCallTree(recorder.timeline);
  expect(getCallIds(tree).map((call) => `${tree.getCompletion(call)} ${tree.getResult(call)}`)).toEqual([
    'fulfilled "evicted"',
    'rejected "failed"',
    'fulfilled "kept"',
  ]);
  expect(tree.getTotalTime(2)).toBeGreaterThan(0);
  expect(recorder.timeline.getLatestState(1).toSnapshot().entries).toMatchObject([
    { cost: tree.getTotalTime(2) },
  ]);
});
