import * as mobx from 'mobx';
import { describe, expect, test } from 'vitest';
import { observe } from '../../adapters/index.js';
import { Findings } from '../../analysis/findings/findings.js';
import { runSource, transformSource } from '../../transform/fixtures/run-transformed.js';
import { loadClass, MODES, watchClass } from './fixtures/watch-class.js';

const METHODS = `
  get(key) { return MAP.get(key); }
  set(key, value) { MAP.set(key, value); if (MAP.size > LIMIT) MAP.delete(MAP.keys().next().value); }`;

const formatMethods = (map = 'this.map', limit = 'this.max') =>
  METHODS.replaceAll('MAP', map).replace('LIMIT', limit);

function runWorkload(cache) {
  for (let key = 0; key < 12; key++) {
    cache.set(key, `value ${key}`);
    cache.get(key - 2);
  }
}

describe('a FIFO cache', () => {
  test.each([
    ['BoundedMap', 'lru.js', 'fifo'],
    ['UrlRules', 'app.js', 'fifo'],
    ['FifoNotLru', 'app.js', 'fifo'],
    ['LRUCache', 'app.js', 'lru'],
    ['quicklru', 'app.js', 'lru'],
  ])('named %s in %s has the policy %s', (name, path, policy) => {
    const source = `class ${name} { map = new Map(); max = 3; ${formatMethods()} } exports.create = () => new ${name}();`;
    using watched = watchClass(runSource(transformSource(source, { path }).code).create);
    runWorkload(watched.cache);
    watched.getState();
    expect(watched.timeline.caches.get(1).policy).toBe(policy);
    const kinds = new Findings(watched.timeline)
      .update()
      .list()
      .map(({ type }) => type);
    expect(kinds).toEqual(policy === 'lru' ? ['eviction-order'] : []);
  });
});

test.each([
  ['a capacity', 'define(this, "max", 3); this.map = new Map();', undefined, undefined],
  [
    'an inherited capacity',
    'define(Object.getPrototypeOf(this), "max", 3); this.map = new Map();',
    undefined,
    undefined,
  ],
  [
    'a nested capacity',
    'define((this.options = {}), "max", 3); this.map = new Map();',
    undefined,
    'this.options.max',
  ],
  [
    'a Proxy of options',
    'this.options = new Proxy({}, { get: () => (reads++, 3) }); this.map = new Map();',
    undefined,
    'this.options.max',
  ],
  [
    'a coerced capacity',
    'this.max = { valueOf: () => (reads++, 1.5) }; this.map = new Map();',
    undefined,
    'this.max * 2',
  ],
  ['an index', 'define(this, "map", new Map()); this.max = 3;', undefined, undefined],
  [
    'a nested index',
    'define((this.state = {}), "map", new Map()); this.max = 3;',
    'this.state.map',
    undefined,
  ],
])('no getter runs for %s, and the counts are exact', (_, setup, map, limit) => {
  const source = `let reads = 0;
    const define = (object, name, value) => Object.defineProperty(object, name, { get: () => (reads++, value) });
    const initialize = function () { ${setup} };
    class Cache { constructor() { initialize.call(this); } ${formatMethods(map, limit)} }
    exports.create = () => new Cache(); exports.getReadCount = () => reads;`;
  const plain = runSource(source);
  runWorkload(plain.create());
  const transformed = runSource(transformSource(source).code);
  using watched = watchClass(transformed.create);
  runWorkload(watched.cache);
  expect(watched.getTarget().info()).toMatchObject({ hits: 10, misses: 2 });
  expect(transformed.getReadCount()).toBe(plain.getReadCount());
});

test.each(MODES)('through %s, a MobX capacity is known and no reaction subscribes to it', (mode) => {
  const source = `class Cache { map = new Map(); max = 3; ${formatMethods()} }
    exports.create = (makeObservable) => makeObservable(new Cache());`;
  const makeObservable = (cache) => mobx.makeObservable(cache, { max: true });
  using watched = watchClass(() => loadClass(source, mode)(makeObservable));
  const dispose = mobx.autorun(() => watched.cache.get(1));
  const { dependencies } = mobx.getDependencyTree(dispose);
  dispose();
  expect(dependencies).toBeUndefined();
  expect(watched.getState().maxSize).toBe(3);
});

test('a prefilled cache whose values could be offsets never shows the order of its Map', () => {
  class Cache {
    map = new Map();
    keys = [];
    max = 4;
    get(key) {
      if (!this.map.has(key)) return undefined;
      this.keys.push(...this.keys.splice(this.keys.indexOf(key), 1));
      return this.map.get(key);
    }
    set(key, value) {
      if (!this.map.has(key)) this.keys.push(key);
      this.map.set(key, value);
      if (this.map.size > this.max) this.map.delete(this.keys.shift());
    }
  }
  const cache = new Cache();
  for (const [value, key] of [...'abcd'].entries()) cache.set(key, value);
  cache.get('a');
  using watched = watchClass(() => observe(cache, { name: 'subject' }));
  const readOrder = () => {
    const keys = watched.getState().entries.map(({ key }) => JSON.parse(key));
    return watched.timeline.caches.get(1).order === 'none' ? undefined : keys;
  };
  expect([undefined, cache.keys.toReversed()]).toContainEqual(readOrder());
  cache.get('c');
  cache.set('e', 0);
  expect(readOrder()).toEqual(cache.keys.toReversed());
});
