import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { callStack } from '../cache/probe.js';
import { targets } from '../cache/registry.js';
import { toKeyId, toPreview } from '../capture/raw-values.js';
import { memoize } from '../index.js';
import * as Code from '../protocol/event-codes.js';
import { getKeyIdentity } from '../protocol/key-id.js';
import { startRecorder } from '../trace/recording/recorder.js';
import { bundle, runNode } from './fixtures/run-node.js';
import { watch } from './fixtures/watch.js';

test('a call is a miss, its sub-calls one deeper, its put and its return', () => {
  const fib = memoize((n) => fib(n - 1) + fib(n - 2), {
    maxSize: 1,
    initial: [
      [[0], 0],
      [[1], 1],
    ],
  });
  const { events } = watch(fib);
  fib(3);
  expect(events.map(({ kind, args, amount }) => `${kind} ${args} ${amount}`)).toEqual([
    ...['miss 3 0', 'miss 2 1', 'hit 1 2', 'hit 0 2', 'put 2 0', 'return 2 1', 'hit 1 1'],
    ...['eviction 2 0', 'put 3 0', 'return 3 0'],
  ]);
  expect(events[2].flags).toBe(Code.CALL | Code.PINNED | Code.IN_PLACE);
  expect(events[4].flags).toBe(Code.FROM_COMPUTATION);
});

test('a throw closes each call that it passes, and the next call is a root', () => {
  const error = new Error('bottom');
  const f = memoize((n) => {
    if (n === 0) throw error;
    return f(n - 1);
  });
  const { events } = watch(f);
  expect(() => f(1)).toThrow(error);
  expect(events.slice(2)).toMatchObject([
    { kind: 'throw', flags: Code.CALL | Code.UNOBSERVED, amount: 1 },
    { kind: 'throw', flags: Code.CALL | Code.UNOBSERVED, amount: 0 },
  ]);
  expect(callStack.depth).toBe(0);
});

test('watching does not move the line that Node reports for an uncaught error', () => {
  const { stderr } = runNode(
    bundle(`
      import { memoize } from 'lru-lens';
      import { recordTrace } from 'lru-lens/trace';
      import { startRecorder } from './trace/recording/index.ts';
      const f = memoize((n) => { if (n === 0) throw new Error('boom'); return f(n - 1); });
      recordTrace(f).stop();
      startRecorder();
      f(3);
    `),
  );
  expect(stderr.trim().split('\n')[1]).toContain('throw new Error("boom")');
});

test('a refresh opens a call and counts nothing', () => {
  const f = memoize(Math.abs);
  const { events, kinds } = watch(f);
  f.cacheRefresh(-1);
  expect(kinds()).toEqual(['miss', 'put', 'return']);
  expect(events[0].flags).toBe(Code.CALL | Code.REFRESH);
  expect(f.cacheInfo()).toMatchObject({ hits: 0, misses: 0, size: 1 });
});

test("a hit on a custom key shows the caller's own arguments", () => {
  const f = memoize((text) => text, { key: (text) => text.toLowerCase() });
  f('A');
  const { events } = watch(f);
  f('a');
  expect(events).toMatchObject([{ kind: 'hit', args: ['a'] }]);
});

test('an edit made at a breakpoint on the put is what the call returns', () => {
  const f = memoize((a, b) => a + b);
  const { target } = watch(f, ({ kind, flags }) => {
    if (kind !== 'put' || flags !== Code.FROM_COMPUTATION) return false;
    target.write(target.createCallKey([1, 2]), 99);
    return true;
  });
  expect(f(1, 2)).toBe(99);
});

test('an entry added at a breakpoint on its miss is not stored twice', () => {
  const f = memoize((n) => n);
  const { target } = watch(f, ({ kind }) => kind === 'miss' && !target.write(1, 'added'));
  f(1);
  expect(f.cacheExport()).toEqual([{ args: [1], value: 'added', hits: 0 }]);
});

