import fastMemoize from 'fast-memoize';
import lodashMemoize from 'lodash/memoize.js';
import memoize, { memoizeClear, memoizeIsCached } from 'memoize';
import memoizeOne from 'memoize-one';
import memoizee from 'memoizee';
import memoizerific from 'memoizerific';
import { memoize as microMemoize } from 'micro-memoize';
import { wrap } from 'optimism';
import pMemoize, { pMemoizeClear } from 'p-memoize';
import { createSelector, createSelectorCreator, lruMemoize, weakMapMemoize } from 'reselect';
import { expect, onTestFinished, test } from 'vitest';
import { explainMiss, KeyHistory } from '../../analysis/history/index.js';
import { collectUntil } from '../../cache/fixtures/collect.js';
import { targets } from '../../cache/registry.js';
import { MISS } from '../../protocol/event-codes.js';
import { getKeyParts } from '../../protocol/key-id.js';
import { findings, predictHits, recordTrace, summarize } from '../../trace/index.js';
import { getTraceContent } from '../../trace/trace.js';
import { observeMemoizer } from '../index.js';
import { MAX_SEEN_KEYS } from './seen-keys.js';

function record(fn) {
  const recording = recordTrace(fn);
  onTestFinished(() => recording.stop());
  return () => {
    const trace = recording.stop();
    expect(trace.warnings).toEqual([]);
    const { timeline } = getTraceContent(trace);
    const events = Array.from({ length: timeline.log.end }, (_, index) => ({
      ...timeline.log.read(index),
      index,
    }));
    const misses = events.filter(({ index }) => timeline.log.getKind(index) === MISS);
    return { trace, timeline, misses, counts: summarize(trace)[0] };
  };
}

const labels = (id) => getKeyParts(id).map(({ label }) => label);

test('this, the name, the length and live properties are as without it', () => {
  function area(width, height) {
    return this.scale * width * height;
  }
  const watched = observeMemoizer(lodashMemoize)(area);
  const plain = lodashMemoize(area);
  expect(watched.call({ scale: 2 }, 3, 4)).toBe(24);
  expect([watched.name, watched.length, `${watched}`]).toEqual([plain.name, plain.length, `${plain}`]);
  watched.cache = new Map([[3, 'swapped']]);
  expect(watched(3)).toBe('swapped');
  expect(observeMemoizer(lodashMemoize).Cache).toBe(lodashMemoize.Cache);
});

test('a library that reads the length of the function sees the true one', () => {
  const one = observeMemoizer(fastMemoize)((a) => [a]);
  const two = observeMemoizer(memoizee)((a, b) => [a, b]);
  expect(one(1, 2)).toBe(one(1, 3));
  expect(two(1, 2, 3)).toBe(two(1, 2, 4));
  expect(two(1, 2)).not.toBe(two(1, 3));
});

test('memoizeClear, memoizeIsCached and pMemoizeClear know the function', async () => {
  const list = observeMemoizer(memoize)((n) => [n]);
  const load = observeMemoizer(pMemoize)(async (n) => [n]);
  const stop = record(list);
  const [listed, loaded] = [list(1), await load(1)];
  expect([memoizeIsCached(list, 1), memoizeIsCached(list, 2)]).toEqual([true, false]);
  memoizeClear(list);
  pMemoizeClear(load);
  expect(targets.get(load).info().size).toBe(0);
  expect(list(1)).not.toBe(listed);
  expect(await load(1)).not.toBe(loaded);
  expect(stop().counts).toMatchObject({ hits: 0, misses: 2 });
});

test('a p-memoize call that shares a failure is a hit, and leaves no entry', async () => {
  const load = observeMemoizer(pMemoize)(() => JSON.parse(''));
  await Promise.allSettled([load(1), load(1)]);
  expect(targets.get(load).info()).toMatchObject({ hits: 1, misses: 1, size: 0 });
});

