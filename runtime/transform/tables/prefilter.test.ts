import { expect, test } from 'vitest';
import { mayHaveTable } from './prefilter.js';

test.each([
  ['memo[n] = value', true],
  ['let best = memo[i][j] = value', true],
  ['const [first = memo[n] ??= value] = list', true],
  ['const [a, b] = pair; dp[a] = b', true],
  ['const [open, setOpen] = useState(false)', false],
  ['let [\n  first,\n  { second },\n] = pair', false],
  ['const rows: Row[] = []', false],
])('an application’s file with `%s` is parsed: %s', (code, expected) => {
  expect(mayHaveTable(code, { path: 'a.ts' })).toBe(expected);
});

test.each([
  ['if (key in widthCache) return widthCache[key]; widthCache[key] = measure(key)', true],
  ['return (cache[key] ??= measure(key))', true],
  ['if (!this._cache.has(key)) this._cache.set(key, measure(key))', true],
  ['if (!warningCache[key]) warningCache[key] = true;', false],
  ['routes.reduce((memo, route) => { memo[route.id] = route; return memo })', false],
])('a dependency with `%s` is parsed: %s', (code, expected) => {
  expect(mayHaveTable(code, { path: 'a.js', dependency: 'a' })).toBe(expected);
});
