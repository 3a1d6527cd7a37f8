import { describe, expect, test } from 'vitest';
import { parseScript } from '../bundles/parse-script.js';
import { transformSource } from '../fixtures/run-transformed.js';
import { PASSES } from '../passes.js';
import { transform } from '../transform.js';
import { COMPILERS } from './fixtures/compilers.js';
import { getDescriptors, getRoles } from './fixtures/describe-source.js';
import { IMPLEMENTATIONS, LOOK_ALIKES } from './fixtures/implementations.js';

test.each(Object.entries(LOOK_ALIKES))('%s is no cache', (_, source) => {
  expect(getDescriptors(source)).toEqual([]);
  expect(
    getDescriptors(COMPILERS.minified(`${source}\nexports.all = [${/class (\w+)/.exec(source)[1]}];`)),
  ).toEqual([]);
});

test.each(Object.entries(IMPLEMENTATIONS))(
  'Meriyah gives the same output as oxc, with the same lines: %s',
  (_, { source }) => {
    const bindRuntime = (name) => `const ${name} = require('lru-lens/instrument');`;
    const { output } = transform(
      source,
      { path: 'app.js' },
      { parser: parseScript, passes: PASSES, bindRuntime },
    );
    expect(output.code).toBe(transformSource(source).code);
    expect(output.code.split('\n')).toHaveLength(source.split('\n').length);
  },
);

const createClass = (members, condition = 'this.map.size > this.max') => `class Recent {
  map = new Map();
  get(key) { const entry = this.map.get(key); if (!entry) return; this.map.delete(key); this.map.set(key, entry); return entry.value; }
  set(key, value) { this.map.set(key, { value }); if (${condition}) this.map.delete(this.map.keys().next().value); }
  ${members}
}`;

describe('roles', () => {
  test.each([
    ['has', 'contains(key) { return this.map.has(key); }'],
    ['has', 'isFresh(key) { const entry = this.map.get(key); return !!entry && entry.time > 0; }'],
    ['peek', 'inspect(key) { return this.map.get(key)?.value; }'],
    ['peek', 'getAge(key) { return Date.now() - this.map.get(key).time; }'],
    [
      'delete',
      'consume(key) { const entry = this.map.get(key); if (entry) this.map.delete(key); return entry?.value; }',
    ],
    ['clear', 'wipe() { this.map = new Map(); }'],
    [
      'compute',
      'obtain(key, load) { let entry = this.map.get(key); if (!entry) this.map.set(key, entry = { value: load(key) }); return entry.value; }',
    ],
    ['other', 'unlink(node) { this.map.delete(node.key); }'],
    ['other', 'addNode(node) { this.map.set(node.key, node); }'],
    ['other', 'setAll(pairs) { for (const [key, value] of pairs) this.map.set(key, { value }); }'],
    [undefined, 'getMany(keys) { return keys.map((key) => this.map.get(key)?.value); }'],
    ['other', 'resize(max) { this.max = max; }'],
    ['other', 'prune() { for (const [key, entry] of this.map) if (entry.time < 0) this.map.delete(key); }'],
    [
      undefined,
      'fetch(key) { let value = this.get(key); if (!value) this.set(key, value = load(key)); return value; }',
    ],
    [undefined, 'getPair(a, b) { return [this.get(a), this.get(b)]; }'],
    [undefined, 'keys() { return [...this.map.keys()]; }'],
  ])('%s: %s', (role, member) => {
    const name = /^\w+/.exec(member)[0];
    expect(getRoles(createClass(member))).toEqual({ get: 'lookup', set: 'store', [name]: role });
  });

  test('the names of the lookup and store methods are only a hint', () => {
    const source = createClass('')
      .replace('get(key) {', 'a(key) {')
      .replace('set(key, value) {', 'b(key, value) {');
    expect(getRoles(source)).toEqual({ a: 'lookup', b: 'store' });
  });
});

describe('the capacity', () => {
  /** Returns the expression that the root reader ends in, with its reads written as a path. */
  function getCapacity(source) {
    const [, reader] = /,\w+r\)=>(.*?)\)\),\w+t,/.exec(transformSource(source).code);
    const expression = reader.replace(/\w+n===\d+\?[^:?]*:/g, '');
    const names = Array.from(expression.matchAll(/,"(\w+)"\)|o\.(#\w+)/g), (match) => match[1] ?? match[2]);
    return names.length > 0 ? names.join('.') + (/\*[\d.]+/.exec(expression) ?? '') : expression;
  }

  test.each([
    ['this.map.size > this.max', 'max', ''],
    ['this.max < this.map.size', 'max', ''],
    ['this.map.size === this.max + 1', 'max', ''],
    ['this.map.size > this.options.size', 'options.size', ''],
    ['this.map.size > this.max * 1.5', 'max*1.5', ''],
    ['this.map.size > 100', '100', ''],
    ['this.isOverLimit()', 'max', 'isOverLimit() { return this.map.size > this.max; }'],
    [
      'this.size > this.limit',
      '#max',
      '#max; get limit() { return this.#max; } get size() { return this.map.size; }',
    ],
    ['(this.bytes += value.length) > this.maxBytes || this.map.size > this.max', 'max', ''],
    // A getter that computes it is never run.
    ['this.map.size > this.limit', 'void 0', 'get limit() { return readSetting(); }'],
  ])('of `%s` is %s', (condition, expected, members) => {
    expect(getCapacity(createClass(members, condition))).toBe(expected);
  });

  test('a limit on a sum is a weight', () => {
    expect(getDescriptors(createClass('', '(this.bytes += value.length) > this.max'))[0].capacity).toEqual({
      isWeight: true,
    });
  });
});

test('TypeScript', () => {
  const source = `export class Recent<K, V> implements Store<K, V> {
    private readonly map = new Map<K, V>();
    constructor(private readonly max: number) {}
    get(key: K): V | undefined;
    get(this: Recent<K, V>, key: K) { return this.find(key); }
    private find(key: K) { const value = this.map.get(key)!; if (this.map.delete(key)) this.map.set(key, value as V); return value; }
    public set(key: K, value: V): void { this.map.set(key, value); if (this.map.size > this.max) this.map.delete(this.map.keys().next().value!); }
  }`;
  expect(getRoles(source, { path: 'app.ts' })).toEqual({ get: 'lookup', set: 'store', find: 'other' });
  expect(transformSource(source, { path: 'app.ts' }).code).toContain('.enter(0,key)');
});

test('a comment excludes a class, or lifts its rate limit', () => {
  expect(getDescriptors(`// lru-lens-ignore\n${createClass('')}`)).toEqual([]);
  expect(getDescriptors(`// lru-lens-watch-all\n${createClass('')}`)).toMatchObject([{ unlimited: true }]);
});

test('a cache whose lookup awaits before it reads is listed as skipped', () => {
  const source = createClass('').replace('get(key) {', 'async get(key) { await ready;');
  const { skipped } = transform(
    source,
    { path: 'app.js' },
    { parser: parseScript, passes: PASSES, bindRuntime: () => '' },
  );
  expect(skipped).toContainEqual({
    file: 'app.js',
    line: 3,
    reason: expect.stringContaining('Recent is not watched'),
  });
});