test.each([
  ['lodash', lodashMemoize],
  ['memoize', memoize],
  ['p-memoize', pMemoize],
  ['memoizerific', observeMemoizer(memoizerific)(5)],
  ['micro-memoize', microMemoize],
])('an edit changes what %s returns, and a delete makes it compute again', async (_, memoizer) => {
  const double = observeMemoizer(memoizer)((n) => n * 2);
  const target = targets.get(double);
  await double(4);
  const [{ key, value }] = target.list();
  expect(value).toBe(8);
  target.write(key, 'edited');
  expect(await double(4)).toBe('edited');
  target.deleteEntry(key);
  expect(await double(4)).toBe(8);
  expect(target.info()).toMatchObject({ hits: 1, misses: 2, size: 1 });
});

test('arguments are reported where the key is not all of them', () => {
  const add = observeMemoizer(lodashMemoize)((a, b = 0) => a + b);
  const stop = record(add);
  add(1, 2);
  add(5);
  expect(stop().misses.map(({ key, fields }) => [key, fields && labels(fields.args)])).toEqual([
    [1, ['1', '2']],
    [5, undefined],
  ]);
});

test('memoize-one evicts its one entry, and its own test of equality serves that entry', () => {
  const upper = observeMemoizer(memoizeOne)(
    (text) => text.toUpperCase(),
    ([a], [b]) => a.toLowerCase() === b.toLowerCase(),
  );
  for (const text of ['a', 'b', 'B']) upper(text);
  expect(targets.get(upper).info()).toEqual({ hits: 1, misses: 2, evictions: 1, size: 1, maxSize: 1 });
});

test('of a closed cache, the last keys seen are listed, and nothing is claimed of evictions or sizes', () => {
  const same = observeMemoizer(wrap)(function same(n) {
    return n;
  });
  const stop = record(same);
  for (let n = 0; n <= MAX_SEEN_KEYS * 2; n++) same(n);
  same(0);
  same.dirty(0);
  same(0);
  const { trace, timeline, misses, counts } = stop();
  expect(timeline.caches.get(1).order).toBe('unknown');
  expect(timeline.getLatestState(1).size).toBe(MAX_SEEN_KEYS);
  expect(counts).toMatchObject({ hits: 1, evictions: 0 });
  expect(findings(trace)).toEqual([]);
  expect(() => predictHits(trace, 'same', [10])).toThrow(/cannot be sized\. optimism does not expose/);
  expect(explainMiss(new KeyHistory(timeline, 1, 0).update(), misses.at(-1).index).type).toBe('untold');
});

test('the keys seen keep no argument or result alive', async () => {
  const select = observeMemoizer(weakMapMemoize)((state) => ({ state }));
  const stop = record(select);
  const result = new WeakRef(select({}));
  expect(await collectUntil(() => result.deref() === undefined)).toBe(true);
  expect(stop().counts.misses).toBe(1);
});

test('reselect’s checks are no calls of an input, and make no cache', () => {
  const recording = recordTrace();
  const before = recordTrace().stop().caches.length;
  const create = observeMemoizer(createSelector);
  const selectList = create([(state) => state.list], function list(items) {
    return [...items];
  });
  const selectSize = create([selectList], (items) => items.length);
  const unwatched = createSelectorCreator(observeMemoizer(lruMemoize))([(state) => state.list], String);
  selectSize({ list: [1] });
  unwatched({ list: [1] });
  expect(targets.get(selectList).info()).toMatchObject({ hits: 0, misses: 1 });
  expect(recording.stop().caches).toHaveLength(before + 3);
});

test('any memoizer that takes the function first is counted, and other arguments pass through', () => {
  function once(fn) {
    if (typeof fn !== 'function') return fn;
    let result = null;
    return () => (result ??= fn());
  }
  const answer = observeMemoizer(once)(() => 42);
  expect([answer(), answer(), observeMemoizer(once)(7)]).toEqual([42, 42, 7]);
  expect(targets.get(answer).info()).toMatchObject({ hits: 1, misses: 1 });
  expect(() => observeMemoizer({})).toThrow('memoizer must be a function such as memoizeOne');
});

test('a recursion that overflows the stack throws its own error, and the function works on', () => {
  const down = observeMemoizer(lodashMemoize)((n) => (n === 0 ? 0 : down(n - 1) + 1));
  const recording = recordTrace(down);
  onTestFinished(() => recording.stop());
  expect(() => down(1e6)).toThrow(RangeError);
  expect(down(3)).toBe(3);
});
