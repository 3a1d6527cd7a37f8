import { expect, test } from 'vitest';
import { memoize } from '../../index.js';
import { CALL, EVICTION, GAP, MISS, PUT, RETURN } from '../../protocol/event-codes.js';
import { formatKeyLabel } from '../../protocol/key-id.js';
import { startRecorder } from '../../trace/recording/recorder.js';
import { CALLER_MISSING, CHILDREN_MISSING, NO_CALL } from './call-kinds.js';
import { CallTree } from './call-tree.js';
import {
  buildCallTree,
  computePartitionStep,
  createFib,
  createScriptedTimeline,
  createSnapshotEvent,
  getCallIds,
  recordTimeline,
  streamTimeline,
  updateAnalysis,
} from './fixtures/histories.js';

const formatTree = (tree) =>
  getCallIds(tree).map((call) => {
    const label = formatKeyLabel(tree.timeline.caches.get(tree.getCacheId(call)), tree.getKey(call));
    return `${'.'.repeat(tree.getLevel(call))}${label} ${tree.getKind(call)} ${tree.getCompletion(call)}`;
  });
const call = (key, depth, more = {}) => ({ code: MISS | CALL, key, depth, ...more });
const end = (key, depth, more = {}) => ({ code: RETURN | CALL, key, depth, value: key, ...more });

test('the tree of p(40) at maxSize 32 equals one that the function logs by itself', () => {
  const logged = [];
  const open = [];
  const computed = new Set();
  const p = (n) => {
    const entry = { n, parent: open.at(-1) ?? NO_CALL, level: open.length, kind: 'hit' };
    open.push(logged.push(entry) - 1);
    entry.result = cached(n);
    open.pop();
    return entry.result;
  };
  const cached = memoize(
    (n) => {
      logged.at(-1).kind = computed.has(n) ? 'evicted' : 'first';
      computed.add(n);
      return computePartitionStep(n, p);
    },
    { maxSize: 32 },
  );
  const tree = buildCallTree(recordTimeline([cached], () => p(40)));
  const calls = getCallIds(tree).map((id) => ({
    n: tree.getKey(id),
    parent: tree.getParent(id),
    level: tree.getLevel(id),
    kind: tree.getKind(id),
    result: tree.getResult(id),
  }));
  expect(calls).toEqual(logged);
  expect(calls).toHaveLength(565);
  expect(calls.filter(({ kind }) => kind !== 'hit')).toHaveLength(99);
  expect(calls[0].result).toBe(37338);
  expect(tree.getChildren(0).map((id) => tree.getKey(id))).toEqual([39, 38, 35, 33, 28, 25, 18, 14, 5, 0]);
});

test('mutual recursion across caches is one tree', () => {
  const even = memoize((n) => n === 0 || odd(n - 1), { name: 'even' });
  const odd = memoize((n) => n !== 0 && even(n - 1), { name: 'odd' });
  const timeline = recordTimeline([even, odd], () => [even(2), odd(3)]);
  expect(formatTree(buildCallTree(timeline))).toEqual([
    'even(2) first returned',
    '.odd(1) first returned',
    '..even(0) first returned',
    'odd(3) first returned',
    '.even(2) hit returned',
  ]);
});

test('after a throw the next call is a root; deletes and refreshes are not evictions', () => {
  const f = memoize((n) => (n === 0 ? JSON.parse('{') : n === 1 ? f(0) : n), { name: 'f' });
  const tree = buildCallTree(
    recordTimeline([f], () => {
      expect(() => f(1)).toThrow(SyntaxError);
      f(2);
      f.cacheDelete(2);
      f(2);
      f.cacheRefresh(2);
    }),
  );
  expect(formatTree(tree)).toEqual([
    'f(1) first threw',
    '.f(0) first threw',
    'f(2) first returned',
    'f(2) again returned',
    'f(2) refresh returned',
  ]);
  // Only `recordTrace` reads a thrown error. This recorder, like the panel, does not.
  expect(tree.getResult(0)).toBeUndefined();
});

test('a stack overflow leaves a chain thousands deep, and the next call is a root', () => {
  const down = memoize((n) => (n < 0 ? 0 : down(n + 1) + 1), { name: 'down' });
  const tree = buildCallTree(
    recordTimeline([down], () => {
      expect(() => down(0)).toThrow(RangeError);
      down(-1);
    }),
  );
  const last = tree.end - 1;
  expect([tree.getKey(last), tree.getParent(last), tree.getFlags(last)]).toEqual([-1, NO_CALL, 0]);
  expect(last).toBeGreaterThan(2000);
  expect(tree.getLevel(2000)).toBe(2000);
  expect(tree.getCompletion(0)).toBe('threw');
  expect(getCallIds(tree).filter((id) => tree.getCompletion(id) === 'running')).toEqual([]);
});

