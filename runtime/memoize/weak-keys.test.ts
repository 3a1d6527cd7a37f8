import { expect, test } from 'vitest';
import { collectUntil } from '../cache/fixtures/collect.js';
import { targets } from '../cache/registry.js';
import { getTarget } from '../capture/get-target.js';
import { memoize } from '../index.js';
import { COLLECTED, DELETE } from '../protocol/event-codes.js';
import { startRecorder } from '../trace/recording/recorder.js';

test('a weak key is by identity, and reads nothing of its argument', () => {
  const unreadable = () => new Proxy([], new Proxy({}, { get: () => expect.unreachable() }));
  const f = memoize(() => ({}), { key: 'weak' });
  const list = unreadable();
  expect(f(list, 1)).toBe(f(list, 1));
  expect(f(list, 1)).not.toBe(f(unreadable(), 1));
  expect(f(list, 1)).not.toBe(f(list, '1'));
});

test('an entry goes when any of its arguments is collected, even if its result holds them', async () => {
  const f = memoize((...args) => ({ args }), { key: 'weak' });
  const kept = {};
  f(kept);
  f('primitive');
  const results = (() => [f({}), f(kept, []), f(() => {}, 1, kept)].map((result) => new WeakRef(result)))();
  expect(await collectUntil(() => f.cacheInfo().size === 2)).toBe(true);
  expect(results.map((ref) => ref.deref())).toEqual([undefined, undefined, undefined]);
  expect(f.cacheExport().map(({ args, value }) => [args, value])).toEqual([
    [['primitive'], { args: ['primitive'] }],
    [[kept], { args: [kept] }],
  ]);
  expect(f.cacheInfo().evictions).toBe(0);
});

test('onRemove is called for a result that is undefined, and not for one that was collected', async () => {
  const removed = [];
  const f = memoize(() => undefined, { key: 'weak', onRemove: (...args) => removed.push(args) });
  const kept = {};
  f(kept);
  (() => f({}))();
  expect(await collectUntil(() => f.cacheInfo().size === 1)).toBe(true);
  f.cacheDelete(kept);
  expect(removed).toEqual([[[kept], undefined, 'delete']]);
});

test('a replaced, restored or promised value does not hold its argument either', async () => {
  const f = memoize(async (arg) => ({ arg }), { key: 'weak' });
  const target = getTarget(targets.get(f));
  await (async () => {
    const [a, b] = [{}, {}];
    await Promise.all([f(a), f(b)]);
    f.cachePut({ again: a }, a);
    target.restore(target.list(), target.info());
    expect([await f(a), await f(b)]).toEqual([{ again: a }, { arg: b }]);
  })();
  expect(await collectUntil(() => f.cacheInfo().size === 0)).toBe(true);
});

test('an evicted or cleared result is freed while its argument lives on', async () => {
  const f = memoize(() => ({}), { key: 'weak', maxSize: 1 });
  const kept = {};
  const results = (() => [f(kept, 1), f(kept, 2)].map((result) => new WeakRef(result)))();
  expect(await collectUntil(() => !results[0].deref())).toBe(true);
  f.cacheClear();
  expect(await collectUntil(() => !results[1].deref())).toBe(true);
  expect(f.cachePeek(kept, 2)).toBeUndefined();
});

test('watching keeps no argument alive, and sees the entry go', async () => {
  const f = memoize((list) => list.length, { key: 'weak' });
  const recorder = startRecorder([targets.get(f)]);
  (() => f([1, 2, 3]))();
  expect(await collectUntil(() => f.cacheInfo().size === 0)).toBe(true);
  recorder.stop();
  const { log } = recorder.timeline;
  expect(log.read(log.end - 1, {}).code).toBe(DELETE | COLLECTED);
  expect(recorder.timeline.getLatestState(1)).toMatchObject({ status: 'known', size: 0, misses: 1 });
});
