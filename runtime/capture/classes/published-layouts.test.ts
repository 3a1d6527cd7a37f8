// Layouts that published caches have and the generator lacks.

import { describe, expect, test } from 'vitest';
import { DEFAULT_OPTIONS, generateSource } from './fixtures/generate-cache.js';
import { loadClass, MODES, watchClass } from './fixtures/watch-class.js';

const SYMBOL_LINKS = `const PREV = Symbol('prev'), NEXT = Symbol('next');
  ${generateSource(DEFAULT_OPTIONS).replace(/\.(prev|next)\b|\b(prev|next)(?=:)/g, (_, read, declared) => `[${(read ?? declared).toUpperCase()}]`)}`;

const KEY_LINKS = `class LruCache {
  constructor(max) { this.max = max; this.nodes = new Map(); this.head = this.tail = null; }
  unlink({ prev, next }) {
    if (prev === null) this.head = next; else this.nodes.get(prev).next = next;
    if (next === null) this.tail = prev; else this.nodes.get(next).prev = prev;
  }
  append(key, node) {
    node.prev = this.tail; node.next = null;
    if (this.tail === null) this.head = key; else this.nodes.get(this.tail).next = key;
    this.tail = key;
  }
  get(key) { const node = this.nodes.get(key); if (!node) return; this.unlink(node); this.append(key, node); return node.value; }
  put(key, value) {
    const node = { value, prev: null, next: null };
    this.nodes.set(key, node); this.append(key, node);
    if (this.nodes.size > this.max) { const oldest = this.head; this.unlink(this.nodes.get(oldest)); this.nodes.delete(oldest); }
  }
}
exports.create = (max) => new LruCache(max);`;

const PARALLEL_ARRAYS = `class LruCache {
  constructor(max) { this.max = max; this.offsets = new Map(); this.keys = []; this.values = []; this.times = new Uint32Array(max); this.clock = 0; }
  get(key) { const offset = this.offsets.get(key); if (offset === undefined) return; this.times[offset] = ++this.clock; return this.values[offset]; }
  put(key, value) {
    let offset = this.offsets.size;
    if (this.offsets.size >= this.max) { offset = this.times.indexOf(Math.min(...this.times)); this.offsets.delete(this.keys[offset]); }
    this.offsets.set(key, offset); this.keys[offset] = key; this.values[offset] = value; this.times[offset] = ++this.clock;
  }
}
exports.create = (max) => new LruCache(max);`;

describe.each(MODES)('through %s', (mode) => {
  test.each([
    ['symbols', SYMBOL_LINKS, { order: 'recency', links: { older: '[next]', newer: '[prev]' } }],
    ['keys', KEY_LINKS, { order: 'recency', links: { older: 'prev', newer: 'next' } }],
    ['parallel arrays', PARALLEL_ARRAYS, { order: 'none' }],
  ])('a list of %s has its payloads, and an order only if that can be read', (_, source, metadata) => {
    using watched = watchClass(() => loadClass(source, mode)(3));
    for (const key of [1, 2, 3, 1, 4, 3]) if (!(watched.cache.get(key) > 0)) watched.cache.put(key, key * 10);
    const { entries, ...counts } = watched.getState();
    const values = entries.map(({ value }) => value);
    expect(metadata.order === 'none' ? values.toSorted() : values).toEqual(
      metadata.order === 'none' ? [10, 30, 40] : [30, 40, 10],
    );
    expect(counts).toEqual({ hits: 2, misses: 4, evictions: 1, maxSize: 3 });
    expect(watched.getTarget().metadata).toMatchObject({ policy: 'lru', ...metadata });
  });

  test('a limit of 0 that keeps entries is no limit', () => {
    const source = generateSource({ ...DEFAULT_OPTIONS, algorithm: 'map' }).replace(
      'if (this.index.size',
      'if (this.capacity && this.index.size',
    );
    using watched = watchClass(() => loadClass(source, mode)(0));
    watched.cache.put(1, 1);
    expect(watched.getState()).toMatchObject({ maxSize: Infinity, entries: [{ key: 1 }] });
  });
});

test('observe follows a method that the cache replaces', () => {
  const source = KEY_LINKS.replace(
    'put(key, value) {',
    'put(key, value) { this.get = LruCache.prototype.get;',
  );
  using watched = watchClass(() => loadClass(source, 'observe')(3));
  watched.cache.put(1, 1);
  watched.cache.get(1);
  expect(watched.getState().hits).toBe(1);
});
