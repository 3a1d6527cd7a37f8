// The findings that other caches have, for a class with `get` and `put` whose miss returns -1.

import { expect, test } from 'vitest';
import { analyzeProgram } from './fixtures/programs.js';

const run = (statements, { capacity = 8, index = '{}' } = {}) =>
  analyzeProgram(`class LRUCache {
      constructor(capacity) { this.capacity = capacity; this.values = ${index}; this.keys = []; }
      get(key) {
        if (!(key in this.values)) return -1;
        this.keys.splice(this.keys.indexOf(key), 1);
        this.keys.push(key);
        return this.values[key];
      }
      put(key, value) {
        if (key in this.values) this.keys.splice(this.keys.indexOf(key), 1);
        else if (this.keys.length === this.capacity) delete this.values[this.keys.shift()];
        this.values[key] = value;
        this.keys.push(key);
      }
    }
    const cache = new LRUCache(${capacity});
    function repeatText(text, count) {
      const cached = cache.get(text);
      if (cached !== -1) return cached;
      const value = text.repeat(count);
      cache.put(text, value);
      return value;
    }
    export const run = () => { ${statements} };`);

test('a loop over more keys than its capacity is thrashing, and the advised size cures it', () => {
  const loop = "for (let index = 0; index < 100; index++) repeatText('k' + (index % 10), 2);";
  expect(run(loop).found).toMatchObject([
    { kind: 'thrashing', fix: expect.stringContaining('from 8 to 10') },
  ]);
  expect(run(loop, { capacity: 10 })).toMatchObject({ found: [], summary: [{ hits: 90, misses: 10 }] });
});

test('an argument that the function around it leaves out of the key is suspected, with no second cache', () => {
  expect(run("return [repeatText('a', 1), repeatText('a', 2)];")).toMatchObject({
    result: ['a', 'a'],
    found: [
      {
        kind: 'key-too-narrow',
        message: expect.stringContaining('from {count: 1}, and returned it for {count: 2}'),
      },
    ],
    summary: [{ name: 'cache' }],
  });
});

test('an inherited key is reported, and an index with no prototype cures it', () => {
  const lookups = "repeatText('a', 1); return typeof repeatText('valueOf', 1);";
  const broken = run(lookups);
  expect(broken.result).toBe('function');
  expect(broken.found).toContainEqual(expect.objectContaining({ kind: 'inherited-key' }));
  expect(run(lookups, { index: 'Object.create(null)' })).toMatchObject({ result: 'string', found: [] });
});

test('a function around another object with get and put is no cache', () => {
  const { summary } = analyzeProgram(`const database = { get: () => undefined, put() {} };
    function load(key) { const row = database.get(key); if (row) return row; const value = key.trim(); database.put(key, value); return value; }
    export const run = () => load('a');`);
  expect(summary).toEqual([]);
});