test('a pinned entry is listed last, and can be edited and restored', () => {
  const f = memoize((n) => n, { initial: [[[0], 'base']] });
  const { target } = watch(f);
  f(0);
  f(1);
  const before = target.list();
  expect(before[1]).toEqual({ key: 0, value: 'base', hits: 1, flags: Code.PINNED, expiresAt: 0 });
  target.write(0, 'edited');
  expect([f(0), target.list()[1].flags]).toEqual(['edited', Code.PINNED | Code.FROM_PANEL]);
  target.write(0, 'base');
  target.restore(before, target.info());
  expect(target.list()).toEqual(before);
});

test('recompute runs the original on a copy of a structural key, and stores nothing', () => {
  const f = memoize((list) => list.pop(), { key: 'structural' });
  f([1, 2]);
  const { target, events } = watch(f);
  const [{ key }] = target.list();
  expect([target.recompute(key), target.recompute(key), target.fn, events]).toEqual([2, 2, f.wrapped, []]);
});

test.each([
  ['unwatched', false],
  ['watched', true],
])('after a stack overflow, %s, the cache is consistent and the next call is a root', (_, watched) => {
  const f = memoize((n, tag) => (n < 0 ? n : f(-1 - (n % 50), tag) + f(n + 1, tag)), { maxSize: 20 });
  const recorder = watched && startRecorder([targets.get(f)]);
  // Each extra frame moves the point in the wrapper at which the stack runs out.
  const from = (frames) => (frames ? from(frames - 1) : f(0, 'x'));
  for (let frames = 0; frames < 4; frames++) {
    expect(() => from(frames)).toThrow(RangeError);
    expect(callStack.depth).toBe(0);
    const entries = f.cacheExport();
    expect(new Set(entries.map(({ args }) => args[0])).size).toBe(f.cacheInfo().size);
    for (const { args } of entries) expect(f.cachePeek(...args)).toBe(args[0]);
  }
  if (!recorder) return;
  recorder.stop();
  expect(recorder.timeline.getLatestState(1)).toMatchObject({ status: 'known', ...f.cacheInfo() });
});

test('the replayed state equals the cache after any calls, settlements and edits', async () => {
  const objects = [{ id: 1 }, { id: 1 }, { id: 2 }];
  const args = fc.array(fc.constantFrom(0, -0, 1, 'a', ...objects), { maxLength: 2 });
  const actions = [
    'call',
    'call',
    'resolve',
    'reject',
    'put',
    'refresh',
    'delete',
    'write',
    'clear',
    'resize',
  ];
  const steps = fc.array(fc.tuple(fc.constantFrom(...actions), args), { size: 'medium', maxLength: 40 });
  const mode = fc.constantFrom('identity', 'structural', 'weak', (first) => first?.id ?? first);
  const property = fc.asyncProperty(steps, mode, async (steps, key) => {
    const waiting = [];
    const compute = (first) => first === 'a' || new Promise((...settle) => waiting.push(settle));
    const f = memoize(compute, { key, maxSize: 3, initial: [[[1], 'pinned']] });
    const { target } = watch(f);
    const recorder = startRecorder([target]);
    for (const [index, [action, args]] of steps.entries()) {
      if (action === 'call' || action === 'refresh')
        (action === 'call' ? f : f.cacheRefresh)(...args).catch?.(() => {});
      if (action === 'resolve' || action === 'reject') await waiting.shift()?.[+(action === 'reject')](index);
      if (action === 'put') f.cachePut(index, ...args);
      if (action === 'delete') f.cacheDelete(...args);
      if (action === 'write') target.write(target.createCallKey(args), index);
      if (action === 'clear') f.cacheClear();
      if (action === 'resize') f.cacheResize(args.length + 1);
    }
    recorder.stop();
    const state = recorder.timeline.getLatestState(1);
    const marks = Code.PINNED | Code.PENDING | Code.RESOLVED;
    expect(state).toMatchObject(f.cacheInfo());
    expect(
      state.toSnapshot().entries.map((e) => [getKeyIdentity(e.key), e.value, e.hits, e.flags & marks]),
    ).toEqual(
      target
        .list()
        .map((e) => [
          getKeyIdentity(toKeyId(e.key, target.metadata)),
          toPreview(e.value),
          e.hits,
          e.flags & marks,
        ]),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});
