import lodash from 'lodash';
import memoizeOne from 'memoize-one';
import { createSelector } from 'reselect';
import { expect, test } from 'vitest';
import { observeMemoizer } from '../adapters/index.js';
import { recordTimeline } from '../analysis/calls/fixtures/histories.js';
import { explainLastMiss } from '../analysis/history/fixtures/explain-last-miss.js';
import { collectUntil } from '../cache/fixtures/collect.js';
import { memoize } from '../index.js';
import { readChanges } from '../protocol/argument-changes.js';
import { getTraceTimeline } from './fixtures/trace-timeline.js';
import { parseTrace, recordTrace, serializeTrace } from './index.js';

const explain = (fn, ...calls) =>
  explainLastMiss(recordTimeline([fn], () => calls.map((args) => fn(...args))));
const search = (options?) => memoize((_options, _page) => 0, options);
const plain = (lines) => lines.map((line) => line.replace(/^_/, ''));
const createCycle = (n) => {
  const node = { n, next: {} };
  node.next = { back: node };
  return node;
};
class Sort {
  by = 'name';
}
const shared = { tags: ['a'] };

test.each([
  [
    { filter: { on: true } },
    { filter: { on: true } },
    ['options is a new object with equal content', 'options.filter is a new object with equal content'],
  ],
  [
    { size: 1, shared, filter: [] },
    { size: 2, shared, filter: [] },
    ['options.size: 1 → 2', 'options.filter is a new array with equal content'],
  ],
  [{ 'a b': [0, { c: 'x' }] }, { 'a b': [0, { c: 'y' }] }, ['options["a b"][1].c: "x" → "y"']],
  [{ a: 1 }, { b: undefined }, ['options.b was added: undefined', 'options.a was removed: 1']],
  [
    [1, 2, 3],
    [1, 3],
    ['options.length: 3 → 2', 'options[1] was removed: 2'],
  ],
  [new Map([['k', 1]]), new Map([['k', 2]]), ['options.get("k"): 1 → 2']],
  [new Set([1]), new Set([1, 2]), ['options[member 2] was added: 2']],
  [
    { at: new Date(0) },
    { at: new Date(1) },
    ['options.at: Date(1970-01-01T00:00:00.000Z) → Date(1970-01-01T00:00:00.001Z)'],
  ],
  [{ pick() {} }, { pick() {} }, ['options.pick is a new function']],
  [{ user: null }, { user: { id: 1, roles: [] } }, ['options.user: null → {id: 1, roles: Array(0)}']],
  [createCycle(1), createCycle(2), ['options.n: 1 → 2', 'options.next is a new object with equal content']],
  [
    Array(9000).fill(0),
    Array(9000).fill(0),
    ['options is another array, whose content could not be compared'],
  ],
])('an identity key says where its argument differs: %#', (before, after, lines) => {
  expect(plain(explain(search(), [before], [after]))).toEqual(lines);
});

test('the nearest call is the most similar of any age, with ties going to the latest', () => {
  const others = Array.from({ length: 20 }, (_, n) => [{ n }, 7]);
  expect(plain(explain(search(), [shared, 1], ...others, [shared, 2]))).toEqual(['page: 1 → 2']);
  expect(plain(explain(search(), [{ q: 1 }, 1], ...others, [{ q: 1 }, 1]))).toEqual([
    'options is a new object with equal content',
  ]);
  expect(plain(explain(search(), ['a', 1], ['a', 2], ['b', 9], ['a', 3]))).toEqual(['page: 2 → 3']);
  expect(explain(search(), ['a', 1])).toBeUndefined();
});

test('a structural key ignores new plain objects, and sees an argument that was changed in place', () => {
  const fn = search({ key: 'structural' });
  const query = { filter: {}, page: 1, padding: Array(200).fill(0) };
  const timeline = recordTimeline([fn], () => [fn(query), fn(Object.assign(query, { page: 2, filter: {} }))]);
  expect(plain(explainLastMiss(timeline))).toEqual(['options.page: 1 → 2']);
  expect(plain(explain(fn, [{ sort: new Sort() }], [{ sort: new Sort() }]))).toEqual([
    'options.sort is a new object with equal content',
  ]);
});