test('a call made after an await has no parent', async () => {
  const leaf = memoize((n) => n, { name: 'leaf' });
  const load = memoize(async (n) => leaf(n) + leaf((await n) + 1), { name: 'load' });
  const recorder = startRecorder();
  await load(1);
  recorder.stop();
  const tree = buildCallTree(recorder.timeline);
  expect(formatTree(tree)).toEqual([
    'load(1) first fulfilled',
    '.leaf(1) first returned',
    'leaf(2) first returned',
  ]);
  expect(tree.getFlags(0)).toBe(CHILDREN_MISSING);
});

test('self time is total time less that of the calls under it', () => {
  const tree = buildCallTree(
    createScriptedTimeline([
      call(1, 0),
      call(2, 1),
      end(2, 1, { amount: 3 }),
      call(3, 1),
      end(3, 1, { amount: 4 }),
      end(1, 0, { amount: 10 }),
    ]),
  );
  expect(getCallIds(tree).map((id) => [tree.getSelfTime(id), tree.getTotalTime(id)])).toEqual([
    [3, 10],
    [3, 3],
    [4, 4],
  ]);
});

test('a missing end is revealed by the next depth, and a hole in the depths is flagged', () => {
  const tree = buildCallTree(
    createScriptedTimeline([call(1, 0), call(2, 1), call(3, 3), call(4, 1), end(1, 0), call(5, 0)]),
  );
  expect(formatTree(tree)).toEqual([
    'f(1) first returned',
    '.f(2) first lost',
    '..f(3) first lost',
    '.f(4) first lost',
    'f(5) first running',
  ]);
  expect(tree.getFlags(2) & CALLER_MISSING).toBe(CALLER_MISSING);
  expect(tree.getFlags(3) & CALLER_MISSING).toBe(0);
});

test('each source has its own stack', () => {
  const timeline = createScriptedTimeline([
    call(1, 0),
    call(7, 0, { cache: 2 }),
    { code: GAP, cache: 2 },
    call(2, 1),
  ]);
  expect(formatTree(buildCallTree(timeline))).toEqual(['f(1) first running', '.f(2) first running']);
  expect(formatTree(new CallTree(timeline, 2).update())).toEqual(['f(7) first lost']);
});

test('across a gap no parent, first use or eviction is guessed', () => {
  const before = [{ code: PUT, key: 9, value: 9 }, { code: EVICTION, key: 9 }, call(1, 0, { time: 100 })];
  const after = [{ code: GAP }, createSnapshotEvent([], 5), call(2, 1), end(2, 1), call(9, 1), end(9, 1)];
  const same = buildCallTree(
    createScriptedTimeline([...before, ...after, end(1, 0, { time: 130, amount: 30 })]),
  );
  expect(formatTree(same)).toEqual(['f(1) first returned', 'f(2) unknown returned', 'f(9) again returned']);
  expect(getCallIds(same).map((id) => same.getFlags(id))).toEqual([
    CHILDREN_MISSING,
    CALLER_MISSING,
    CALLER_MISSING,
  ]);
  const another = buildCallTree(
    createScriptedTimeline([...before, ...after, end(1, 0, { time: 130, amount: 2 })]),
  );
  expect(another.getCompletion(0)).toBe('lost');
});

test('in a history that begins midway, a first computation is unknown', () => {
  const fib = createFib(3);
  fib(6);
  const tree = buildCallTree(recordTimeline([fib], () => [fib(6), fib(1)]));
  expect(formatTree(tree)).toEqual(['fib(6) hit returned', 'fib(1) unknown returned']);
  expect(tree.getResult(0)).toBe(8);
});

test('a position shows which calls had begun and ended, and the call that an event is in', () => {
  const fib = createFib(8);
  const tree = buildCallTree(recordTimeline([fib], () => fib(3)));
  const position = tree.getStartEvent(2) + 1;
  expect(tree.findEndId(position)).toBe(3);
  expect([0, 1, 2].map((id) => tree.getCompletion(id, position))).toEqual(['running', 'running', 'running']);
  expect(tree.findCallAtEvent(tree.getEndEvent(1) - 1)).toBe(1);
  expect(tree.findCallAtEvent(tree.timeline.log.end - 1)).toBe(0);
});

test('a tree that follows a trimmed timeline equals the end of the untrimmed one', () => {
  const fib = createFib(2);
  const fullTimeline = recordTimeline([fib], () => {
    for (let round = 0; round < 100; round++) fib(20 + (round % 2));
  });
  const tree = streamTimeline(fullTimeline, 10_007, 30_000, (live) => new CallTree(live, 1), updateAnalysis);
  const full = buildCallTree(fullTimeline);
  const read = (from) => (id) =>
    `${from.getKey(id)} ${from.getKind(id)} ${from.getLevel(id)} ${from.getSubtreeEnd(id)} ${from.getResult(id)}`;
  expect(tree.timeline.log.start).toBeGreaterThan(2 ** 18);
  expect(getCallIds(tree).map(read(tree))).toEqual(getCallIds(tree).map(read(full)));
  expect(tree.getParent(tree.first)).toBe(NO_CALL);
});
