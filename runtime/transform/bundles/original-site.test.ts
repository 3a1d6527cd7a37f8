import { expect, test } from 'vitest';
import { transformScript } from './transform-script.js';

const ORIGINAL = 'const pages: Cache = new LRUCache({ max: 3 });';
const BUNDLE = 'let p=new m({max:3});';
const NAMES = ['LRUCache', 'performance', 'pages'];

/** Returns the cache's name, given the source map's segment for the variable `p`. */
function findCacheName(variableSegment, sourcesContent = [ORIGINAL]) {
  const segments = [variableSegment, [6, 0, 0, 21], [10, 0, 0, 25, 0]];
  const sourceMap = { version: 3, sources: ['app.ts'], sourcesContent, names: NAMES, mappings: [segments] };
  const { output } = transformScript({ code: BUNDLE, url: 'http://127.0.0.1/a.js', id: 'a', sourceMap });
  return /\bname"?: ?"(\w+)"/.exec(output.code)[1];
}

test('a listed name that is not in its original line is ignored', () => {
  expect(findCacheName([4, 0, 0, 6, 1])).toBe('pages');
});

test('a listed name is used if the map has no original text', () => {
  expect(findCacheName([4, 0, 0, 6, 2], [])).toBe('pages');
});

test('an unmapped variable is named after the declaration of its initializer', () => {
  expect(findCacheName([4])).toBe('pages');
});