test("a selector's inputs are compared, down to the one item of a large list that changed", () => {
  const select = observeMemoizer(createSelector)(
    [(state) => state.todos, (state) => state.filter],
    (todos, filter) => todos.length + filter,
  );
  const todos = Array.from({ length: 800 }, (_, id) => ({ id, done: false }));
  const states = [todos, todos.with(512, { id: 512, done: true })].map((list) => [
    { todos: list, filter: 'all' },
  ]);
  expect(explain(select, ...states)).toEqual(['todos[512].done: false → true']);
});

test('memoize-one compares with its one entry, though an older call was more similar', () => {
  const fn = observeMemoizer(memoizeOne)((query) => query);
  expect(explain(fn, [{ page: 1 }], [{ page: 2 }], [{ page: 1 }])).toEqual(['query.page: 2 → 1']);
});

test('lodash is explained by its first argument alone, or with a resolver by all', () => {
  const watched = observeMemoizer(lodash.memoize);
  const sum = (user, depth) => user.id + depth;
  expect(explain(watched(sum), [{ id: 1 }, 1], [{ id: 1 }, 2])).toEqual([
    'user is a new object with equal content',
  ]);
  expect(
    explain(
      watched(sum, (user) => `u${user.id}`),
      [{ id: 1 }, 1],
      [{ id: 2 }, 1],
    ),
  ).toEqual(['user.id: 1 → 2']);
});

test('no getter runs, and an object that has one is not called equal', () => {
  let runs = 0;
  const make = () => Object.defineProperty({}, 'total', { get: () => runs++, enumerable: true });
  expect(plain(explain(search(), [make()], [make()]))).toEqual([
    'options is another object, whose content could not be compared',
  ]);
  expect(runs).toBe(0);
});

test('old data that a new argument holds is not read again at each miss', () => {
  let reads = 0;
  const counting = { ownKeys: (target) => ++reads && Reflect.ownKeys(target) };
  const rows = Array.from({ length: 300 }, (_, id) => new Proxy({ id }, counting));
  const fn = search();
  explain(fn, [{ rows, page: 0 }]);
  reads = 0;
  const calls = [1, 2, 3].map((page) => [{ rows, page }]);
  expect(plain(explain(fn, ...calls))).toEqual(['options.page: 2 → 3']);
  expect(reads).toBeLessThan(rows.length);
});

test('a trace file keeps the differences, and an anonymized one has none', async () => {
  const fn = search();
  const recording = recordTrace(fn);
  for (const word of ['secret', 'hidden']) fn({ a: { b: { c: { d: { word } } } } });
  const trace = recording.stop();
  expect(plain(explainLastMiss(getTraceTimeline(await parseTrace(serializeTrace(trace)))))).toEqual([
    'options.a.b.c.d.word: "secret" → "hidden"',
  ]);
  const shareable = serializeTrace(trace, { anonymize: true });
  expect(shareable).not.toMatch(/secret|word|options/);
  expect(explainLastMiss(getTraceTimeline(await parseTrace(shareable)))).toBeUndefined();
});

test.each([
  '',
  'null',
  '{"list":7}',
  '{"list":[null]}',
  '{"list":[{"type":"value","argument":0,"path":"","after":{}}]}',
])('a corrupt field is ignored: %s', (field) => {
  expect(readChanges(field)).toBeUndefined();
});

test('remembering a call keeps none of its objects alive', async () => {
  const fn = search({ maxSize: 0 });
  const recording = recordTrace(fn);
  const refs = [1, 2].map((page) => {
    const filter = { page, pick() {} };
    fn({ filter, seen: new Set([filter]), byFilter: new Map([[filter, filter]]) });
    return [new WeakRef(filter), new WeakRef(filter.pick)];
  });
  const alive = () => refs.flat().filter((ref) => ref.deref()).length;
  await collectUntil(() => alive() === 0);
  expect(alive()).toBe(0);
  expect(plain(explainLastMiss(getTraceTimeline(recording.stop())))).toContain('options.filter.page: 1 → 2');
});
