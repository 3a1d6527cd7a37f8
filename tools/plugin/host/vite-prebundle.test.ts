import { expect, test } from 'vitest';
import { LIBRARY_SPECIFIERS } from '../../../runtime/adapters/memoizers/catalog/index.js';
import { PASSES } from '../../../runtime/transform/index.js';
import { MAY_CACHE } from './vite-prebundle.js';

test("the pre-bundler's filter lets through every dependency that a pass wants", () => {
  const specifiers = [...LIBRARY_SPECIFIERS, 'lru-lens'];
  const sources = [
    ...specifiers.map((specifier) => `import library from '${specifier}';`),
    "import _ from 'lodash'; _.memoize(f);",
    ...['cache', 'widthCache', 'memo', 'theMemo', 'table', 'dp'].map((name) => `${name}[key] ??= 1;`),
    'async function f() { await g(); }',
  ];
  const expected = sources.filter((code) =>
    PASSES.some((pass) => pass.shouldParse(code, { path: 'a.js', dependency: 'svelte' })),
  );
  expect(expected.length).toBeGreaterThan(25);
  expect(expected.filter((code) => !MAY_CACHE.test(code))).toEqual([]);
});
