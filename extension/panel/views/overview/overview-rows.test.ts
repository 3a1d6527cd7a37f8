import { expect, test } from 'vitest';
import { BY_MISS_TIME, buildRows, flattenRows } from './overview-rows.js';

const DEFAULT_STATS = {
  status: 'known',
  hits: 0,
  misses: 0,
  missTime: 0,
  size: 1,
  bytes: NaN,
  disposed: false,
};

function createRows(caches, sort = BY_MISS_TIME) {
  const metas = caches.map((cache, id) => ({ id, ...cache }));
  return buildRows(metas, ({ stats }) => ({ ...DEFAULT_STATS, ...stats }), sort);
}
const getNames = (rows) => rows.map(({ name }) => name);

test("rows sort by miss time, with dependency caches always after the application's", () => {
  const rows = createRows([
    { name: 'idle' },
    { name: 'inner', dependency: 'big', stats: { misses: 9, missTime: 900 } },
    { name: 'plain', stats: { misses: 5, missTime: NaN } },
    { name: 'slow', stats: { misses: 1, missTime: 30 } },
    { name: 'later', stats: { status: 'absent' } },
  ]);
  expect(getNames(rows)).toEqual(['slow', 'plain', 'idle', 'big']);
  expect(flattenRows(rows, () => true).at(-1)).toMatchObject({ level: 2, row: { name: 'inner' } });
});

test('unknown values sort last in both directions', () => {
  const caches = [NaN, 2, 1].map((bytes) => ({ name: `${bytes}`, stats: { bytes } }));
  expect(getNames(createRows(caches, { column: 'bytes', descending: true }))).toEqual(['2', '1', 'NaN']);
  expect(getNames(createRows(caches, { column: 'bytes', descending: false }))).toEqual(['1', '2', 'NaN']);
});

test('same-name caches in one file are summed, and incomplete sums are marked partial', () => {
  const location = { file: 'a.js', line: 1 };
  const [sum, other] = createRows([
    { name: 'f', place: location, stats: { hits: 2, missTime: 3 } },
    { name: 'f', place: location, stats: { hits: 4, missTime: NaN } },
    { name: 'f', place: location, stats: { hits: 1, disposed: true } },
    { name: 'f', place: { ...location, file: 'b.js' } },
  ]);
  expect(sum).toMatchObject({ kind: 'group', hits: 7, missTime: 3, size: 2 });
  expect([sum.partial.has('hits'), sum.partial.has('missTime'), other.kind]).toEqual([false, true, 'cache']);
});

test("a package's miss time is a lower bound, since its caches may call each other", () => {
  const [row] = createRows([
    { name: 'outer', dependency: 'grid', stats: { missTime: 10 } },
    { name: 'inner', dependency: 'grid', stats: { missTime: 8 } },
  ]);
  expect([row.missTime, row.partial.has('missTime')]).toEqual([10, true]);
});
