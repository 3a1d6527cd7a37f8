import { expect, test } from 'vitest';
import { findResourceUrl } from './find-resource.js';

const createSourceMapResources = (...urls) => urls.map((url) => ({ url, type: 'sm-script' }));

test.each([
  ['src/a.ts', 'http://localhost:5173/shop/src/a.ts'],
  ['src/a.ts', 'webpack://shop/./src/a.ts?1f2e'],
  ['app/[id]/my page.tsx', 'file:///home/me/app/%5Bid%5D/my%20page.tsx'],
  ['../ui/100%.ts', 'webpack:///ui/100%.ts'],
])('%s is found as %s', (file, url) => {
  expect(findResourceUrl(file, createSourceMapResources('http://localhost/src/data.ts', url))).toBe(url);
});

test('a file matches neither a file of the same name in a subdirectory nor its compiled form', () => {
  const urls = ['http://a/index.ts', 'http://a/lib/index.ts'];
  expect(findResourceUrl('index.ts', createSourceMapResources(...urls))).toBe(urls[0]);
  expect(findResourceUrl('index.ts', [{ url: urls[0], type: 'script' }])).toBeUndefined();
});
